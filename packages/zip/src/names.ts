import { CtrkitError } from "@ctrkit/core";

/** The upper half of code page 437, which the format prescribes and `TextDecoder` lacks. */
const CP437 =
  "ÇüéâäàåçêëèïîìÄÅÉæÆôöòûùÿÖÜ¢£¥₧ƒáíóúñÑªº¿⌐¬½¼¡«»░▒▓│┤╡╢╖╕╣║╗╝╜╛┐" +
  "└┴┬├─┼╞╟╚╔╩╦╠═╬╧╨╤╥╙╘╒╓╫╪┘┌█▄▌▐▀αßΓπΣσµτΦΘΩδ∞φε∩≡±≥≤⌠⌡÷≈°∙·√ⁿ²■\u00a0";
const SLASH = 0x2f;
const BACKSLASH = 0x5c;

const utf8 = /* @__PURE__ */ new TextDecoder("utf-8", { fatal: true });

/** The text, or undefined if the bytes are not valid in that encoding, or the platform lacks it. */
export function tryDecoding(name: Uint8Array, encoding?: string): string | undefined {
  if (encoding === "cp437") return Array.from(name, (byte) => CP437[byte - 0x80] ?? String.fromCharCode(byte)).join("");
  try {
    return (encoding === undefined ? utf8 : new TextDecoder(encoding, { fatal: true })).decode(name);
  } catch {
    return undefined;
  }
}

/**
 * A name whose code page is unknown, in code page 437. In Shift JIS, GBK and Big5 a character's second byte may be that
 * of a backslash. Unless the zip divides folders by backslashes, such a byte becomes `%5C`, and divides nothing.
 */
export function inUnknownCodePage(name: Uint8Array, dividesByBackslash: boolean): string {
  const isSecondByte = (at: number): boolean => !dividesByBackslash && (name[at - 1] ?? 0) >= 0x80;
  return tryDecoding(name, "cp437")!.replace(/\\/g, (backslash, at: number) => (isSecondByte(at) ? "%5C" : backslash));
}

/** Whether no name has a slash, and one has a backslash that cannot be half of a character. */
export function usesBackslashes(names: readonly Uint8Array[]): boolean {
  const divides = (byte: number, at: number, name: Uint8Array): boolean =>
    byte === BACKSLASH && (name[at - 1] ?? 0) < 0x80;
  return !names.some((name) => name.includes(SLASH)) && names.some((name) => name.some(divides));
}

/** A member's name as a path that starts with `/` and cannot leave the root. The root itself is the empty string. */
export function safePath(name: string): string {
  const parts = name.split(/[/\\]/).filter((part) => part !== "" && part !== ".");
  // Windows drops dots and spaces from the end of a name, and a colon starts a drive or a stream there.
  if (parts.some((part) => /^[. ]+$|^[a-z]:|\p{Cc}/iu.test(part))) {
    throw new CtrkitError(
      "malformed",
      `The name ${JSON.stringify(name)} leads out of the zip, or holds a control character. Do not trust this zip.`,
      { fields: { name } },
    );
  }
  return parts.map((part) => `/${part}`).join("");
}
