import { CtrkitError, viewOf } from "@ctrkit/core";
import { generation4Runs } from "./data/characters.ts";
import type { PokemonFormat } from "./pokemon/formats.ts";

interface CharacterSet {
  readonly characters: Map<number, string>;
  /** Some symbols have two codes: a wide one for Japanese text, and a narrow one. */
  readonly wide: Map<string, number>;
  readonly narrow: Map<string, number>;
}

/** Generation 4's codes without a character become private-use characters from here on, so that they survive. */
const PRIVATE_USE = 0xe000;
const PRIVATE_USE_COUNT = 0x1000;

/** The code of a narrow ♂ in the generations that otherwise use UTF-16. That of ♀ follows it. */
const NARROW_MALE: Partial<Record<PokemonFormat, number>> = { pk5: 0x246d, pk6: 0xe08e, pk7: 0xe08e };
const GENDER_SIGNS = "♂♀";

let characterSet: CharacterSet | undefined;

function generation4Set(): CharacterSet {
  if (characterSet !== undefined) return characterSet;
  const pairs = generation4Runs().flatMap(([first, run]) => [...run].map((text, i) => [text, first + i] as const));
  const characters = new Map(pairs.map(([text, code]) => [code, text]));
  pairs.push(["’", 0x1b3]);
  return (characterSet = { characters, wide: new Map(pairs.toReversed()), narrow: new Map(pairs) });
}

function terminatorOf(format: PokemonFormat): number {
  return format === "pk4" || format === "pk5" ? 0xffff : 0;
}

function decodeCharacter(code: number, format: PokemonFormat): string {
  if (format === "pk4") {
    const unknown = code < PRIVATE_USE_COUNT ? PRIVATE_USE + code : 0xfffd;
    return generation4Set().characters.get(code) ?? String.fromCharCode(unknown);
  }
  return GENDER_SIGNS[code - (NARROW_MALE[format] ?? Infinity)] ?? String.fromCharCode(code);
}

function encodeCharacter(character: string, format: PokemonFormat, width: "wide" | "narrow"): number {
  const unit = character.charCodeAt(0);
  if (format === "pk4") {
    const code = generation4Set()[width].get(character);
    if (code !== undefined) return code;
    if (unit > PRIVATE_USE && unit < PRIVATE_USE + PRIVATE_USE_COUNT) return unit - PRIVATE_USE;
  } else if (character.length === 1 && unit !== 0 && unit !== 0xffff) {
    const male = NARROW_MALE[format];
    const sign = GENDER_SIGNS.indexOf(character);
    return male !== undefined && sign >= 0 && width === "narrow" ? male + sign : unit;
  }
  throw new CtrkitError(
    "invalid-input",
    `The text of ${format} games has no ${JSON.stringify(character)}. Leave it out.`,
  );
}

/** Reads text in the encoding of the games with this format, up to its terminator or the end of `data`. */
export function decodeGameText(data: Uint8Array, format: PokemonFormat): string {
  const view = viewOf(data);
  let text = "";
  for (let at = 0; at + 2 <= data.length; at += 2) {
    const code = view.getUint16(at, true);
    if (code === 0 || code === terminatorOf(format)) break;
    text += decodeCharacter(code, format);
  }
  return text;
}

/**
 * Encodes text as a field of `length` two-byte characters, the terminator included, with zeros after it. Longer text is
 * cut, as in PKSM. A character that the games do not have is an error.
 */
export function encodeGameText(text: string, format: PokemonFormat, length: number): Uint8Array {
  if (!Number.isInteger(length) || length < 1 || length > 0x80000) {
    throw new CtrkitError("invalid-input", `A text field holds 1 to 524288 characters, not ${length}.`);
  }
  const characters = [...text.normalize("NFC")].slice(0, length - 1);
  const width = /[\u3000-\u9fff\uff01-\uff5e]/.test(text) ? "wide" : "narrow";
  const field = new Uint8Array(length * 2);
  const view = viewOf(field);
  characters.forEach((character, i) => view.setUint16(i * 2, encodeCharacter(character, format, width), true));
  view.setUint16(characters.length * 2, terminatorOf(format), true);
  return field;
}
