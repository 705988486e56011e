// The console counts bytes and takes any of them. Here a byte that is not part of valid UTF-8 becomes a lone surrogate,
// U+DC80 to U+DCFF, so that text stays readable and still turns back into the same bytes.
const STRAY_BYTE = /([\udc80-\udcff])/u;
const STRAY_BASE = 0xdc00;
const NOT_ASCII =
  /([\xc2-\xdf][\x80-\xbf]|(?:\xe0[\xa0-\xbf]|\xed[\x80-\x9f]|[\xe1-\xec\xee\xef][\x80-\xbf])[\x80-\xbf]|(?:\xf0[\x90-\xbf]|[\xf1-\xf3][\x80-\xbf]|\xf4[\x80-\x8f])[\x80-\xbf]{2})|[\x80-\xff]/g;
const MOST_QUOTED = 60;

const encoder = new TextEncoder();
const decoder = new TextDecoder("utf-8", { ignoreBOM: true });

/** One character for each byte. */
export function toBinary(text: string): string {
  if (!/[\x80-\uffff]/.test(text)) return text;
  return text
    .split(STRAY_BYTE)
    .map((part, i) => (i % 2 ? String.fromCharCode(part.charCodeAt(0) - STRAY_BASE) : latin1(encoder.encode(part))))
    .join("");
}

export function fromBinary(binary: string): string {
  return binary.replace(NOT_ASCII, (byte, sequence?: string) =>
    sequence ? decoder.decode(codesOf(sequence)) : String.fromCharCode(STRAY_BASE + byte.charCodeAt(0)),
  );
}

function latin1(data: Uint8Array): string {
  return Array.from(data, (byte) => String.fromCharCode(byte)).join("");
}

function codesOf(binary: string): Uint8Array<ArrayBuffer> {
  return Uint8Array.from(binary, (character) => character.charCodeAt(0));
}

export function textOf(data: Uint8Array): string {
  return fromBinary(latin1(data));
}

export function bytesOf(text: string): Uint8Array<ArrayBuffer> {
  return codesOf(toBinary(text));
}

export function byteLength(text: string): number {
  return toBinary(text).length;
}

export function firstBytes(text: string, count: number): string {
  return fromBinary(toBinary(text).slice(0, count));
}

export function hasStrayByte(text: string): boolean {
  return STRAY_BYTE.test(text);
}

/** Whether GodMode9 shows these bytes as text. */
export function isConsoleText(data: Uint8Array): boolean {
  // eslint-disable-next-line no-control-regex
  return !/[\0-\x08\v\f\x0e-\x1f\xff]|\r[^\n]/.test(latin1(data));
}

/** The console's comparisons know the case of ASCII letters only. */
export function lowerAscii(text: string): string {
  return text.replace(/[A-Z]+/g, (letters) => letters.toLowerCase());
}

/** A script's text for a message: in quotes, on one line and not too long. */
export function quote(text: string): string {
  return `"${(text.length > MOST_QUOTED ? `${text.slice(0, MOST_QUOTED)}...` : text).replaceAll("\n", "\\n")}"`;
}
