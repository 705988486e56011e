// The page says what is the matter in plain words, where it is seen, and offers nothing that must fail.
import { expect, test } from "vitest";
import { partition } from "../../../packages/title/test/dumps.ts";

export function plainWords(visit) {
  test("fails the row of a CIA with a changed byte when it compresses several", async () => {
    const me = await visit();
    await me.choose("choose", "changed.cia", "hello.cia");
    await me.press("Compress 2 titles");
    await me.shown("#batch-status [role=alert]", "Saved 1 of 2 titles. 1 failed");
    expect(await me.texts(".outcome")).toEqual([
      expect.stringMatching(/^changed.cia.*hash.*Get a fresh copy/),
      expect.stringMatching(/^Sent/),
    ]);
    await me.gets("hello.zcia", "convert hello.cia");
  });

  test.each(["secret.cia", "secret.3ds"])(
    "has one notice for the encrypted %s, and saves no folder of it",
    async (name) => {
      const me = await visit({ width: 390 });
      await me.choose("choose", name);
      await me.shown("#files", "No folder can be saved without the keys");
      expect(await me.texts(".notice")).toEqual([expect.stringMatching(/^This title is encrypted[^]*Add key files$/)]);
      expect(await me.text("main")).not.toMatch(/slot0x/);
      expect(await me.inView("#unlock")).toBe(true);
      const offers = ["Convert", "Decrypt", "Add a mod", "Save this folder", "Save everything"];
      for (const label of offers) expect(await me.offers(label), label).toBe(false);
    },
  );

  test("says once that a title is encrypted, also with a mod, after Verify and with some of its keys", async () => {
    const me = await visit();
    await me.choose("choose", "secret.3ds", "mod.zip");
    await me.shown("#mod", "Add the keys first.");
    await me.press("Verify");
    expect(await me.shown("#verify-status", "The rest needs keys.")).not.toContain("slot0x");
    await me.choose("unlock", "wrong/aes_keys.txt");
    await me.shown("#problems", /^This title is encrypted. slot0x2CKeyX does not decrypt it/);
  });

  test("names the wiped manual of a card, and what can still be done", async () => {
    const me = await visit();
    const card = me.inputs.read("card2.3ds");
    partition(card, 1).fill(0);
    me.inputs.write("wiped.3ds", card);
    await me.choose("choose", "wiped.3ds");
    await me.shown("#problems", /Content 1 is wiped or damaged.*the program alone/);
  });

  test("brings a result and a wrong id into view on a phone", async () => {
    const me = await visit({ width: 390 });
    await me.open("hello.3ds");
    await me.page.evaluate(() => document.querySelector("#start-convert").scrollIntoView({ block: "end" }));
    await me.press("Convert and save");
    await me.shown("#convert-status", "Sent hello.cia");
    expect(await me.inView("#convert-status")).toBe(true);
    await me.download("hello.cia");

    await me.choose("choose", "app.3dsx");
    await me.type("#pack-unique-id", "0x11c4");
    await me.keys("Enter");
    await me.shown("#pack-unique-id-error", "retail games");
    expect(await me.inView("#pack-unique-id-error")).toBe(true);
    expect(await me.text("#pack-status")).toBe("");
  });

  test("calls a cut-off file incomplete, and offers no new hashes for it", async () => {
    const me = await visit();
    await me.choose("choose", "short.cia");
    await me.press("Verify");
    await me.shown("#verify-status", /Incomplete: 16 KiB of 6\d.\d KiB/);
    expect(await me.text("main")).not.toMatch(/0x[\da-f]|new hashes/i);
    expect(await me.offers("Convert")).toBe(false);
  });

  test("offers new hashes for an edited file", async () => {
    const me = await visit();
    await me.open("edited.3ds");
    await me.press("Convert and save");
    const error = await me.shown("#convert-status [role=alert]", "unless you changed it on purpose");
    await me.press("Verify");
    expect(await me.shown("#verify-status", "Damaged.")).toContain("/hello.txt");
    expect(await me.text("#convert-status")).toBe(error);
    expect(await me.text("main")).not.toContain("makerom");
    await me.press("Convert with new hashes");
    await me.gets("edited.cia", "convert edited.3ds --fix-hashes");
  });

  test("says what to do with a file that it cannot read", async () => {
    const me = await visit();
    await me.choose("choose", "library/more.7z");
    await me.shown("#shelf", "Unpack it first. Then add the folder.");
  });

  test("says that a mod is for another game", async () => {
    const me = await visit();
    await me.choose("choose", "hello.3ds", "other.zip");
    await me.shown("#mod-remarks [role=alert]", "This mod is for another game, not Hello.");
    expect(await me.offers("Patch and save")).toBe(false);
  });

  test("searches all of a title's files", async () => {
    const me = await visit();
    await me.open("hello.cia");
    for (const [text, ...found] of [
      ["icon", "0/exefs/icon.bin", "0/icon.png"],
      ["*.BIN", "0/exefs/code.bin", "0/exefs/icon.bin", "0/exheader.bin"],
      ["/0/romfs/levels/1.txt", "0/romfs/levels/1.txt"],
      ["romfs:/hello.txt", "0/romfs/hello.txt"],
      ["0\\exefs\\code.bin", "0/exefs/code.bin"],
    ]) {
      await me.type("#search", text);
      await expect.poll(() => me.texts("#rows .name")).toEqual(found);
    }
  });

  test("unfolds a wrong id when Patch is pressed, and runs one job for two presses of Enter", async () => {
    const me = await visit();
    await me.choose("choose", "hello.cia", "mod.zip");
    await me.press("Install it beside");
    await me.type("#mod-unique-id", "0xf12g4");
    await me.press("Install it beside");
    await me.press("Patch and save");
    await me.shown("#mod-unique-id-error", "such as 0xf1234");
    expect([await me.exists("#mod-unique-id:focus"), await me.text("#mod-status")]).toEqual([true, ""]);

    await me.type("#mod-unique-id", "0xf1234");
    await me.shown("#changes", "000400000f123400");
    await me.tabTo("#start-mod");
    await me.keys("Enter", "Enter");
    await me.shown("#mod-status", "Sent hello-modded.cia");
    await me.keys("Enter");
    await me.gets("hello-modded.cia", "patch hello.cia --mod mod.zip --unique-id 0xf1234");
    expect(me.downloaded()).toEqual([]);
  });
}
