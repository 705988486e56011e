import { hex, listChoices, type Code } from "@ctrkit/core";
import { KIB, PAGE_SIZE } from "@ctrkit/core/utils";
import type { AddressRange } from "./settings.ts";
import { quoteIfNeeded } from "./yaml-scalars.ts";

/** Takes the end of a sentence that starts with the key and its value, and the warning's code. */
export type Warn = (remark: string, code: Code) => void;

/** One kind of single value: how it is read, checked and written. */
export interface ValueType<T> {
  /** What is valid, to follow "Use". */
  readonly accepts: string;
  /** The valid names, if it is a choice. */
  readonly choices?: readonly string[];
  /** Backslashes in it part folders. */
  readonly isPath?: boolean;
  /** Spaces around it, which quotes or a variable can bring, are part of it. */
  readonly keepsSpaces?: boolean;
  /** It is a number that is read as far as it goes, so an empty item of a list is 0. */
  readonly isScanned?: boolean;
  /** How a lenient type reads, for the reference page. */
  readonly rule?: string;
  /** What a lenient type was made from. */
  readonly strict?: ValueType<T>;
  /** What `text` stands for, not yet checked. */
  parse(text: string, warn: Warn): unknown;
  /** The value to use, or nothing if it is invalid. Settings from text and from code both pass here. */
  readonly check: (value: unknown, warn: Warn) => T | undefined;
  format(value: T): string;
}

export const bool: ValueType<boolean> = {
  accepts: "true or false",
  parse: (text) => (/^(?:true|false)$/i.test(text) ? text.toLowerCase() === "true" : undefined),
  check: (value) => (typeof value === "boolean" ? value : undefined),
  format: String,
};

/** One of `names` in any letter case, or one of the `aliases` for them. */
export function choice<const Name extends string>(
  names: readonly Name[],
  aliases: Record<string, NoInfer<Name>> = {},
): ValueType<Name> {
  const spellings = [...names.map((name) => [name, name] as const), ...Object.entries(aliases)];
  return {
    accepts: listChoices(names),
    choices: names,
    parse: (text) => spellings.find(([spelling]) => spelling.toLowerCase() === text.toLowerCase())?.[1],
    check: (value) => names.find((name) => name === value),
    format: (name) => name,
  };
}

/** Text for which `isValid` holds. */
export function text(accepts: string, isValid: (value: string) => boolean = () => true): ValueType<string> {
  return {
    accepts,
    keepsSpaces: true,
    parse: (value) => value,
    check: (value) => (typeof value === "string" && isValid(value) ? value : undefined),
    format: quoteIfNeeded,
  };
}

/** Text of `least` to `most` printable ASCII characters. */
export function asciiText(least: number, most: number): ValueType<string> {
  return text(
    `${least === most ? "" : "at most "}${most} ASCII characters`,
    (value) => value.length >= least && value.length <= most && /^[ -~]*$/.test(value),
  );
}

/** A path or a pattern, with `/` in the place of backslashes. */
export function path(accepts: string): ValueType<string> {
  return {
    ...text(accepts, (value) => !value.includes("\0")),
    isPath: true,
    // Only a network path starts with two.
    parse: (value) => value.replace(/\\+/g, (run, at) => (at === 0 && run.length > 1 ? "//" : "/")),
  };
}

/** A number as C writes it: decimal, hex after `0x`, octal after `0`, perhaps with `U` or `L` at the end. */
function parseInteger(source: string): bigint | undefined {
  const digits = /^\+?(0x[\da-f]{1,32}|0[0-7]{0,32}|[1-9]\d{0,32})(?:u?l{0,2}|ll?u)$/i.exec(source)?.[1];
  return digits === undefined ? undefined : BigInt(digits.replace(/^0(?=\d)/, "0o"));
}

/** Advice on a number that was written in another base than it is read in. */
export function numberHint(type: ValueType<unknown>, source: string): string {
  const isValid = (spelling: string): boolean => {
    const value = type.parse(spelling, () => {});
    return typeof value === "bigint" && type.check(value, () => {}) !== undefined;
  };
  if (/^0\d*[89]\d*$/.test(source.slice(0, 40))) return " A number that starts with 0 is octal.";
  return /[a-f]/i.test(source) && isValid(`0x${source}`) ? ` If it is hex, write 0x${source}.` : "";
}

function wholeOf(value: unknown): bigint | undefined {
  const isWhole = typeof value === "bigint" || (typeof value === "number" && Number.isSafeInteger(value));
  return isWhole && value >= 0 ? BigInt(value) : undefined;
}

function formatNumber(value: number | bigint): string {
  return value < 0x100 ? String(value) : hex(value);
}

/** A whole number from `least` to `most` that `unit` divides. */
export function integer(most: number, { least = 0, unit = 1 } = {}): ValueType<number> {
  return {
    accepts: `${unit > 1 ? `a multiple of ${unit}` : "a number"} from ${least} to ${formatNumber(most)}`,
    parse: parseInteger,
    check(value) {
      const whole = Number(wholeOf(value));
      return whole >= least && whole <= most && whole % unit === 0 ? whole : undefined;
    },
    format: formatNumber,
  };
}

