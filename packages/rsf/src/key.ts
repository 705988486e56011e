import { nearestName } from "@ctrkit/core";
import { errorAt, shown, warnAt, type Place } from "./place.ts";
import { numberHint, type ValueType, type Warn } from "./values.ts";

/** What makes a key a list. */
export interface ListForm<T> {
  readonly most?: number;
  /** What an empty item counts as. Without it, one is skipped. */
  readonly blank?: T;
  /** A name for an item, in the lists that are written as `name: value`. */
  label?(item: T): string;
}

/** One row of the key table. `T` is its value, or an item of it if it is a list. */
export interface Key<T = unknown> {
  readonly type: ValueType<T>;
  readonly list?: ListForm<T>;
  /** Its meaning, for the reference page. */
  readonly about: string;
}

/** A row for every property of a section's settings. */
export type KeysOf<Section> = {
  readonly [K in keyof Section]-?: Key<
    NonNullable<Section[K]> extends readonly (infer Item)[] ? Item : NonNullable<Section[K]>
  >;
};

export function one<T>(type: ValueType<T>, about: string): Key<T> {
  return { type, about };
}

export function many<T>(type: ValueType<T>, about: string, list: ListForm<T> = {}): Key<T> {
  return { type, about, list };
}

/** ` Did you mean X?`, if one of `candidates` is close to `word`. */
export function suggestion(word: string, candidates: Iterable<string>): string {
  const nearest = nearestName(word, candidates);
  return nearest === undefined ? "" : ` Did you mean ${nearest}?`;
}

/** One value or item, checked. It is `given.text` from a file, or `given.value` from code. */
export function checkItem(
  { type, list }: Key,
  name: string,
  given: { text: string } | { value: unknown },
  place: Place,
): unknown {
  const original = "text" in given ? given.text : given.value;
  // In code, quotes tell the text "1" from the number.
  const quote = (): string => shown(original, { isQuoted: "value" in given && typeof original === "string" });
  const remarks: Parameters<Warn>[] = [];
  const warn: Warn = (...remark) => remarks.push(remark);
  const value = type.check("text" in given ? type.parse(given.text, warn) : given.value, warn);
  const fields = { key: name, given: original };
  if (value === undefined) {
    const hint = typeof original === "string" ? hintFor(type, original) : "";
    throw errorAt(place, `${name} cannot ${list ? "hold" : "be"} ${quote()}. Use ${type.accepts}.${hint}`, { fields });
  }
  for (const [remark, code] of remarks) {
    warnAt(place, code, `${name} ${quote()} ${remark}`, { fields: { ...fields, used: value } });
  }
  return value;
}

function hintFor(type: ValueType<unknown>, text: string): string {
  // Among sizes, the nearest spelling says nothing of what was meant.
  if (type.choices) return /^\d/.test(text) ? "" : suggestion(text, type.choices);
  return numberHint(type.strict ?? type, text);
}

export function checkCount({ list }: Key, name: string, count: number, place: Place): void {
  if (list?.most === undefined || count <= list.most) return;
  throw errorAt(place, `${name} has more than ${list.most} items, which is the most that fit. Remove some.`, {
    fields: { key: name, most: list.most },
  });
}
