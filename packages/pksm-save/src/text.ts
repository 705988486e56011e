import { CtrkitError, type Bytes } from "@ctrkit/core";
import { gameBoyRuns, generation3Runs, generation4Runs, type Run } from "./data/characters.ts";
import type { PokemonFormat } from "./data/formats.ts";

export interface TextOptions {
  /** Up to Generation 3, Japanese games have a character set of their own. */
  japanese?: boolean;
}

export interface WriteTextOptions extends TextOptions {
  /** Ends the text before the first character that the games lack, which is otherwise an error. */
  cut?: boolean;
  /** Leaves the bytes after the terminator as they are. Up to Generation 3 that is always so. */
  keepPadding?: boolean;
}

/** Generations 1 and 2 have no `PokemonFormat`, and one encoding. */
type Encoding = PokemonFormat | "Game Boy";

interface CharacterSet {
  readonly characters: Map<number, string>;
  /** Some symbols have two codes: a wide one for Japanese text, and a narrow one. */
  readonly wide: Map<string, number>;
  readonly narrow: Map<string, number>;
}

/** Codes without a character become private-use characters from here on, so that they survive. */
const PRIVATE_USE = 0xe000;
const PRIVATE_USE_COUNT = 0x1000;

/** The code of a narrow ♂ in the generations that otherwise use UTF-16. That of ♀ follows it. */
const NARROW_MALE: Partial<Record<Encoding, number>> = { pk5: 0x246d, pk6: 0xe08e, pk7: 0xe08e };
const GENDER_SIGNS = "♂♀";

const TERMINATORS: Partial<Record<Encoding, number>> = { "Game Boy": 0x50, pk3: 0xff, pk4: 0xffff, pk5: 0xffff };
const RUNS: Partial<Record<Encoding, (japanese: boolean) => Run[]>> = {
  "Game Boy": gameBoyRuns,
  pk3: generation3Runs,
  pk4: generation4Runs,
};
const characterSets = new Map<string, CharacterSet>();

/** Nothing for the generations that use UTF-16. */
function characterSetOf(encoding: Encoding, japanese = false): CharacterSet | undefined {
  const runs = RUNS[encoding];
  const key = `${encoding} ${japanese}`;
  if (runs && !characterSets.has(key)) {
    const pairs = runs(japanese).flatMap(([first, run]) => [...run].map((text, i) => [text, first + i] as const));
    const characters = new Map(pairs.map(([text, code]) => [code, text]));
    pairs.push(...pairs.filter(([text]) => text === "'").map(([, code]) => ["’", code] as const));
    characterSets.set(key, { characters, wide: new Map(pairs.toReversed()), narrow: new Map(pairs) });
  }
  return characterSets.get(key);
}

function unitOf(encoding: Encoding): 1 | 2 {
  return encoding === "pk3" || encoding === "Game Boy" ? 1 : 2;
}

/** Reads text up to its terminator or the end of `data`. */
export function decodeGameText(data: Uint8Array, encoding: Encoding, { japanese }: TextOptions = {}): string {
  const set = characterSetOf(encoding, japanese);
  const unit = unitOf(encoding);
  let text = "";
  for (let at = 0; at + unit <= data.length; at += unit) {
    const code = data[at]! | (unit === 2 ? data[at + 1]! << 8 : 0);
    // In Generation 3, 0 is a space.
    if (code === TERMINATORS[encoding] || (code === 0 && encoding !== "pk3")) break;
    if (set)
      text += set.characters.get(code) ?? String.fromCharCode(code < PRIVATE_USE_COUNT ? PRIVATE_USE + code : 0xfffd);
    else text += GENDER_SIGNS[code - (NARROW_MALE[encoding] ?? Infinity)] ?? String.fromCharCode(code);
  }
  return text;
}

function codeOf(character: string, encoding: Encoding, width: "wide" | "narrow", japanese = false): number | undefined {
  const set = characterSetOf(encoding, japanese);
  const unit = character.charCodeAt(0);
  if (!set) {
    if (character.length > 1 || unit === 0 || unit === 0xffff) return undefined;
    const male = NARROW_MALE[encoding];
    const sign = GENDER_SIGNS.indexOf(character);
    return male !== undefined && sign >= 0 && width === "narrow" ? male + sign : unit;
  }
  const fullWidth = character === " " ? "\u3000" : String.fromCharCode(unit + 0xfee0);
  const code = set[width].get(character) ?? (japanese && unit < 0x7f ? set[width].get(fullWidth) : undefined);
  const kept = unit > PRIVATE_USE && unit < PRIVATE_USE + Math.min(PRIVATE_USE_COUNT, 256 ** unitOf(encoding));
  return code ?? (kept ? unit - PRIVATE_USE : undefined);
}

/**
 * Writes text and its terminator into the bytes of a field. Longer text is cut, as in PKSM. A character that the games
 * do not have is an error, which leaves the field as it was.
 */
export function writeGameText(
  field: Uint8Array,
  text: string,
  encoding: Encoding,
  options: WriteTextOptions = {},
): void {
  const unit = unitOf(encoding);
  const width = /[\u3000-\u9fff\uff01-\uff5e]/.test(text) ? "wide" : "narrow";
  // A Generation 3 name that fills its field has no terminator.
  const room = Math.floor(field.length / unit) - (encoding === "pk3" ? 0 : 1);
  const codes: number[] = [];
  for (const character of [...text.normalize("NFC")].slice(0, Math.max(0, room))) {
    const code = codeOf(character, encoding, width, options.japanese);
    if (code !== undefined) codes.push(code);
    else if (options.cut) break;
    else {
      const message = `The text of ${encoding} games has no ${JSON.stringify(character)}. Leave it out.`;
      throw new CtrkitError("invalid-input", message, { fields: { character } });
    }
  }
  if (unit === 2 && !options.keepPadding) field.fill(0);
  const bytes = [...codes, TERMINATORS[encoding] ?? 0].flatMap((code) => [code & 0xff, code >> 8].slice(0, unit));
  field.set(bytes.slice(0, field.length));
}

/**
 * Encodes text as a field of `length` characters, the terminator included, with zeros after it. A character has two
 * bytes, or one in Generation 3. The rest is as in `writeGameText`.
 */
export function encodeGameText(text: string, format: PokemonFormat, length: number, options: TextOptions = {}): Bytes {
  if (!Number.isInteger(length) || length < 1 || length > 0x80000) {
    throw new CtrkitError("invalid-input", `A text field holds 1 to 524288 characters, not ${length}.`);
  }
  const field = new Uint8Array(length * unitOf(format));
  writeGameText(field, text, format, options);
  return field;
}
