// Each job of the page, with its output compared to the command's.
import { bytesSource, readAll } from "@ctrkit/core";
import { describeImage, uniqueIdBeside } from "@ctrkit/title";
import { openZip } from "@ctrkit/zip";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { repository } from "../../../test/support.ts";
import { hashOf } from "./visitor.ts";

async function unzip(data) {
  const { files } = await openZip(bytesSource(data));
  return Object.fromEntries(
    await Promise.all(files.map(async (file) => [file.path, hashOf(await readAll(file.data))])),
  );
}

export function mainJobs(visit) {
  test("works from disk: the guide, the sample, its facts, and saving its files", async () => {
    const me = await visit({ fromDisk: true });
    const { inputs } = me;
    await me.press("Guide");
    await me.shown("#guide", "Mod a game");
    await me.press("ctrkit-keys.gm9");
    expect(String(await me.download("ctrkit-keys.gm9"))).toBe(
      readFileSync(join(repository, "packages/sd/ctrkit-keys.gm9"), "utf8"),
    );
    await me.press("← Back");
    await me.press("a sample title");
    expect(await me.shown("#title", "CTR-P-HELO")).toMatch(/^Hello\n[^]*000400000ff3e100[^]*2 files/i);
    // The first pixel of the large icon, straight from the SMDH's RGB565.
    const stored = inputs.read("icon.icn").readUInt16LE(0x24c0);
    const [red, green, blue] = await me.page.evaluate(() => [
      ...document.querySelector("#icon").getContext("2d").getImageData(0, 0, 1, 1).data,
    ]);
    expect([red >> 3, green >> 2, blue >> 3]).toEqual([stored >> 11, (stored >> 5) & 63, stored & 31]);

    await me.press("Verify");
    expect(await me.shown("#verify-status", "Intact.")).toContain("Take the chain from a published CIA below");
    await me.shown("#convert .output", "Saves hello.cci to your downloads.");
    await me.press("Convert and save");
    await me.gets("hello.cci", "convert hello.cia");

    await me.press("Save this folder");
    const romfs = ["/romfs/hello.txt", "/romfs/levels/1.txt"].map((path) => [path, hashOf(inputs.read(path))]);
    expect(await unzip(await me.download("hello-romfs.zip"))).toEqual(Object.fromEntries(romfs));
    await me.press("Save everything");
    // Each platform deflates a PNG in its own way.
    const everything = { ...inputs.extracted("hello.cia"), "/0/icon.png": expect.any(String) };
    expect(await unzip(await me.download("hello.zip"))).toEqual(everything);
  });

  test("converts a large title, compresses, and offers only what fits", async () => {
    const me = await visit();
    await me.page.evaluate(() => {
      const construct = (Worker, values) => ((globalThis.hasThreads = true), new Worker(...values));
      globalThis.Worker = new Proxy(Worker, { construct });
    });
    await me.open("large.cxi");
    await me.shown("#convert .console-hint", "the retail certificate chain");
    await me.press("Convert and save");
    await me.gets("large.cia", "convert large.cxi");
    expect(await me.page.evaluate(() => globalThis.hasThreads ?? navigator.hardwareConcurrency === 1)).toBe(true);

    await me.open("hello.3ds");
    await me.press("Card image");
    await me.press("Compress it");
    await me.press("Compress and save");
    await me.gets("hello.zcci", "convert hello.3ds");
    me.inputs.write("packed.zcci", me.inputs.expected("convert hello.3ds", "hello.zcci"));
    await me.open("packed.zcci");
    await me.press("Decompress and save");
    expect(hashOf(await me.download("packed.cci"))).toBe(hashOf(me.inputs.read("hello.3ds")));

    await me.open("module.cia");
    expect(await me.texts("#convert .formats b")).toEqual(["CIA", "CXI"]);
  });

  test("asks for keys, names wrong ones, and decrypts with the right ones", async () => {
    const me = await visit();
    await me.choose("choose", "secret.cia");
    await me.shown("#problems", "This title is encrypted.");
    await me.choose("unlock", "bad/boot9.bin");
    await me.shown("#keys-status", "a boot ROM takes 64 KiB");
    await me.choose("choose", "wrong/aes_keys.txt");
    await me.shown("#problems", "does not decrypt it");
    await me.choose("add-keys", "aes_keys (1).txt");
    await me.shown("#rows", "hello.txt");

    await me.press("Decrypt and save");
    expect(await me.text("#problems")).toBe("");
    await me.gets("secret-decrypted.cia", "convert secret.cia --keys right");
    await me.press("Keep it encrypted");
    await me.press("Convert and save");
    await me.gets("secret-converted.cia", "convert secret.cia --keys right --keep-encrypted");
    expect(await me.page.evaluate(() => localStorage.length)).toBe(0);
    await me.press("Forget keys");
    await me.shown("#problems", "This title is encrypted.");
  });

  test("makes a CIA of an ELF by keyboard, with previews, and with the logo and chain that it keeps", async () => {
    const me = await visit();
    await me.choose("take-console-files", "hello.cia");
    await me.shown("#console-status [role=alert]", "hello.cia: It has no logo");
    await me.choose("take-console-files", "published.cia");
    await me.shown("#console-status", /logo of published.cia[^]*chain of published.cia/);
    await me.page.reload();

    await me.choose("choose", "hello.elf", "picture.png", "banner.png", "tones.ogg");
    await me.shown("#pack-heading:focus", "Make a CIA");
    expect(await me.exists(".console-hint")).toBe(false);
    for (const text of ["Héros", "Me", "<b>Bold", "1.2", "f1234"]) {
      await me.keys("Tab");
      await me.page.keyboard.type(text);
    }
    await me.shown("#preview .identity", /Héros\s+<b>Bold\s+Me/);
    const widths = () => [...document.querySelectorAll("#preview img")].map((picture) => picture.naturalWidth);
    await expect.poll(() => me.page.evaluate(widths)).toEqual([256, 48]);
    await me.keys("Enter");
    const names = "--title Héros --author Me --description <b>Bold --version 1.2 --unique-id 0xf1234";
    const line = `pack hello.elf --icon picture.png --banner banner.png --audio tones.ogg ${names}`;
    await me.gets("hello.cia", line, { setup: "published.cia" });

    await me.choose("pack-icon", "hello.c");
    await me.shown("#pack-remarks [role=alert]", "hello.c");
    await me.press("Forget them");
    await me.choose("choose", "app.3dsx");
    await me.shown("#preview-title", "Hello");
    await me.shown(".console-hint", "a logo and the retail certificate chain");
    await me.press("Make CIA");
    await me.gets("app.cia", "pack app.3dsx");
  });

  test("lists what a mod changes and bakes it in by keyboard, and asks for a variant", async () => {
    const me = await visit();
    await me.choose("choose", "hello.cia", "mod.zip");
    await me.shown("#mod-heading:focus", "Mod");
    await me.shown("#change-totals", "1 replaced, 1 added, 1 not used");
    expect(await me.text("#changes")).toMatch(
      /replaced\s+romfs\/hello.txt\s+added\s+romfs\/new.txt\s+not used\s+README/,
    );
    await me.tabTo("#start-mod");
    await me.keys("Enter");
    await me.gets("hello-modded.cia", "patch hello.cia --mod mod.zip");

    await me.press("Start over");
    await me.open("hello.3ds");
    await me.choose("add-mod", "variants.zip");
    await me.press("Hard");
    await me.press("Install it beside");
    await me.type("#mod-unique-id", "0xf1234");
    await me.shown("#changes", "000400000f123400");
    await me.select("#mod-format", "cia");
    await me.press("Patch and save");
    await me.gets("hello-modded.cia", "patch hello.3ds --mod variants.zip/Hard --unique-id 0xf1234");
  });

  test("converts several titles by keyboard, zipped and split ones too, past one that fails", async () => {
    const me = await visit();
    const held = ["zipped.zip", "parts.split.000", "parts.split.001"];
    await me.choose("choose", "edited.3ds", "module.cia", "secret.cia", "right/aes_keys.txt", ...held);
    await me.shown("#batch-heading:focus", "5 titles");
    await me.keys("Tab", "Enter");
    await me.shown("#batch-status", "Saved 3 of 4 titles. 1 failed: the list says why. 1 skipped.");
    expect(await me.texts(".outcome")).toEqual([
      expect.stringContaining("edited.3ds: content 0, RomFS"),
      expect.stringMatching(/^Skipped. .*already/),
      expect.stringContaining("Sent parts.cia"),
      expect.stringContaining("Sent secret-decrypted.cia"),
      expect.stringContaining("Sent zipped.cia"),
    ]);
    for (const name of ["parts.cia", "zipped.cia"]) await me.gets(name, "convert hello.3ds");
    await me.gets("secret-decrypted.cia", "convert secret.cia --keys right");
  });
}