/** `type`, after a number has lost all but its low `width` bits as it does in makerom. */
export function cutTo(width: number, type: ValueType<number>, consequence = ""): ValueType<number> {
  return {
    ...type,
    check(value, warn) {
      const whole = wholeOf(value);
      const cut = whole === undefined ? undefined : type.check(BigInt.asUintN(width, whole), warn);
      if (cut !== undefined && BigInt(cut) !== whole) {
        warn(
          `is wider than ${width} bits and is cut to ${formatNumber(cut)}${consequence}. Use ${type.accepts}.`,
          "value-changed",
        );
      }
      return cut;
    },
  };
}

/** The last byte of a title id, which makerom reads as decimal whatever it starts with. */
export function variation(least = 0): ValueType<number> {
  return {
    ...integer(0xff, { least }),
    parse(source, warn) {
      const value = parseInteger(source.replace(/^0+(?=\d)/, ""));
      if (value && /x/i.test(source))
        warn(`is read as ${value}, but as 0 by makerom 0.19. Write it in decimal.`, "hex-variation");
      return value;
    },
  };
}

/** An id of up to `width` bits. */
export function id(width: number): ValueType<bigint> {
  return {
    accepts: `a number of up to ${width} bits`,
    parse: parseInteger,
    check(value) {
      const whole = wholeOf(value);
      return whole !== undefined && whole >> BigInt(width) === 0n ? whole : undefined;
    },
    format: (value) => hex(value, width / 4),
  };
}

export const saveSize: ValueType<number> = {
  ...integer(Number.MAX_SAFE_INTEGER, { unit: 64 * KIB }),
  accepts: "a multiple of 64KB, such as 0KB, 512KB or 1MB",
  parse(source) {
    const [, count, unit] = /^(\d{1,16}) *([KMG])(?:i?B)?$/i.exec(source) ?? [];
    return unit ? Number(count) * KIB ** (1 + "KMG".indexOf(unit.toUpperCase())) : parseInteger(source);
  },
  format: (size) => (size > 0 && size % KIB ** 2 === 0 ? `${size / KIB ** 2}MB` : `${size / KIB}KB`),
};

const address = integer(0xffffffff);

/** `1f000000-1f5fffff`, or one page, in hex. `:r` makes memory read-only. */
export function addressRange({ mayBeReadOnly }: { mayBeReadOnly: boolean }): ValueType<AddressRange> {
  const example = mayBeReadOnly ? "1f000000-1f5fffff, with :r after it if read-only" : "1ff00000-1ff7ffff";
  return {
    accepts: `a range in hex from ...000 to ...fff, such as ${example}`,
    parse(source) {
      const [, start, end, mode] =
        /^(?:0x)?([\da-f]{1,8})(?: ?- ?(?:(?:0x)?([\da-f]{1,8}))?)?(?::(r|rw|w))?$/i.exec(
          source.replace(/\s+/g, " "),
        ) ?? [];
      return (
        start && { start: parseInt(start, 16), end: end && parseInt(end, 16), readOnly: mode?.toLowerCase() === "r" }
      );
    },
    check(value, warn) {
      const given: Partial<Record<keyof AddressRange, unknown>> = value ?? {};
      const start = address.check(given.start, warn);
      if (start === undefined || start % PAGE_SIZE !== 0 || typeof (given.readOnly ?? false) !== "boolean")
        return undefined;
      const end = address.check(given.end ?? start + PAGE_SIZE - 1, warn);
      if (end === undefined || end < start || (end + 1) % PAGE_SIZE !== 0) return undefined;
      if (given.readOnly && !mayBeReadOnly)
        warn("stays writable: only a MemoryMapping can be read-only.", "value-changed");
      const readOnly = mayBeReadOnly && given.readOnly === true;
      return { start, ...(given.end !== undefined && { end }), ...(readOnly && { readOnly }) };
    },
    format({ start, end, readOnly }) {
      const bounds = (end === undefined ? [start] : [start, end]).map((bound) => hex(bound, 8).slice(2));
      return bounds.join("-") + (readOnly ? ":r" : "");
    },
  };
}

/** Bytes in Base64, on any number of lines. */
export function base64(size?: number): ValueType<Uint8Array> {
  return {
    accepts: size === undefined ? "Base64" : `${size} bytes in Base64`,
    parse(source) {
      try {
        return Uint8Array.from(atob(source), (character) => character.charCodeAt(0));
      } catch {
        return undefined;
      }
    },
    check: (value) =>
      value instanceof Uint8Array &&
      value.length > 0 &&
      value.length <= 0x200 &&
      value.length === (size ?? value.length)
        ? value
        : undefined,
    format: (bytes) => btoa(String.fromCharCode(...bytes)),
  };
}
