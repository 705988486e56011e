import { readFileSync, realpathSync, statSync } from "node:fs";
import { dirname, isAbsolute, join, relative, sep } from "node:path";
import { oneOf, report } from "@ctrkit/cli";
import { CtrkitError, decodeText, type DecodedText } from "@ctrkit/core";
import { ioError } from "@ctrkit/core/node";
import type { SourceOptions } from "@ctrkit/picoc";
import { MAX_INPUT_SIZE, readInput } from "./files.ts";

export const API_FLAG = {
  names: ["--api"],
  value: "VERSION",
  parse: oneOf(["current", "2019"]),
  help: "The calling convention: current, or 2019 for that of the wiki page of that year.",
} as const;

function decodeSource(data: Uint8Array, path: string): DecodedText {
  if (new TextDecoder().decode(data.subarray(0, 10)) === "PKSMSCRIPT") {
    throw new CtrkitError("invalid-input", `${path}: this is a patch script, not C. Use show or apply.`);
  }
  const decoded = decodeText(data, path);
  if (decoded.encoding === "legacy")
    report("warning", `${path}: it is not UTF-8, so it is read as Latin-1. Save it as UTF-8.`);
  return decoded;
}

export async function readSource(path: string): Promise<DecodedText> {
  return decodeSource(await readInput(path), path);
}

/** The way from `folder` to something that exists inside it, from `/` on. Links are followed. */
export function pathInside(folder: string, path: string): string | undefined {
  try {
    const way = relative(realpathSync.native(folder), realpathSync.native(path)).split(sep);
    return way[0] === ".." || isAbsolute(way.join(sep)) ? undefined : `/${way.join("/")}`;
  } catch {
    return undefined;
  }
}

/** Finds includes in and below the script's folder, or on the card. A script gets to read no other file of the PC. */
export function includesOf(script: string, sd?: string): SourceOptions["readInclude"] {
  const roots = sd === undefined ? [dirname(script)] : [dirname(script), sd];
  return (name, from) => {
    const file = join(name.startsWith("/") ? (sd ?? dirname(script)) : dirname(from), name);
    if (!roots.some((root) => pathInside(root, file) !== undefined)) return undefined;
    try {
      const stats = statSync(file);
      if (!stats.isFile() || stats.size > MAX_INPUT_SIZE) return undefined;
      return { file, text: decodeSource(readFileSync(file), file).text };
    } catch (error) {
      throw ioError(error, "read", file);
    }
  };
}
