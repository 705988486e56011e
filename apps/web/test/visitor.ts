import { createHash } from "node:crypto";
import { readdirSync, readFileSync, rmSync, statSync } from "node:fs";
import { basename, join, sep } from "node:path";
import { expect, vi } from "vitest";

const PATIENCE = { timeout: 30_000, interval: 25 };

export const hashOf = (data) => createHash("sha256").update(data).digest("hex");

/** Runs in the page: the button or the choice that has this label, or whose text starts so. */
function findControl(label) {
  const isUsable = (it) => it.checkVisibility() && it.ariaDisabled !== "true";
  return [...document.querySelectorAll("button, label, a, summary")].find(
    (it) => isUsable(it) && (it.ariaLabel ?? it.innerText).trim().startsWith(label),
  );
}

/** Runs in the page: lets a click through only if it lands on `target`, and notes that. */
function aimAt(target) {
  removeEventListener("click", window.aim?.watch, true);
  const watch = (event) => {
    // The page clicks its file inputs itself.
    if (!event.isTrusted) return;
    window.aim.isHit = target.contains(event.target);
    if (window.aim.isHit) return removeEventListener("click", watch, true);
    event.preventDefault();
    event.stopImmediatePropagation();
  };
  window.aim = { watch, isHit: false };
  addEventListener("click", watch, true);
  return target;
}

/** Runs in the page: gives files to an input as a folder's dialog does, or drops them on another element. */
function handOver(selector, files) {
  const dataTransfer = new DataTransfer();
  for (const [path, base64] of files) {
    const file = new File([Uint8Array.from(atob(base64), (it) => it.charCodeAt(0))], path.split("/").at(-1));
    dataTransfer.items.add(Object.defineProperty(file, "webkitRelativePath", { value: path }));
  }
  const target = document.querySelector(selector);
  if (target.type !== "file") target.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true }));
  else Object.assign(target, { files: dataTransfer.files }).dispatchEvent(new Event("change"));
}