export function furtherJobs(visit) {
  test("converts and browses by keyboard alone", async () => {
    const me = await visit();
    await me.tabTo("#sample-title");
    await me.keys("Enter");
    await me.shown("#name:focus", "Hello");
    await me.tabTo("[value=cci]");
    await me.keys("ArrowRight");
    await me.tabTo("#start-convert");
    await me.keys("Enter");
    await me.gets("hello.cxi", "convert hello.cia");
    await me.shown("#convert-status", "Sent hello.cxi");
    expect(await me.focused()).toBe("Convert and save");

    await me.tabTo("#rows button");
    expect(await me.focused()).toBe("Open folder levels");
    await me.keys("Enter");
    await me.shown("#rows :focus", "1.txt");
    await me.keys("Backspace");
    await me.shown("#rows :focus", "levels");
    await me.keys("ArrowDown", "Enter");
    expect(await me.download("hello.txt")).toEqual(me.inputs.read("romfs/hello.txt"));
    await me.shown("#rows :focus", "hello.txt");
    await me.keys("Tab");
    expect(await me.focused()).toMatch(/^Save this folder\s+hello-romfs.zip/);
  });

  test("opens the logo and the chain as the first release stored them", async () => {
    const me = await visit();
    const { logo, certificates } = me.inputs.published;
    const stored = {
      "ctrkit-logo": `{"kind":"custom-0a1b2c3d","from":"old.cia","hex":"${logo.toString("hex")}"}`,
      "ctrkit-certificate-chain": `{"kind":"other","from":"old.cia","hex":"${certificates.toString("hex")}"}`,
    };
    await me.page.evaluate((stored) => void Object.assign(localStorage, stored), stored);
    await me.page.reload();
    await me.shown("#console-status", /logo of old.cia[^]*chain of old.cia/);
    await me.choose("choose", "app.3dsx");
    await me.press("Make CIA");
    await me.gets("app.cia", "pack app.3dsx", { setup: "published.cia" });
  });

  test("saves a Card2's save beside the CIA", async () => {
    const me = await visit();
    await me.open("card2.3ds");
    await me.shown("#convert .output", "card2.cia and its save, card2.sav");
    await me.press("Convert and save");
    await me.shown("#convert-status", /Sent card2.cia \(.*\) and card2.sav/);
    await me.gets("card2.cia", "convert card2.3ds");
    expect(hashOf(await me.download("card2.sav"))).toBe(hashOf(me.inputs.cardSave));
  });

  test("derives an id for a mod that gets only a name", async () => {
    const me = await visit();
    await me.choose("choose", "hello.cia", "mod.zip");
    await me.press("Install it beside");
    await me.type("#mod-name", "Remix");
    await me.keys("Enter");
    const { name, titleId } = await describeImage(bytesSource(await me.download("hello-modded.cia")));
    const uniqueId = uniqueIdBeside(0x000400000ff3e100n, "Remix");
    expect([name, titleId]).toEqual(["Remix", 0x0004000000000000n | BigInt(uniqueId << 8)]);
  });

  test("names a damaged file that is saved, and still saves the others", async () => {
    const me = await visit();
    await me.open("blocks.cxi");
    for (const button of ["Save spoilt.bin", "Save this folder"]) {
      await me.press(button);
      await me.shown("#files-status [role=alert]", "spoilt.bin");
    }
    await me.press("Save it damaged");
    await me.shown("#files-status .warning", "spoilt.bin");
    expect(Object.keys(await unzip(await me.download("blocks-romfs.zip")))).toHaveLength(3);
    await me.press("Save good.bin");
    expect(await me.download("good.bin")).toHaveLength(0x2000);
  });

  test("names a dump in a DAT, alone and in a batch", async () => {
    const me = await visit();
    await me.choose("choose", "zipped.zip", "list.dat");
    await me.press("Verify");
    await me.shown("#verify-status", /Intact[^]*It is Hello & Co \(World\)/);
    await me.choose("choose", "hello.cxi", "parts.split.000", "parts.split.001");
    await me.press("Verify 2 titles");
    await me.shown("#batch-status", "1 of 2 titles passed.");
    expect(await me.texts(".outcome")).toEqual([
      expect.stringContaining("does not list it"),
      expect.stringContaining("Hello & Co"),
    ]);
  });

  test("takes a library: a folder with a TMD, each title compressed in its own format, and no file unnamed", async () => {
    const me = await visit();
    await me.chooseFolder("choose-folder", "library");
    await me.shown("#batch-heading", "3 titles");
    expect(await me.text("#shelf")).toMatch(/notes.txt It is no title/);
    expect(await me.text("#shelf")).toMatch(/more.7z: it is a 7z archive[^\n]*Unpack it/);
    await me.press("Compress");
    await me.press("Compress 3 titles");
    await me.shown("#batch-status", "Saved 3 of 3 titles.");
    await me.gets("cdn.zcia", "convert library/cdn/tmd");
    await me.gets("hello.zcci", "convert hello.3ds");
    await me.gets("module.zcia", "convert module.cia");
  });

  test.each(["card.xdelta", "card.bps"])(
    "applies %s to the form of the dump that fits, and says which",
    async (patch) => {
      const me = await visit();
      await me.choose("choose", "secret.3ds", "right/aes_keys.txt", patch);
      await me.shown("#changes", /patched[^]*decrypted/);
      await me.press("Patch and save");
      expect(hashOf(await me.download("secret-modded.cci"))).toBe(hashOf(me.inputs.read("translated.3ds")));
    },
  );

  test("takes the folder that extract wrote as a mod, and lists only what differs", async () => {
    const me = await visit();
    await me.open("hello.cia");
    await me.chooseFolder("choose-folder", "unpacked");
    await me.shown("#change-totals", /^1 replaced$/);
    await me.press("Patch and save");
    await me.gets("hello-modded.cia", "patch hello.cia --mod unpacked");
  });
}
