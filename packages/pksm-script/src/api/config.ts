import { CtrkitError, decodeText } from "@ctrkit/core";
import { decodePokemon, type CalendarDate, type PokemonFormat } from "@ctrkit/pksm-save";
import type { Drive } from "@ctrkit/script-host";
import { formatOf } from "./enums.ts";
import { readWhole } from "./sd.ts";
import type { Session } from "./session.ts";
import { defineGroup, type ApiFunction } from "./table.ts";

const CONFIG_PATH = "/3ds/PKSM/config.json";
const DEFAULTS_FOLDER = "/3ds/PKSM/defaults";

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
    new CtrkitError("malformed", `${CONFIG_PATH}: ${fault}. Mend the file, or remove it to get PKSM's defaults.`);
  const file = readWhole(sd, CONFIG_PATH);
  let json: unknown;
  try {
    // PKSM writes the text's terminator into the file.
    json = file && JSON.parse(decodeText(withoutTerminator(file), CONFIG_PATH).text);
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

/** The games count years from 2000, so a clock that stands before that shows the first day of it. */
export function today({ options }: Session): CalendarDate {
  const now = new Date(Math.max(options.now?.() ?? 0, Date.UTC(2000, 0)));
  return { year: now.getUTCFullYear(), month: now.getUTCMonth() + 1, day: now.getUTCDate() };
}

export function defaultDate(session: Session): CalendarDate {
  const [{ year, month, day }, now] = [session.config.date, today(session)];
  return { year: year || now.year, month: month || now.month, day: day || now.day };
}

export function defaultTrainer({ sd, config, options }: Session, format: PokemonFormat): DefaultTrainer {
  const path = `${DEFAULTS_FOLDER}/default.${format}`;
  const file = options.api === "2019" ? undefined : readWhole(sd, path);
  if (!file) return config.trainer;
  try {
    const model = decodePokemon(file, format);
    return { name: model.get("otName"), tid: model.get("tid"), sid: model.get("sid"), gender: model.get("otGender") };
  } catch (error) {
    throw error instanceof CtrkitError ? new CtrkitError(error.code, `${path}: ${error.message}`) : error;
  }
}

function trainerRows(
  start: string,
  summary: string,
  read: (session: Session, trainer: DefaultTrainer) => number,
): ApiFunction[] {
  return [
    {
      prototype: `${start}(enum Generation gen)`,
      only: "current",
      summary,
      run: (session, gen) => read(session, defaultTrainer(session, formatOf(gen))),
    },
    { prototype: `${start}(void)`, only: "2019", summary, run: (session) => read(session, session.config.trainer) },
  ];
}

export const CONFIGURATION = defineGroup({
  title: "Settings",
  steps: 1000,
  introduction:
    `These come from ${CONFIG_PATH} and ${DEFAULTS_FOLDER}/default.pk7 (and so on) on the card. Without those they ` +
    "are a fresh install's: the trainer PKSM, with the ids 12345 and 54321, and 1 January 2000.",
  functions: [
    ...trainerRows("char* cfg_default_ot", "The trainer's name. Free it.", ({ memory }, { name }) =>
      memory.allocateString(name),
    ),
    ...trainerRows("unsigned short cfg_default_tid", "The trainer id.", (_, { tid }) => tid),
    ...trainerRows("unsigned short cfg_default_sid", "The secret id.", (_, { sid }) => sid),
    ...(["day", "month", "year"] as const).map((part) => ({
      prototype: `int cfg_default_${part}(void)`,
      summary: `The ${part} of the default date.`,
      run: (session: Session) => defaultDate(session)[part],
    })),
  ],
});