/** A visit to the page, with what a person does there. Files are named as in `inputs`. */
export async function visitor(page, inputs, downloads) {
  // Before WebKit's bar for a download takes some of it.
  const height = await page.evaluate(() => innerHeight);
  const texts = (selector) =>
    page.evaluate(
      (selector) =>
        [...document.querySelectorAll(selector)].filter((it) => it.checkVisibility()).map((it) => it.innerText.trim()),
      selector,
    );
  const text = async (selector) => (await texts(selector)).join("\n");
  const element = (selector) => page.evaluateHandle((selector) => document.querySelector(selector), selector);
  const exists = (selector) => page.evaluate((selector) => document.querySelector(selector) !== null, selector);

  /** Waits until `look` holds. */
  const until = (look, what) =>
    vi.waitFor(look, PATIENCE).catch(async () => expect.fail(`${what}. The page says:\n${await text("body")}`));
  const settled = () => until(async () => expect(await exists("main[aria-busy=false]")).toBe(true), "It keeps opening");

  /** An answer of the worker, or WebKit's bar for a download, can move a control from under the pointer. */
  const click = (find, what) =>
    until(async () => {
      const aim = new Function("what", `return (${aimAt})((${find})(what))`);
      await (await page.evaluateHandle(aim, what)).click();
      await vi.waitFor(async () => expect(await page.evaluate(() => window.aim.isHit)).toBe(true), { timeout: 3000 });
    }, `${what} cannot be clicked`);

  const me = {
    page,
    text,
    texts,
    exists,
    value: (selector) => page.evaluate((selector) => document.querySelector(selector).value, selector),
    focused: () => page.evaluate(() => document.activeElement.ariaLabel ?? document.activeElement.innerText),
    downloaded: () => readdirSync(downloads),

    /** Whether all of an element is on the screen, or else where it is. */
    inView: (selector) =>
      page.evaluate(
        (selector, height) => {
          const { top, bottom } = document.querySelector(selector).getBoundingClientRect();
          return (top >= 0 && Math.floor(bottom) <= height) || `From ${top} to ${bottom} of ${height}`;
        },
        selector,
        height,
      ),

    /** Waits until an element shows this text, and gives all of its text. */
    shown: (selector, wanted) =>
      until(async () => {
        const found = await text(selector);
        expect(found).toMatch(wanted);
        return found;
      }, `${selector} lacks ${wanted}`),

    async choose(button, ...names) {
      await until(async () => expect(await exists(`#${button}-input`)).toBe(true), `There is no ${button}`);
      await (await element(`#${button}-input`)).uploadFile(...names.map(inputs.path));
      await settled();
    },

    /** Not every browser lets a test choose a folder, so its files are made in the page. */
    async chooseFolder(button, name) {
      const paths = readdirSync(inputs.path(name), { recursive: true }).map((path) => path.replaceAll(sep, "/"));
      const files = paths
        .filter((path) => statSync(inputs.path(`${name}/${path}`)).isFile())
        .map((path) => [`${basename(name)}/${path}`, inputs.read(`${name}/${path}`).toString("base64")]);
      await page.evaluate(handOver, `#${button}-input`, files);
      await settled();
    },

    async dropOn(selector, ...names) {
      const files = names.map((name) => [basename(name), inputs.read(name).toString("base64")]);
      await page.evaluate(handOver, selector, files);
      await settled();
    },

    /** Drops files or folders from disk, as a file manager does. Only Chromium can be told to. */
    async drop(...names) {
      const session = await page.createCDPSession();
      const data = { items: [], files: names.map(inputs.path), dragOperationsMask: 1 };
      for (const type of ["dragEnter", "dragOver", "drop"])
        await session.send("Input.dispatchDragEvent", { type, x: 9, y: 9, data });
      await settled();
    },

    async open(name) {
      await me.choose("choose", name);
      await me.shown("#path", basename(name));
    },

    offers: (label) => page.evaluate(new Function("label", `return Boolean((${findControl})(label))`), label),

    async press(label) {
      await until(async () => expect(await me.offers(label)).toBe(true), `Nothing is called ${label}`);
      await click(findControl, label);
    },

    /** Replaces a field's text. */
    async type(selector, typed) {
      await click((selector) => document.querySelector(selector), selector);
      await page.evaluate((selector) => document.querySelector(selector).select(), selector);
      await page.keyboard.type(typed);
    },

    select: (selector, value) =>
      page.evaluate(
        (selector, value) =>
          Object.assign(document.querySelector(selector), { value }).dispatchEvent(new Event("change")),
        selector,
        value,
      ),

    async keys(...names) {
      for (const name of names) await page.keyboard.press(name);
    },

    /** Presses Tab until an element has the focus. */
    async tabTo(selector) {
      for (let count = 0; count < 30; count++) {
        await page.keyboard.press("Tab");
        if (await exists(`${selector}:focus`)) return;
      }
      expect.fail(`The Tab key does not reach ${selector}.`);
    },

    /** Waits for a download, and takes it out of the folder. WebKit gives it its name before it is whole. */
    async download(name, size = 1) {
      await until(async () => {
        expect(await exists(".job")).toBe(false);
        expect(readdirSync(downloads).filter((other) => /\.(part|crdownload|wkdownload)$/.test(other))).toEqual([]);
        expect(statSync(join(downloads, name)).size).toBeGreaterThanOrEqual(size);
      }, `${name} does not arrive`);
      const data = readFileSync(join(downloads, name));
      rmSync(join(downloads, name));
      return data;
    },

    /** Expects a download that equals what the command makes of this line. */
    async gets(name, line, options) {
      const expected = inputs.expected(line, name, options);
      expect(hashOf(await me.download(name, expected.length)), line).toBe(hashOf(expected));
    },

    /** The files in the page's private storage or in a folder of it, as names and SHA-256 hashes. */
    storedFiles: (folder) =>
      page.evaluate(async (folder) => {
        const root = await navigator.storage.getDirectory();
        const files = {};
        for await (const [name, handle] of folder ? await root.getDirectoryHandle(folder, { create: true }) : root) {
          if (handle.kind !== "file") continue;
          const hash = await crypto.subtle.digest("SHA-256", await (await handle.getFile()).arrayBuffer());
          files[name] = Array.from(new Uint8Array(hash), (byte) => byte.toString(16).padStart(2, "0")).join("");
        }
        return files;
      }, folder),
  };
  return me;
}
