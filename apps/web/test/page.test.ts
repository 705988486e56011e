import { createHash } from "node:crypto";
import { appendFileSync, copyFileSync, mkdirSync, utimesSync, writeFileSync } from "node:fs";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { chromiumPath, downloaded, drop, openImage, press, shown, startSite, storedFiles } from "./browser.ts";
import { makeInputs, MARKUP } from "./inputs.ts";

const hashOf = (data) => createHash("sha256").update(data).digest("hex");
const convert = (page) => downloaded(page, () => press(page, "Convert and save"));
const focused = (page) => page.evaluate(() => document.activeElement.ariaLabel ?? document.activeElement.innerText);

if (!chromiumPath) console.warn("Skipping the browser tests: put chromium on PATH, or its path in CTRKIT_CHROMIUM.");

describe.skipIf(!chromiumPath)("the page, in Chromium", () => {
  let site, inputs;
  beforeAll(async () => {
    site = await startSite();
    inputs = await makeInputs();
  });
  afterAll(async () => {
    await site?.close();
    inputs?.remove();
  });

  async function visitWith(name, options) {
    const page = await site.visit(options);
    await openImage(page, inputs.path(name));
    return page;
  }

  async function expectCommandsOutput(page, line) {
    const { name, data } = await convert(page);
    expect(hashOf(data)).toBe(hashOf(inputs.makerom(`convert ${line}`)));
    return name;
  }

  test("shows a dropped CIA's icon, name and facts, verifies it, and can make no request", async () => {
    const before = site.requests.length;
    const page = await site.visit();
    await drop(page, inputs.path("hello.cia"));
    expect(await shown(page, "#title", "CTR-P-HELO")).toMatch(/^Hello\n[^]*000400000ff3e100[^]*2 files/i);
    // The first pixel of the large icon, straight from the SMDH's RGB565.
    const stored = inputs.read("icon.icn").readUInt16LE(0x24c0);
    const [red, green, blue, alpha] = await page.$eval("#icon", (icon) => [
      ...icon.getContext("2d").getImageData(0, 0, 1, 1).data,
    ]);
    expect([red >> 3, green >> 2, blue >> 3, alpha]).toEqual([stored >> 11, (stored >> 5) & 63, stored & 31, 255]);

    await press(page, "Verify");
    expect(await shown(page, "#verify-status", "Intact.")).toContain("Take the chain from a published CIA below");

    const tryRequest = (url) =>
      fetch(`${url}probe`, { mode: "no-cors" }).then(
        () => "sent",
        () => "refused",
      );
    expect(await page.evaluate(tryRequest, site.url)).toBe("refused");
    expect(await page.workers()[0].evaluate(tryRequest, site.url)).toBe("refused");
    expect(site.requests.slice(before)).toEqual(["/"]);
    expect(site.files).toEqual(["index.html"]);
  });

  test("converts to the command's bytes, with the stand-in chain and then with the user's", async () => {
    const page = await visitWith("hello.3ds");
    expect(await page.isVisible("#chain-hint")).toBe(true);
    expect(await expectCommandsOutput(page, "hello.3ds")).toBe("hello.cia");
    await openImage(page, inputs.path("hello.cia"));
    expect(await expectCommandsOutput(page, "hello.cia --to cci")).toBe("hello.cci");
    await page.getByLabel("CXI").check();
    expect(await expectCommandsOutput(page, "hello.cia --to cxi")).toBe("hello.cxi");
    expect(await storedFiles(page)).toEqual({});

    await page.setInputFiles("#take-chain-input", inputs.path("hello.cia"));
    await shown(page, "#chain-status [role=alert]", "hello.cia: it has only ctrkit's stand-in chain");
    await page.setInputFiles("#take-chain-input", inputs.path("published.cia"));
    await shown(page, "#chain-status", "Using the chain of published.cia");
    await page.reload();
    await openImage(page, inputs.path("hello.cxi"));
    expect(await page.isVisible("#chain-hint")).toBe(false);
    expect(hashOf((await convert(page)).data)).toBe(hashOf(inputs.withChainOf("published.cia", "convert hello.cxi")));
    await press(page, "Forget chain");
    expect(await page.isVisible("#chain-hint")).toBe(true);
  });

  test("works by keyboard alone", async () => {
    const page = await site.visit();
    const keys = async (...names) => {
      for (const name of names) await page.keyboard.press(name);
    };
    const choosing = page.waitForEvent("filechooser");
    await keys("Tab");
    expect(await focused(page)).toBe("Choose a file");
    await keys("Enter");
    await (await choosing).setFiles(inputs.path("hello.cia"));
    await shown(page, "#name:focus", "Hello");

    await keys("Tab", "Tab", "ArrowRight", "Tab");
    expect((await downloaded(page, () => keys("Enter"))).name).toBe("hello.cxi");
    await shown(page, "#convert-status", "Sent hello.cxi");
    expect(await focused(page)).toBe("Convert and save");
    await keys("Tab", "Space");
    await shown(page, "#verify-status", "Intact.");

    await keys("Tab", "Tab", "Tab", "Tab", "Tab");
    expect(await focused(page)).toBe("Open folder levels");
    await keys("Enter");
    await shown(page, "#rows :focus", "1.txt");
    await keys("Backspace");
    await shown(page, "#rows :focus", "levels");
    const file = await downloaded(page, () => keys("ArrowDown", "Enter"));
    expect(file).toEqual({ name: "hello.txt", data: inputs.read("romfs/hello.txt") });
    await shown(page, "#rows :focus", "hello.txt");
    await keys("Tab");
    expect(await focused(page)).toBe("Add key files");
  });

  test.each([
    ["a download", false],
    ["a chosen file", true],
  ])("streams into %s, and leaves nothing after Cancel or a failure", async (_, dialog) => {
    const page = await visitWith("edited.3ds", { dialog });
    await press(page, "Convert and save");
    await shown(page, "#convert-status [role=alert]", "edited.3ds: content 0, RomFS");
    expect(await storedFiles(page)).toEqual({});

    await openImage(page, inputs.path("large.cxi"));
    // From inside the page, since the whole conversion may take less time than one step of this test.
    await page.evaluate(() => {
      const area = document.querySelector("#convert-status");
      new MutationObserver((_, observer) => {
        if (!/Writing: .* of 40/.test(area.textContent)) return;
        observer.disconnect();
        area.querySelector("button:focus").click();
      }).observe(area, { childList: true, subtree: true });
    });
    await press(page, "Convert and save");
    await shown(page, "#convert-status", "Cancelled. Nothing was saved.");
    expect(await storedFiles(page)).toEqual({});

    const expected = hashOf(inputs.makerom("convert large.cxi"));
    if (dialog) {
      await press(page, "Convert and save");
      await shown(page, "#convert-status", "Saved large.cia (40.4 MiB)");
      expect(await storedFiles(page)).toEqual({ "large.cia": expected });
    } else {
      expect(hashOf((await convert(page)).data)).toBe(expected);
      // The copy stays while a download may still need it, and goes once the worker finds it old.
      expect(Object.values(await storedFiles(page))).toEqual([expected]);
      await page.addInitScript(() => {
        const later = "{ const now = Date.now; Date.now = () => now() + 3_600_000; }";
        window.Blob = class extends Blob {
          constructor(parts, options) {
            super([later, ...parts], options);
          }
        };
      });
      await page.reload();
      await expect.poll(() => storedFiles(page).catch(() => "busy"), { timeout: 20_000 }).toEqual({});
    }
  });

  test("says when storage is full, and saves from memory where there is none", async () => {
    const page = await visitWith("large.cxi");
    const session = await page.context().newCDPSession(page);
    await session.send("Storage.overrideQuotaForOrigin", { origin: new URL(site.url).origin, quotaSize: 2 ** 20 });
    await press(page, "Convert and save");
    await shown(page, "#convert-status [role=alert]", "The browser's storage is full.");
    expect(await storedFiles(page)).toEqual({});

    await page.workers()[0].evaluate(() => delete StorageManager.prototype.getDirectory);
    await openImage(page, inputs.path("hello.3ds"));
    await expectCommandsOutput(page, "hello.3ds");
  });

  test("says what is wrong with a file, and offers new hashes for an edited one", async () => {
    const page = await site.visit();
    await drop(page, inputs.path("hello.elf"));
    await shown(page, "#open-status [role=alert]", "hello.elf: this is not a CIA");
    await drop(page, inputs.path("romfs"));
    await shown(page, "#open-status [role=alert]", "romfs is a folder");
    await openImage(page, inputs.path("short.cia"));
    await shown(page, "#problems", "get a fresh copy");

    await openImage(page, inputs.path("edited.3ds"));
    await press(page, "Convert and save");
    const error = await shown(page, "#convert-status [role=alert]", "it can be given new hashes");
    await press(page, "Verify");
    expect(await shown(page, "#verify-status", "Damaged.")).toContain("/hello.txt");
    expect(await page.innerText("#convert-status")).toBe(error);
    expect(await page.innerText("main")).not.toContain("makerom convert");
    const fixed = await downloaded(page, () => press(page, "Convert with new hashes"));
    expect(hashOf(fixed.data)).toBe(hashOf(inputs.makerom("convert edited.3ds --fix-hashes")));

    copyFileSync(inputs.path("hello.cia"), inputs.path("changing.cia"));
    await openImage(page, inputs.path("changing.cia"));
    appendFileSync(inputs.path("changing.cia"), "more");
    utimesSync(inputs.path("changing.cia"), 1, 1);
    await press(page, "Convert and save");
    await shown(page, "#convert-status [role=alert]", "changing.cia: it changed or was removed");
  });

  test("asks for keys, names wrong ones, and decrypts with the right ones", async () => {
    const page = await visitWith("secret.cia");
    await shown(page, "#problems", "from your console in the Keys section");
    await press(page, "Convert and save");
    await shown(page, "#convert-status [role=alert]", "It is encrypted.");

    mkdirSync(inputs.path("bad"));
    for (const name of ["boot9.bin", "boot9 (1).bin"]) writeFileSync(inputs.path(`bad/${name}`), "x");
    await page.setInputFiles("#add-keys-input", [inputs.path("bad/boot9.bin"), inputs.path("bad/boot9 (1).bin")]);
    expect(await shown(page, "#keys-status", "boot9 (1).bin was not read")).toContain("a boot ROM takes 64 KiB");
    await drop(page, inputs.path("wrong/aes_keys.txt"));
    await shown(page, "#problems", "does not decrypt it");
    await drop(page, inputs.path("right/aes_keys.txt"));
    await shown(page, "#rows", "hello.txt");
    expect(await page.innerText("#problems")).toBe("");

    const file = await downloaded(page, () => page.getByRole("button", { name: "Save hello.txt" }).click());
    expect(file.data).toEqual(inputs.read("romfs/hello.txt"));
    expect(await expectCommandsOutput(page, "secret.cia --keys right")).toBe("secret-converted.cia");
    await page.getByLabel("Keep it encrypted").check();
    await expectCommandsOutput(page, "secret.cia --keys right --keep-encrypted");
    expect(await page.evaluate(() => localStorage.length)).toBe(0);
    await press(page, "Forget keys");
    await shown(page, "#problems", "is missing");
  });

  test("pages and searches 100,000 files, with odd names as text, on a dark phone", async () => {
    const many = Array.from({ length: 100_000 }, (_, i) => [`/many/${i}.txt`, i === 99_999 ? "the last" : ""]);
    await inputs.withRomFs("many.cxi", [
      ...many,
      [`/${MARKUP}`, "a"],
      ["/__proto__/constructor", "b"],
      [`/${"w".repeat(200)}`, "c"],
    ]);
    const page = await visitWith("many.cxi", { viewport: { width: 320, height: 640 }, colorScheme: "dark" });
    expect(await page.locator("#rows .name").allInnerTexts()).toEqual(["__proto__", "many", MARKUP, "w".repeat(200)]);
    expect(await page.locator("img").count()).toBe(0);
    const { scrollWidth, background } = await page.$eval("html", (html) => ({
      scrollWidth: html.scrollWidth,
      background: getComputedStyle(html).backgroundColor,
    }));
    expect(scrollWidth).toBe(320);
    expect(Math.max(...background.match(/\d+/g))).toBeLessThan(64);

    await press(page, "Open folder many");
    await shown(page, "#count", "1–100 of 100,000 items");
    await page.keyboard.press("PageDown");
    await shown(page, "#rows :focus", "100.txt");
    expect(await page.locator("#rows li").count()).toBe(100);
    await page.fill("#search", "9999?.TXT");
    await shown(page, "#count", /^10 results$/);
    const file = await downloaded(page, () => page.getByRole("button", { name: "Save 99999.txt" }).click());
    expect(file.data.toString()).toBe("the last");
  });
});
