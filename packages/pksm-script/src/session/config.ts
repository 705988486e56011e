import { CtrkitError, decodeText } from "@ctrkit/core";
import type { CalendarDate } from "@ctrkit/pksm-save";
import type { Drive } from "@ctrkit/script-host";
import { readWhole } from "./files.ts";

export const CONFIG_PATH = "/3ds/PKSM/config.json";

export interface DefaultTrainer {
  readonly name: string;
  readonly tid: number;
  readonly sid: number;
  readonly gender: number;
}

/** What scripts can see of config.json. In `date`, 0 stands for today's. */
export interface Config {
  readonly date: CalendarDate;
  /** Only the versions of 2019 keep this here. */
  readonly trainer: DefaultTrainer;
  readonly useSaveInfo: boolean;
}

/** Reads config.json. What it leaves out is as in a fresh install of PKSM. */
export function readConfig(sd: Drive): Config {
  const refuse = (fault: string): CtrkitError =>
    new CtrkitError("malformed", `${CONFIG_PATH}: ${fault}. Fix the file, or remove it to get PKSM's defaults.`);
  const file = readWhole(sd, CONFIG_PATH);
  let json: unknown;
  try {
    // PKSM writes the text's terminator into the file.
    json = file && JSON.parse(decodeText(withoutTerminator(file), CONFIG_PATH));
  } catch {
    throw refuse("this is not JSON");
  }
  const setting = <T>(path: string, fallback: T): T => {
    const value = path.split(".").reduce((node, key) => (node as Record<string, unknown> | null)?.[key], json);
    if (typeof (value ?? fallback) === typeof fallback) return (value ?? fallback) as T;
    throw refuse(`${path} is not a ${typeof fallback}`);
  };
  return {
    date: {
      year: setting("defaults.date.year", 2000),
      month: setting("defaults.date.month", 1),
      day: setting("defaults.date.day", 1),
    },
    trainer: {
      name: setting("defaults.ot", "PKSM"),
      tid: setting("defaults.tid", 12345),
      sid: setting("defaults.sid", 54321),
      gender: 0,
    },
    useSaveInfo: setting("useSaveInfo", false),
  };
}

function withoutTerminator(file: Uint8Array): Uint8Array {
  return file.indexOf(0) === file.length - 1 ? file.subarray(0, -1) : file;
}
