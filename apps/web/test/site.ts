import { mkdirSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { createServer } from "node:http";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { build } from "vite";
import { afterAll, beforeAll, describe, expect, onTestFinished } from "vitest";
import { repository } from "../../../test/support.ts";
import { browsers, launch, replaceFolderDialog } from "./browsers.js";
import { makeInputs } from "./inputs.ts";
import { visitor } from "./visitor.ts";

/** Builds the page and the inputs once, and calls `defineTests` for each browser. Those that are absent are skipped. */
export function inEachBrowser(defineTests) {
  const site = {};
  beforeAll(async () => {
    if (!browsers.some(({ path }) => path)) return;
    const { output } = await build({ root: join(repository, "apps/web"), logLevel: "error", build: { write: false } });
    Object.assign(site, { output, inputs: await makeInputs() });
    writeFileSync(site.inputs.path("page.html"), output[0].source);
  }, 120_000);
  afterAll(() => site.inputs?.remove());

  for (const kind of browsers) {
    if (!kind.path) console.warn(`Skipping the page's tests in ${kind.name}: ${kind.advice}.`);
    describe.skipIf(!kind.path)(`the page, in ${kind.name}`, () => {
      const isWebKit = kind.name === "WebKit";
      let browser, downloads;
      beforeAll(async () => {
        mkdirSync((downloads = site.inputs.path(kind.name)));
        browser = await launch(kind, downloads);
      });
      afterAll(() => browser?.close());

      /** Each visit has a port of its own, and so finds the page's storage empty. WebKit is hardest on a page from disk. */
      async function visit({ dialog = false, fromDisk = isWebKit, width = 1100 } = {}) {
        const requests = [];
        const server = createServer((request, response) => {
          requests.push(request.url);
          response.writeHead(200, { "content-type": "text/html" }).end(site.output[0].source);
        });
        await new Promise((listening) => server.listen(0, "127.0.0.1", listening));
        const url = `http://127.0.0.1:${server.address().port}/`;
        const page = await browser.newPage();
        const errors = [];
        onTestFinished(async () => {
          await page.close();
          server.close().closeAllConnections();
          const unasked = readdirSync(downloads);
          for (const name of unasked) rmSync(join(downloads, name));
          expect({ errors, unasked }).toEqual({ errors: [], unasked: [] });
        });
        await page.setViewport({ width, height: 800 });
        if (!isWebKit) {
          page.on("pageerror", (error) => errors.push(error.message));
          await page.evaluateOnNewDocument(replaceFolderDialog, dialog);
        }
        await page.goto(fromDisk ? pathToFileURL(site.inputs.path("page.html")).href : url);
        return {
          ...(await visitor(page, site.inputs, downloads)),
          url,
          requests,
          inputs: site.inputs,
          built: site.output,
        };
      }
      defineTests(visit, kind.name);
    });
  }
}
