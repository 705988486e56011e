import { readFileSync } from "node:fs";
import { checkC, ProgramError, runC, type FileSystem, type RunOptions } from "../src/index.ts";

const readProgramFile = (name: string) => readFileSync(new URL(`programs/${name}`, import.meta.url), "utf8");

/** Programs of our own, and what they print when built with `gcc -funsigned-char`. */
export const PROGRAMS = ["control", "data", "library", "macros"].map((name) => ({
  name,
  source: readProgramFile(`${name}.c`),
  expected: readProgramFile(`${name}.txt`),
}));

const INCLUDES = ["stdio", "stdlib", "string"].map((name) => `#include <${name}.h>\n`).join("");

/** What a program prints. */
export function output(source: string, options: RunOptions = {}) {
  const chunks: Uint8Array[] = [];
  runC(source, { stdout: (bytes) => chunks.push(bytes), ...options });
  return Buffer.concat(chunks).toString();
}

/** A program with `body` in its main, on line 5, and `top` on line 4. */
export function program(body: string, top = "") {
  return `${INCLUDES}${top}\nint main() { ${body}\nreturn 0; }\n`;
}

/** The error that stops a program. */
export function failure(source: string, options: RunOptions = {}) {
  try {
    runC(source, options);
  } catch (error) {
    if (error instanceof ProgramError) return error;
    throw error;
  }
  throw new Error("The program ran to its end.");
}

export function diagnostics(source: string, options: RunOptions = {}) {
  return checkC(source, options).map(({ line, severity, message }) => `${line}: ${severity}: ${message}`);
}

/** A file system in a map, where a directory is `null`. */
export function memoryFiles(entries = new Map<string, Uint8Array | null>()): FileSystem {
  const create = (path: string, entry: Uint8Array | null) => {
    const parent = path.replace(/\/?[^/]*$/, "");
    return (parent === "" || entries.get(parent) === null) && Boolean(entries.set(path, entry));
  };
  return {
    kind: (path) => (entries.has(path) ? (entries.get(path) ? "file" : "directory") : undefined),
    readFile: (path) => entries.get(path) ?? undefined,
    writeFile: create,
    remove: (path) => entries.delete(path),
    rename: (from, to) => entries.has(from) && create(to, entries.get(from)!) && entries.delete(from),
    makeDirectory: (path) => create(path, null),
  };
}
