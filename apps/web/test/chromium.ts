import { appendFileSync, utimesSync } from "node:fs";
import { expect, test } from "vitest";
import { MARKUP } from "./inputs.ts";
import { hashOf } from "./visitor.ts";

/** What needs Chromium's own protocol or its dialogs, or would show nothing new in a second browser. */
export function inChromiumOnly(visit) {
  test("is one file that can make no request, and may still use WebAssembly", async () => {
    const me = await visit();
    const tryRequest = (url) =>
      fetch(`${url}probe`, { mode: "no-cors" }).then(
        () => "sent",
        () => "refused",
      );
    await me.open("hello.cia");
    const [worker] = me.page.workers();
    expect(await me.page.evaluate(tryRequest, me.url)).toBe("refused");
    expect(await worker.evaluate(tryRequest, me.url)).toBe("refused");
    expect(await worker.evaluate(() => !!new WebAssembly.Module(Uint8Array.of(0, 97, 115, 109, 1, 0, 0, 0)))).toBe(
      true,
    );
    expect(me.requests).toEqual(["/"]);
    expect(me.built.map(({ fileName }) => fileName)).toEqual(["index.html"]);
  });

  test("takes dropped folders: a mod, a RomFS and titles", async () => {
    const me = await visit();
    await me.drop("hello.cxi", "mod");
    await me.press("Patch and save");
    await me.gets("hello-modded.cxi", "patch hello.cxi --mod mod");

    await me.drop("hello.elf", "icon.icn", "data", "hello.c");
    await me.shown("#shelf", "hello.c It is no title.");
    await me.press("Make CIA");
    await me.gets("hello.cia", "pack hello.elf --icon icon.icn --romfs data");
    expect(
      me.inputs.expected("pack hello.elf --icon icon.icn --romfs data", "hello.cia").includes("empty", "utf16le"),
    ).toBe(true);
    await me.page.reload();
    await me.press("a sample program");
    await me.press("Make CIA");
    await me.gets("hello.cia", "pack hello.elf --icon icon.icn --romfs romfs");

    await me.choose("choose-folder", "games");
    await me.shown("#batch-heading", "3 titles");
  });

  test("takes a dropped folder whole on a page from disk, and names one that comes with other files", async () => {
    const me = await visit({ fromDisk: true });
    me.inputs.write("odd/romfs/~first.lnk", "A name that a folder's handle would leave out");
    await me.drop("hello.cia", "odd");
    await me.shown("#shelf", "odd: the browser could not read this folder. Drop it by itself");
    await me.drop("odd");
    await me.shown("#changes", "romfs/~first.lnk");
    expect(await me.exists("#shelf")).toBe(false);
    await me.press("Patch and save");
    await me.gets("hello-modded.cia", "patch hello.cia --mod odd");
  });

  test("asks for a folder for several titles, replaces nothing in it, and leaves no file for one that fails", async () => {
    const me = await visit({ dialog: true });
    await me.page.evaluate(async () => (await showDirectoryPicker()).getFileHandle("HELLO.cia", { create: true }));
    await me.drop("games");
    await me.shown("#batch .output", "in a folder that you choose next");
    await me.press("Convert 2 titles");
    await me.shown("#batch-status", "Saved 1 of 2 titles.");
    const expected = hashOf(me.inputs.expected("convert hello.3ds", "hello.cia"));
    expect(await me.storedFiles("chosen")).toEqual({ "HELLO.cia": hashOf(""), "hello (2).cia": expected });

    await me.open("card2.3ds");
    await me.press("Convert and save");
    await me.shown("#convert-status", /Saved card2.cia \(.*\) and card2.sav/);
    expect(await me.storedFiles("chosen")).toMatchObject({ "card2.sav": hashOf(me.inputs.cardSave) });
    await me.open("hello.cxi");
    await me.shown("#convert .output", "Saves hello (3).cia in the folder chosen.");
    expect(await me.page.evaluate(() => dialogsShown)).toBe(2);
  });

  test.each([
    ["a download", undefined],
    ["a chosen folder", "chosen"],
  ])("streams into %s, and leaves nothing after Cancel or a failure", async (_, folder) => {
    const me = await visit({ dialog: true });
    await me.open("edited.3ds");
    if (folder) await me.press("Save in a folder");
    await me.press("Convert and save");
    await me.shown("#convert-status [role=alert]", "edited.3ds: content 0, RomFS");
    expect(await me.storedFiles(folder)).toEqual({});

    await me.open("large.cxi");
    // From inside the page, since the whole conversion may take less time than one step of this test.
    await me.page.evaluate(() => {
      const area = document.querySelector("#convert-status");
      new MutationObserver((_, observer) => {
        if (!/: .* of 34/.test(area.textContent)) return;
        observer.disconnect();
        area.querySelector("button").click();
      }).observe(area, { childList: true, characterData: true, subtree: true });
    });
    await me.press("Convert and save");
    await me.shown("#convert-status", "Cancelled. Nothing was saved.");
    expect(await me.storedFiles(folder)).toEqual({});

    await me.press("Convert and save");
    await me.shown("#convert-status", folder ? "Saved large.cia (34.3 MiB)" : "Sent large.cia");
    const expected = hashOf(me.inputs.expected("convert large.cxi", "large.cia"));
    expect(Object.values(await me.storedFiles(folder))).toEqual([expected]);
    if (!folder) await me.download("large.cia");
  });

  async function withQuota(mebibytes) {
    const me = await visit({ dialog: true });
    const session = await me.page.createCDPSession();
    await session.send("Storage.overrideQuotaForOrigin", {
      origin: new URL(me.url).origin,
      quotaSize: mebibytes * 2 ** 20,
    });
    await me.open("large.cxi");
    return me;
  }

  function lockedWhileRemoving() {
    const { removeEntry } = FileSystemDirectoryHandle.prototype;
    FileSystemDirectoryHandle.prototype.removeEntry = async function (name) {
      setTimeout(() => removeEntry.call(this, name).catch(() => undefined), 50);
      throw new DOMException("Locked", "NoModificationAllowedError");
    };
  }

  test.each([
    ["that it removes", () => undefined],
    ["that another write is removing", lockedWhileRemoving],
  ])("waits for the room of an earlier download %s", async (_, prepare) => {
    const me = await withQuota(80);
    await me.press("Convert and save");
    await me.download("large.cia");
    await me.press("Save again");
    await me.shown("#convert-status", "Waiting for the browser");
    const [worker] = me.page.workers().filter((each) => each.url().startsWith("blob:"));
    await worker.evaluate(prepare);
    await worker.evaluate(() => void (Date.now = () => +new Date() + 3_600_000));
    await me.gets("large.cia", "convert large.cxi");
  });

  test("asks for more storage when there is too little, and then offers a folder", async () => {
    const me = await withQuota(1);
    await me.page.evaluate(() => {
      navigator.storage.estimate = async () => ({ quota: 2 ** 20, usage: 0 });
      navigator.storage.persist = () => new Promise(() => (globalThis.hasAsked = true));
    });
    await me.press("Convert and save");
    await me.shown("#convert-status [role=alert]", "The browser has no room for this download.");
    expect(await me.storedFiles()).toEqual({});
    expect(await me.offers("Choose a folder to save in")).toBe(true);
    expect(await me.page.evaluate(() => globalThis.hasAsked)).toBe(true);
  });

  test("downloads through the page's storage where the worker has none, as in Safari from disk", async () => {
    const me = await visit();
    await me.open("large.cxi");
    const [worker] = me.page.workers().filter((each) => each.url().startsWith("blob:"));
    await worker.evaluate(() => void (navigator.storage.getDirectory = () => Promise.reject(new Error("None"))));
    await me.press("Convert and save");
    const data = await me.download("large.cia");
    expect(Object.values(await me.storedFiles())).toEqual([hashOf(data)]);
    expect(hashOf(data)).toBe(hashOf(me.inputs.expected("convert large.cxi", "large.cia")));
  });

  test("unpacks a large zipped title once, and says when a file has changed on disk", async () => {
    const me = await visit();
    await me.inputs.zip("large.zip", { "inner.cxi": me.inputs.read("large.cxi") });
    await me.choose("choose", "large.zip");
    await me.press("Verify");
    await me.shown("#verify-status", "Intact.");
    expect(
      await me.page.evaluate(
        async () => (await Array.fromAsync((await navigator.storage.getDirectory()).keys())).length,
      ),
    ).toBe(1);

    await me.choose("choose", "hello.3ds");
    await me.press("Open all 2 titles");
    await me.shown("#batch-rows", /Zipped[^]*Becomes large.cia/);
    await me.press("Convert 2 titles");
    await me.gets("large.cia", "convert large.cxi");
    await me.gets("hello.cia", "convert hello.3ds");

    for (const name of ["hello.cxi", "large.cxi"]) {
      me.inputs.write(`changing-${name}`, me.inputs.read(name));
      await me.open(`changing-${name}`);
      appendFileSync(me.inputs.path(`changing-${name}`), "more");
      utimesSync(me.inputs.path(`changing-${name}`), 1, 1);
      await me.press("Convert and save");
      await me.shown("#convert-status [role=alert]", `changing-${name}: it changed or was removed`);
    }
  });

  test("pages and searches 100,000 files, with odd names as text, on a dark phone", async () => {
    const me = await visit({ width: 320 });
    const many = Array.from({ length: 100_000 }, (_, i) => [`/many/${i}.txt`, i === 99_999 ? "the last" : ""]);
    const odd = [MARKUP, "__proto__/constructor", "w".repeat(200)].map((name) => [`/${name}`, "a"]);
    await me.inputs.withRomFs("many.cxi", [...many, ...odd]);
    await me.page.emulateMediaFeatures([{ name: "prefers-color-scheme", value: "dark" }]);
    await me.open("many.cxi");
    expect(await me.texts("#rows .name")).toEqual(["__proto__", "many", MARKUP, "w".repeat(200)]);
    expect(await me.page.$("#files img")).toBe(null);
    const width = () => me.page.$eval("html", (html) => html.scrollWidth);
    expect(await width()).toBe(320);
    const background = await me.page.$eval("html", (html) => getComputedStyle(html).backgroundColor);
    expect(Math.max(...background.match(/\d+/g))).toBeLessThan(64);

    await me.press("Open folder many");
    await me.shown("#count", "1–100 of 100000 items");
    await me.keys("PageDown");
    await me.shown("#rows :focus", "100.txt");
    expect(await me.texts("#rows li")).toHaveLength(100);
    await me.page.type("#search", "9999?.TXT");
    await me.shown("#count", /^10 results$/);
    await me.press("Save romfs/many/99999.txt");
    expect(String(await me.download("99999.txt"))).toBe("the last");

    await me.press("Guide");
    await me.shown("#guide", "Keys");
    expect(await width()).toBe(320);
    for (const [view, ...names] of [
      ["#pack", "app.3dsx"],
      ["#batch", "games"],
      ["#changes", "hello.cia", "mod"],
    ]) {
      await me.drop(...names);
      await me.shown(view, /./);
      expect(await width()).toBe(320);
    }
  });
}
