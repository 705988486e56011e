import { listChoices, type WarningOptions } from "@ctrkit/core";
import { checkCount, checkItem, suggestion, type Key } from "./key.ts";
import { LENIENT_TYPES } from "./lenient.ts";
import { errorAt, shown, type Place } from "./place.ts";
import { findConflict } from "./rules.ts";
import type { Settings } from "./settings.ts";
import { SECTIONS, type LooseSettings } from "./table.ts";

export interface ValidateOptions extends WarningOptions {
  /** Also takes what only a lenient `parseRsf` gives, such as a negative priority. */
  lenient?: boolean;
}

/**
 * Holds settings that were written in code or merged to the rules of a parsed RSF. It throws at the first mistake, and
 * returns a copy in which a number that is too wide has been cut, as its warning says.
 */
export function validateSettings(settings: Settings, options: ValidateOptions = {}): Settings {
  const place = { file: "settings", onWarning: options.onWarning };
  const valid: LooseSettings = {};
  for (const [section, keys, given] of knownEntries(settings, SECTIONS, "the top level", place)) {
    for (const [property, key, value] of knownEntries(given, keys, section, place)) {
      // As in a file, empty text is the same as none.
      if (value === "" && key.type.keepsSpaces && !key.list) continue;
      const name = `${section}.${property}`;
      const type = (options.lenient ? LENIENT_TYPES.get(name) : undefined) ?? key.type;
      (valid[section] ??= {})[property] = checkValue({ ...key, type }, name, value, place);
    }
  }
  const conflict = findConflict(valid);
  if (conflict) throw errorAt(place, conflict.problem, { fields: { key: conflict.key } });
  return valid;
}

/** The properties of `given` that have a value, each with its row of `table`. */
function knownEntries<Row>(
  given: unknown,
  table: ReadonlyMap<string, Row>,
  owner: string,
  place: Place,
): [string, Row, unknown][] {
  if (typeof given !== "object" || given === null || Array.isArray(given)) {
    throw errorAt(place, `${owner} cannot be ${shown(given)}. Use an object.`);
  }
  return Object.entries(given)
    .filter(([, value]) => value !== undefined)
    .map(([name, value]) => {
      const row = table.get(name);
      if (row) return [name, row, value];
      const advice = suggestion(name, table.keys()) || ` Use ${listChoices([...table.keys()])}.`;
      throw errorAt(place, `${shown(name)} is not a key of ${owner}.${advice}`, { fields: { key: name } });
    });
}

function checkValue(key: Key, name: string, value: unknown, place: Place): unknown {
  if (!key.list) return checkItem(key, name, { value }, place);
  if (!Array.isArray(value))
    throw errorAt(place, `${name} cannot be ${shown(value)}. Use an array.`, { fields: { key: name } });
  checkCount(key, name, value.length, place);
  return Array.from(value, (item: unknown) => checkItem(key, name, { value: item }, place));
}
