import { readFileSync, statSync } from "node:fs";
import { dirname, join, relative, sep } from "node:path";
import { oneOf } from "@ctrkit/cli";
import { CtrkitError, decodeText } from "@ctrkit/core";
import { ioError, isInside, realPath } from "@ctrkit/core/node";
import type { SourceOptions } from "@ctrkit/picoc";
import { folderDrive } from "@ctrkit/script-host/node";
import { MAGIC_TEXT } from "../patch/format.ts";
import { onCard, readWhole } from "../session/files.ts";
import { MAX_INPUT_SIZE, readInput } from "./files.ts";

export const API_FLAG = {
  names: ["--api"],
  value: "VERSION",
  parse: oneOf(["current", "2019"]),
  help: "The calling convention: current, or 2019 for that of the wiki page of that year.",
} as const;

export function decodeSource(data: Uint8Array, path: string): string {
  if (new TextDecoder().decode(data.subarray(0, 10)) === MAGIC_TEXT) {
    throw new CtrkitError("invalid-input", `${path}: this is a patch script, not C. Use show or apply.`);
  }
  return decodeText(data, path);
}

export async function readSource(path: string): Promise<string> {
  return decodeSource(await readInput(path), path);
}

/** The way from `folder` to something that exists inside it, from `/` on. Links are followed. */
export function pathInside(folder: string, path: string): string | undefined {
  try {
    const outer = realPath(folder);
    const inner = realPath(path);
    return isInside(inner, outer) ? `/${relative(outer, inner).replaceAll(sep, "/")}` : undefined;
  } catch {
    return undefined;
  }
}

/** Finds includes in and below the script's folder, or on the card. A script gets to read no other file of the PC. */
export function includesOf(script: string, sd: string | undefined): SourceOptions["readInclude"] {
  const roots = sd === undefined ? [dirname(script)] : [dirname(script), sd];
  return (name, from) => {
    const isOnCard = onCard(name).startsWith("/");
    if (isOnCard && sd === undefined)
      throw new CtrkitError("not-found", `${name} is on the SD card.`, { remedy: "give-card" });
    if (isOnCard) {
      const data = readWhole(folderDrive(sd!), onCard(name));
      return data && { file: join(sd!, onCard(name)), text: decodeSource(data, name) };
    }
    const file = join(dirname(from), name);
    if (!roots.some((root) => pathInside(root, file) !== undefined)) return undefined;
    try {
      const stats = statSync(file);
      if (!stats.isFile() || stats.size > MAX_INPUT_SIZE) return undefined;
      return { file, text: decodeSource(readFileSync(file), file) };
    } catch (error) {
      throw ioError(error, "read", file);
    }
  };
}
