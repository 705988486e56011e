/** A number at the start of a text, and how many characters it takes. With none, the length is 0. */
export interface Parsed<T> {
  readonly value: T;
  readonly length: number;
}

/** Beyond this, every integer type has overflowed. */
const CEILING = 1n << 65n;

/** Reads an integer as `strtol` does. With base 0, the prefix chooses the base. */
export function parseInteger(text: string, base: number): Parsed<bigint> {
  const [lead, sign] = /^[\t-\r ]*([+-]?)/.exec(text)!;
  let at = lead.length;
  if ((base === 0 || base === 16) && /^0x[\da-f]/i.test(text.slice(at, at + 3))) {
    base = 16;
    at += 2;
  }
  base ||= text[at] === "0" ? 8 : 10;
  const start = at;
  let value = 0n;
  for (let digit; (digit = parseInt(text.charAt(at), base)) >= 0; at++) {
    if (value < CEILING) value = value * BigInt(base) + BigInt(digit);
  }
  return { value: sign === "-" ? -value : value, length: at > start ? at : 0 };
}

export function parseReal(text: string): Parsed<number> {
  const match = /^[\t-\r ]*([+-]?)(?:((?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?)|(inf(?:inity)?)|nan)/i.exec(text);
  if (!match) return { value: 0, length: 0 };
  const size = match[3] ? Infinity : Number(match[2]);
  return { value: match[1] === "-" ? -size : size, length: match[0].length };
}

/** The digits of `value` times 10 to the `power`, rounded half to even. JavaScript's own methods round half up. */
function scaledDigits(value: number, power: number): string {
  const view = new DataView(new ArrayBuffer(8));
  view.setFloat64(0, value);
  const biased = view.getUint16(0) >> 4;
  const mantissa = BigInt.asUintN(52, view.getBigUint64(0)) | (BigInt(biased > 0) << 52n);
  const exponent = Math.max(biased, 1) - 1075;
  const factor = (twos: number, tens: number): bigint =>
    (10n ** BigInt(Math.max(tens, 0))) << BigInt(Math.max(twos, 0));
  const numerator = mantissa * factor(exponent, power);
  const denominator = factor(-exponent, -power);
  const whole = numerator / denominator;
  const twiceRest = (numerator % denominator) * 2n;
  return String(twiceRest > denominator || (twiceRest === denominator && whole % 2n === 1n) ? whole + 1n : whole);
}

function significantDigits(value: number, count: number): { digits: string; exponent: number } {
  if (value === 0) return { digits: "0".repeat(count), exponent: 0 };
  let exponent = Number(value.toExponential(40).split("e")[1]);
  let digits = scaledDigits(value, count - 1 - exponent);
  if (digits.length > count) {
    digits = digits.slice(0, count);
    exponent++;
  }
  return { digits, exponent };
}

/** A finite number that is not negative, as `%f`, `%e` or `%g` prints it. `alternate` is the `#` flag. */
export function formatReal(value: number, style: string, precision: number, alternate: boolean): string {
  const point = (digits: string, decimals: number): string =>
    digits.slice(0, digits.length - decimals) +
    (decimals > 0 || alternate ? "." : "") +
    digits.slice(digits.length - decimals);
  if (style === "f") return point(scaledDigits(value, precision).padStart(precision + 1, "0"), precision);
  const count = style === "e" ? precision + 1 : precision || 1;
  const { digits, exponent } = significantDigits(value, count);
  const plain = style === "g" && exponent >= -4 && exponent < count;
  let text = plain ? formatReal(value, "f", count - 1 - exponent, alternate) : point(digits, count - 1);
  if (style === "g" && !alternate && text.includes(".")) text = text.replace(/\.?0*$/, "");
  return plain ? text : `${text}e${exponent < 0 ? "-" : "+"}${String(Math.abs(exponent)).padStart(2, "0")}`;
}
