import { CtrkitError } from "@ctrkit/core";
import {
  decodeGameBoyPokemon,
  decodePokemon,
  defaultPokemon,
  type PokemonFormat,
  type Pokemon,
  type CalendarDate,
} from "@ctrkit/pksm-save";
import { CONFIG_PATH, type DefaultTrainer } from "../session/config.ts";
import { readWhole } from "../session/files.ts";
import type { Session } from "../session/session.ts";
import { kindOf } from "./enums.ts";
import type { Editable } from "./records.ts";
import { defineGroup, type ApiFunction } from "./table.ts";

const DEFAULTS_FOLDER = "/3ds/PKSM/defaults";

/** The games count years from 2000, so a clock that stands before that shows the first day of it. */
export function today({ options }: Session): CalendarDate {
  const now = new Date(Math.max(options.now?.() ?? 0, Date.UTC(2000, 0)));
  return { year: now.getUTCFullYear(), month: now.getUTCMonth() + 1, day: now.getUTCDate() };
}

export function defaultDate(session: Session): CalendarDate {
  const { year, month, day } = session.config.date;
  const now = today(session);
  return { year: year || now.year, month: month || now.month, day: day || now.day };
}

function readDefault<T>({ sd }: Session, extension: string, decode: (file: Uint8Array) => T): T | undefined {
  const path = `${DEFAULTS_FOLDER}/default.${extension}`;
  const file = readWhole(sd, path);
  try {
    return file && decode(file);
  } catch (error) {
    if (!(error instanceof CtrkitError)) throw error;
    throw new CtrkitError(error.code, `${path}: ${error.message}`, { fields: { path } });
  }
}

/** The Pokémon that new ones are copied from. Like PKSM, a run reads or makes it once. */
export function templateOf(session: Session, format: PokemonFormat): Pokemon {
  let template = session.templates.get(format) ?? readDefault(session, format, (file) => decodePokemon(file, format));
  if (!template) {
    const { name, tid, sid } = session.config.trainer;
    template = defaultPokemon(format, session).set("otName", name, { cut: true });
    template.set("tid", tid, { cut: true }).set("sid", sid, { cut: true }).set("shiny", false);
  }
  session.templates.set(format, template);
  return template;
}

function defaultTrainer(session: Session, generation: number): DefaultTrainer {
  const kind = kindOf(generation);
  const model: Editable | undefined =
    typeof kind === "string"
      ? templateOf(session, kind)
      : readDefault(session, `pk${kind}`, (file) => decodeGameBoyPokemon(file, kind));
  if (!model) return { ...session.config.trainer, sid: 0 };
  return { name: model.get("otName"), tid: model.get("tid"), sid: model.get("sid"), gender: model.get("otGender") };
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
      run: (session, gen) => read(session, defaultTrainer(session, gen)),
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
