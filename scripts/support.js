import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { x as spawn } from "tinyexec";
import ts from "typescript";

export const repository = fileURLToPath(new URL("..", import.meta.url));

/** What built code or a declaration imports. TypeScript's quick scanner loses its way at some regular expressions. */
export const SPECIFIER =
  /(?<=(?:^import |^(?:import|export|\})[^"'\n]* from |\bimport\()["'])[@\w.#][\w@./:#-]*(?=["'](?:\)|;?$))/gm;

/** @param {string} path */
export function readJson(path) {
  return JSON.parse(readFileSync(path, "utf8"));
}

/**
 * @typedef {object} Package
 * @property {string} name
 * @property {string} version
 * @property {string} folder
 * @property {string[]} dependencies
 * @property {Entry[]} entries
 *
 * @typedef {object} Entry
 * @property {string} specifier What users import, such as `@ctrkit/core/node`.
 * @property {string} source
 * @property {string} types
 * @property {string} code
 */

/** @type {Package[]} The packages that are published. */
export const packages = readdirSync(join(repository, "packages")).flatMap((child) => {
  const folder = join(repository, "packages", child);
  if (!existsSync(join(folder, "package.json"))) return [];
  const { name, version, exports, dependencies = {}, private: isPrivate } = readJson(join(folder, "package.json"));
  if (isPrivate) return [];
  const entries = Object.entries(exports).map(([subpath, files]) => ({
    specifier: name + subpath.slice(1),

    source: join(folder, files["ctrkit-source"]),
    types: join(folder, files.types),
    code: join(folder, files.default),
  }));
  return { name, version, folder, dependencies: Object.keys(dependencies), entries };
});

/** What an entry is called in the package `ctrkit`.
 * @param {string} specifier
 */
export function inOnePackage(specifier) {
  return specifier.replace(/^(@ctrkit\/)?/, "ctrkit/");
}

/** The project's compiler options. */
export const compilerOptions = ts.convertCompilerOptionsFromJson(
  readJson(join(repository, "tsconfig.base.json")).compilerOptions,
  repository,
  join(repository, "tsconfig.base.json"),
).options;

/**
 * Runs a program, Windows's .cmd files included, and returns its standard output. Throws with all its output if it
 * fails.
 * @param {string} command
 * @param {string[]} args
 * @param {string} cwd
 * @param {NodeJS.ProcessEnv} [env] Added to the environment.
 */
export async function run(command, args, cwd, env = {}) {
  const { exitCode, stdout, stderr } = await spawn(command, args, {
    // Otherwise the node_modules/.bin of every folder above would be searched too.
    nodePath: false,
    nodeOptions: { cwd, env, stdio: ["ignore", "pipe", "pipe"] },
  });
  if (exitCode === 0) return stdout;
  throw new Error(`${command} ${args.join(" ")} failed in ${cwd}:\n${stdout}${stderr}`);
}

/**
 * Runs a command that `project` has installed, and never one of the same name from elsewhere.
 * @param {string} project
 * @param {string} command
 * @param {string[]} args
 * @param {{ cwd?: string, env?: NodeJS.ProcessEnv }} [options]
 */
export function runInstalled(project, command, args, { cwd = project, env } = {}) {
  const name = process.platform === "win32" ? `${command}.cmd` : command;
  return run(join(project, "node_modules/.bin", name), args, cwd, env);
}

/**
 * The files under a folder of the checkout that git tracks or would add, with `/` between folders.
 * @param {string} under
 */
export async function listFiles(under) {
  const folder = join(repository, under);
  const listed = await run("git", ["ls-files", "-z", "--cached", "--others", "--exclude-standard"], folder);
  return listed.split("\0").filter((file) => file && existsSync(join(folder, file)));
}

/**
 * Ends a check: prints its problems and sets the exit code, or prints `success`.
 * @param {string[]} problems
 * @param {string} success
 */
export function conclude(problems, success) {
  if (problems.length === 0) return console.log(success);
  console.error(problems.join("\n"));
  process.exitCode = 1;
}
