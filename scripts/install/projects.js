// Makes npm projects that have ctrkit installed, each with a copy of the examples.
import assert from "node:assert/strict";
import { cpSync, mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { listFiles, packages, readJson, repository, run } from "../support.js";

/** @typedef {Map<string, string>} Tarballs The path of each package's tarball, by the package's name. */

const NPM_INSTALL = ["install", "--no-audit", "--no-fund", "--prefer-offline"];

/**
 * @param {string} folder
 * @returns {Promise<Tarballs>}
 */
export async function pack(folder) {
  const { packageManager } = readJson(join(repository, "package.json"));
  const all = [...packages, readJson(join(repository, "package.json"))];
  // Each would build again, and so rewrite files that another is packing.
  const filters = ["--config.ignore-scripts=true", ...all.map(({ name }) => `--filter=${name}`)];
  await run("npx", ["--yes", packageManager, ...filters, "pack", `--pack-destination=${folder}`], repository);
  return new Map(
    all.map(({ name, version }) => [name, join(folder, `${name.replace("@", "").replace("/", "-")}-${version}.tgz`)]),
  );
}

/**
 * @param {string} folder
 * @param {string} under The part of the checkout to copy.
 */
async function copyCheckout(folder, under) {
  for (const file of await listFiles(under)) cpSync(join(repository, under, file), join(folder, file));
}

/**
 * @param {string} folder
 * @param {object} manifest
 */
async function createProject(folder, manifest) {
  mkdirSync(folder, { recursive: true });
  await copyCheckout(folder, "examples");
  writeFileSync(join(folder, "package.json"), JSON.stringify({ private: true, type: "module", ...manifest }));
}

/**
 * The packages that a project has installed, at any depth, and where each came from.
 * @param {string} project
 * @returns {{ name: string, resolved?: string }[]}
 */
export function installedIn(project) {
  return Object.entries(readJson(join(project, "package-lock.json")).packages)
    .filter(([path]) => path !== "")
    .map(([path, { resolved }]) => ({ name: path.replace(/.*node_modules\//, ""), resolved }));
}

/**
 * Installs the packages called `names`. Nothing is hoisted, so a package finds only what it declares.
 * @param {string} folder
 * @param {Tarballs} tarballs
 * @param {string[]} names
 */
export async function installTarballs(folder, tarballs, names) {
  // Overrides keep npm from asking a registry for our packages, whose names may be someone else's there.
  for (const { name, dependencies } of packages) {
    const unpublished = dependencies.filter((other) => other.startsWith("@ctrkit/") && !tarballs.has(other));
    assert.deepEqual(unpublished, [], `${name} depends on a package that is not published`);
  }
  const overrides = Object.fromEntries([...tarballs].map(([name, path]) => [name, `file:${path}`]));
  const dependencies = Object.fromEntries(names.map((name) => [name, overrides[name]]));
  await createProject(folder, { dependencies, overrides });
  await run("npm", [...NPM_INSTALL, "--install-strategy=nested", "--ignore-scripts"], folder);

  for (const { name, resolved } of installedIn(folder)) {
    if (tarballs.has(name)) assert.match(resolved ?? "", /^file:/, `${name} did not come from its tarball`);
  }
  return folder;
}

/**
 * Installs the one tarball `ctrkit` with pnpm.
 * @param {string} project
 * @param {string} tarball
 */
export async function installOneTarball(project, tarball) {
  const { packageManager } = readJson(join(repository, "package.json"));
  await createProject(project, {});
  await run("npx", ["--yes", packageManager, "add", tarball], project);
  return project;
}

/**
 * Installs a repository that holds the checkout as it is now, with what is not yet committed.
 * @param {string} project
 */
export async function installFromGit(project) {
  const origin = `${project}-origin`;
  await copyCheckout(origin, ".");
  const settings = ["-c", "user.name=ctrkit", "-c", "user.email=ctrkit@localhost", "-c", "commit.gpgsign=false"];
  for (const line of ["init", "add --all", "commit --message=Snapshot"]) {
    await run("git", [...settings, ...line.split(" ")], origin);
  }
  await createProject(project, {});
  await run("npm", [...NPM_INSTALL, `git+${pathToFileURL(origin)}`], project);
}
