import { readAll, type Warning } from "@ctrkit/core";
import { fileSource } from "@ctrkit/core/node";
import { LARGEST_RSF, mergeSettings, parseRsf, validateSettings, type RsfPart, type Settings } from "@ctrkit/rsf";
import { firstInputOf } from "./check-options.ts";
import type { MakeromOptions, MakeromResult } from "./options.ts";

export async function readTextInput(path: string): Promise<Uint8Array> {
  return readAll(await fileSource(path), LARGEST_RSF);
}

/** The parts of an RSF that this build does not look at, and so does not hold to be right. */
function unusedParts(options: MakeromOptions, format: MakeromResult["format"]): RsfPart[] {
  const isUsed: Record<RsfPart, boolean> = {
    ncch: firstInputOf(options) === undefined,
    logo: options.logo === undefined,
    program: (options.elf ?? options.code) !== undefined,
    accessControl: options.template === undefined,
    card: format === "cci",
  };
  return (Object.keys(isUsed) as RsfPart[]).filter((part) => !isUsed[part]);
}

/** The RSF as makerom 0.19 reads it, with the settings given in code laid over it. */
export async function loadSettings(
  options: MakeromOptions,
  format: MakeromResult["format"],
  onWarning: (warning: Warning) => void,
): Promise<Settings> {
  const { rsf, variables, settings = {} } = options;
  const reading = { lenient: rsf !== undefined, onWarning };
  const unused = unusedParts(options, format);
  const written =
    rsf === undefined ? {} : parseRsf(await readTextInput(rsf), { ...reading, name: rsf, variables, unused });
  return validateSettings(mergeSettings(written, settings), reading);
}
