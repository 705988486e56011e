import { existsSync, readFileSync } from "node:fs";
import { createServer } from "node:http";
import { basename, delimiter, join } from "node:path";
import { chromium } from "playwright-core";
import { build } from "vite";
import { expect, onTestFinished } from "vitest";
import { repository } from "../../../test/support.ts";

export const chromiumPath =
  process.env.CTRKIT_CHROMIUM ||
  (process.env.PATH ?? "")
    .split(delimiter)
    .flatMap((folder) => ["chromium", "chromium-browser", "chromium.exe"].map((name) => join(folder, name)))
    .find((path) => existsSync(path));

/** Without these, Chromium contacts its maker's servers in the background. */
const QUIET_FLAGS = [
  "--disable-gpu",
  "--disable-quic",
  "--no-first-run",
  "--disable-background-networking",
  "--disable-component-update",
  "--disable-sync",
];

/** Builds the page, serves it on loopback and starts a browser. */
export async function startSite() {
  const { output } = await build({ root: join(repository, "apps/web"), logLevel: "error", build: { write: false } });
  const requests = [];
  const server = createServer((request, response) => {
    requests.push(request.url);
    response.writeHead(200, { "content-type": "text/html" }).end(output[0].source);
  });
  await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
  const url = `http://127.0.0.1:${server.address().port}/`;
  const browser = await chromium.launch({ executablePath: chromiumPath, args: QUIET_FLAGS });

  /** A fresh visit. A headless browser has no save dialog, so `dialog` stands in for one with a file in private storage. */
  async function visit({ dialog = false, ...options } = {}) {
    const context = await browser.newContext(options);
    context.setDefaultTimeout(30_000);
    const page = await context.newPage();
    const errors = [];
    page.on("pageerror", (error) => errors.push(error.message));
    onTestFinished(async () => {
      await context.close();
      expect(errors).toEqual([]);
    });
    await page.addInitScript((dialog) => {
      const choose = async ({ suggestedName }) =>
        (await navigator.storage.getDirectory()).getFileHandle(suggestedName, { create: true });
      window.showSaveFilePicker = dialog ? choose : undefined;
    }, dialog);
    await page.goto(url);
    return page;
  }

  async function close() {
    await browser.close();
    server.close();
  }

  return { url, requests, files: output.map(({ fileName }) => fileName), visit, close };
}

/** Waits until an element shows this text, and gives all of its text. */
export async function shown(page, selector, text) {
  const found = page.locator(selector);
  await found
    .filter({ hasText: text })
    .waitFor()
    .catch(async () => expect.fail(`${selector} lacks ${text}. The page says:\n${await page.innerText("body")}`));
  return found.innerText();
}

export async function openImage(page, path) {
  await page.setInputFiles("#choose-input", path);
  await shown(page, "#path", basename(path));
}

/** Drops files from disk on the page, as a file manager does. */
export async function drop(page, ...files) {
  const session = await page.context().newCDPSession(page);
  for (const type of ["dragEnter", "dragOver", "drop"]) {
    await session.send("Input.dispatchDragEvent", {
      type,
      x: 9,
      y: 9,
      data: { items: [], files, dragOperationsMask: 1 },
    });
  }
}

/** The download that `action` starts. */
export async function downloaded(page, action) {
  const [download] = await Promise.all([page.waitForEvent("download"), action()]);
  return { name: download.suggestedFilename(), data: readFileSync(await download.path()) };
}

export function press(page, name) {
  return page.getByRole("button", { name, exact: true }).click();
}

/** The files in the page's private storage, as names and SHA-256 hashes. */
export function storedFiles(page) {
  return page.evaluate(async () => {
    const files = {};
    for await (const [name, handle] of await navigator.storage.getDirectory()) {
      const hash = await crypto.subtle.digest("SHA-256", await (await handle.getFile()).arrayBuffer());
      files[name] = Array.from(new Uint8Array(hash), (byte) => byte.toString(16).padStart(2, "0")).join("");
    }
    return files;
  });
}
