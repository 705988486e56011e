import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { it } from "node:test";
import { pathToFileURL } from "node:url";
import ts from "typescript";
import { repository, run, runInstalled } from "../support.js";
import { installedIn, installTarballs } from "./projects.js";

/**
 * The packages that the code and the declarations in a folder import, even lazily.
 * @param {string} folder
 */
function importsIn(folder) {
  const specifiers = readdirSync(folder, { recursive: true, encoding: "utf8" })
    .filter((file) => /\.(js|ts)$/.test(file))
    .flatMap((file) => ts.preProcessFile(readFileSync(join(folder, file), "utf8")).importedFiles)
    .map(({ fileName }) => fileName)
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
      new Set(installedIn(project).map(({ name }) => name)),
      new Set(["@ctrkit/romfs", "@ctrkit/core", "@ctrkit/crypto", "@noble/ciphers", "@noble/hashes"]),
    );
  });
}
