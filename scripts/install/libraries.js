import assert from "node:assert/strict";
import { readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { it } from "node:test";
import { pathToFileURL } from "node:url";

import { build } from "vite";
import { inOnePackage, packages, readJson, repository, run, runInstalled, SPECIFIER } from "../support.js";
import { installedIn, installTarballs } from "./projects.js";

/**
 * The packages that the code and the declarations in a folder import, even lazily.
 * @param {string} folder
 */
function importsIn(folder) {
  const specifiers = readdirSync(folder, { recursive: true, encoding: "utf8" })
    .filter((file) => /\.(js|ts)$/.test(file))
    .flatMap((file) => readFileSync(join(folder, file), "utf8").match(SPECIFIER) ?? [])
    .filter((specifier) => !/^(\.|#|node:)/.test(specifier));
  return [...new Set(specifiers.map((specifier) => specifier.split("/", specifier[0] === "@" ? 2 : 1).join("/")))];
}

/**
 * @param {import("../support.js").Package} library
 * @param {string} project A folder to install it in.
 * @param {import("./projects.js").Tarballs} tarballs
 */
export function checkLibrary({ name, entries, dependencies }, project, tarballs) {
  const tarball = String(tarballs.get(name));
  const installed = join(project, "node_modules", name);

  it("installs and imports with only its declared dependencies", async () => {
    await installTarballs(project, tarballs, [name]);
    for (const { specifier, code } of entries) {
      const script = `console.log(Object.keys(await import("${specifier}")).join())`;
      const exported = await run(process.execPath, ["--input-type=module", "--eval", script], project);
      assert.equal(exported.trim(), Object.keys(await import(pathToFileURL(code).href)).join());
    }
    const undeclared = importsIn(join(installed, "dist")).filter((other) => !dependencies.includes(other));
    assert.deepEqual(undeclared, []);
  });

  it("holds its README, its changelog and the licence", () => {
    assert.ok(readFileSync(join(installed, "README.md"), "utf8").includes(name), "The README does not name it");
    assert.ok(readFileSync(join(installed, "CHANGELOG.md"), "utf8").startsWith(`# ${name}`));
    assert.equal(readFileSync(join(installed, "LICENSE"), "utf8"), readFileSync(join(repository, "LICENSE"), "utf8"));
  });

  it("passes publint and attw", async () => {
    await runInstalled(repository, "publint", ["run", tarball, "--strict"]);
    await runInstalled(repository, "attw", [tarball, "--profile=esm-only", "--no-definitely-typed"]);
  });
}

/**
 * @param {string} project
 * @param {import("./projects.js").Tarballs} tarballs
 */
export function checkRomFsStandsAlone(project, tarballs) {
  it("give a user of @ctrkit/romfs nothing of CIA, YAML or the command line", async () => {
    await installTarballs(project, tarballs, ["@ctrkit/romfs"]);
    assert.deepEqual(
      new Set(installedIn(project).flatMap(({ name }) => (name.startsWith("@ctrkit/") ? name : []))),
      new Set(["@ctrkit/romfs", "@ctrkit/core", "@ctrkit/crypto"]),
    );
  });
}

/**
 * @param {string} project
 * @param {string} tarball
 */
export function checkOnePackage(project, tarball) {
  it("holds every library, with one copy of each class, and depends on none of ours", async () => {
    const entries = packages.flatMap(({ entries }) => entries.map(({ specifier }) => inOnePackage(specifier)));
    const script = `
      for (const name of ${JSON.stringify(entries)}) await import(name);
      const { bytesSource, CtrkitError } = await import("ctrkit");
      const { openCia } = await import("ctrkit/cia");
      console.log(await openCia(bytesSource("no CIA")).catch((error) => error instanceof CtrkitError));`;
    assert.equal((await run(process.execPath, ["--input-type=module", "--eval", script], project)).trim(), "true");
    const installed = join(project, "node_modules/ctrkit");
    const declared = Object.keys(readJson(join(installed, "package.json")).dependencies);
    assert.deepEqual(importsIn(join(installed, "dist")).sort(), declared.sort());
    await runInstalled(repository, "publint", ["run", tarball, "--strict"]);
  });

  it("holds the page", async () => {
    await runInstalled(project, "makerom", ["page", "-o", "page.html"]);
    assert.ok(statSync(join(project, "page.html")).size > 200_000);
  });

  it("gives a small bundle to a program that imports one format", async () => {
    const entry = join(project, "one-format.mjs");
    writeFileSync(entry, 'export { decodeIcon } from "ctrkit/smdh";');
    const lib = { entry, formats: [/** @type {const} */ ("es")] };
    const bundle = await build({ configFile: false, logLevel: "error", build: { write: false, lib } });
    const [chunk] = [bundle].flat().flatMap((result) => ("output" in result ? result.output : []));
    assert.ok(chunk?.type === "chunk" && chunk.code.length < 30_000);
  });
}
