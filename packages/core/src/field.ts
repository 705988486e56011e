import { checkArgument } from "./arguments.ts";
import { hex, type Bytes } from "./bytes.ts";
import { CtrkitError } from "./error.ts";
import { listChoices } from "./text.ts";

/** How one value of a header is stored. `label` names it in errors. */
export interface Field<T> {
  /** Bytes taken. */
  readonly size: number;
  get(view: DataView, offset: number, label: string): T;
  /** Stores `value` at `offset`, or throws if it does not fit. */
  set(view: DataView, offset: number, value: T, label: string): void;
  /** What `encode` stores when given no value. Without it, the bytes stay zero. */
  readonly fallback?: T;
}

function checkUnsigned(value: number | bigint, most: number | bigint, label: string): void {
  checkArgument(value, typeof most === "bigint" ? "bigint" : "number", label);
  if ((typeof value === "bigint" || Number.isInteger(value)) && value >= 0 && value <= most) return;
  throw new CtrkitError("invalid-input", `${label} cannot be ${value}. Use a whole number from 0 to ${hex(most)}.`);
}

function unsigned(bits: 8 | 16 | 32, littleEndian: boolean): Field<number> {
  const getter = `getUint${bits}` as const;
  const setter = `setUint${bits}` as const;
  return {
    size: bits / 8,
    get: (view, offset) => view[getter](offset, littleEndian),
    set(view, offset, value, label) {
      checkUnsigned(value, 2 ** bits - 1, label);
      view[setter](offset, value, littleEndian);
    },
  };
}

function id64(littleEndian: boolean): Field<bigint> {
  return {
    size: 8,
    get: (view, offset) => view.getBigUint64(offset, littleEndian),
    set(view, offset, value, label) {
      checkUnsigned(value, 2n ** 64n - 1n, label);
      view.setBigUint64(offset, value, littleEndian);
    },
  };
}

function size64(littleEndian: boolean): Field<number> {
  const [low, high] = littleEndian ? [0, 4] : [4, 0];
  return {
    size: 8,
    get(view, offset, label) {
      const value = view.getUint32(offset + high, littleEndian) * 2 ** 32 + view.getUint32(offset + low, littleEndian);
      if (Number.isSafeInteger(value)) return value;
      throw new CtrkitError("malformed", `${label} is ${hex(value)}, which no file can be. The file is damaged.`);
    },
    set(view, offset, value, label) {
      checkUnsigned(value, Number.MAX_SAFE_INTEGER, label);
      view.setUint32(offset + low, value % 2 ** 32, littleEndian);
      view.setUint32(offset + high, Math.floor(value / 2 ** 32), littleEndian);
    },
  };
}

export const u8: Field<number> = unsigned(8, true);
export const u16le: Field<number> = unsigned(16, true);
export const u16be: Field<number> = unsigned(16, false);
export const u32le: Field<number> = unsigned(32, true);
export const u32be: Field<number> = unsigned(32, false);
/** A 64-bit id, little-endian. */
export const u64le: Field<bigint> = id64(true);
/** A 64-bit id, big-endian. */
export const u64be: Field<bigint> = id64(false);
/** A 64-bit size or offset as a `number`, little-endian. */
export const size64le: Field<number> = size64(true);
/** A 64-bit size or offset as a `number`, big-endian. */
export const size64be: Field<number> = size64(false);

function bytesAt(view: DataView, offset: number, size: number): Uint8Array {
  return new Uint8Array(view.buffer, view.byteOffset + offset, size);
}

/** Exactly `size` bytes. Reading copies them. */
export function bytes(size: number): Field<Bytes> {
  return {
    size,
    get: (view, offset) => bytesAt(view, offset, size).slice(),
    set(view, offset, value, label) {
      checkArgument(value, "bytes", label);
      if (value.length !== size) {
        throw new CtrkitError("invalid-input", `${label} takes ${size} bytes, not ${value.length}.`);
      }
      bytesAt(view, offset, size).set(value);
    },
  };
}

/** Up to `size` characters of one byte each, padded with zeros. Bytes above 127 read as Latin-1. */
export function ascii(size: number): Field<string> {
  return {
    size,
    get(view, offset) {
      let text = "";
      for (let i = 0, byte; i < size && (byte = view.getUint8(offset + i)); i++) text += String.fromCharCode(byte);
      return text;
    },
    set(view, offset, value, label) {
      checkArgument(value, "string", label);
      if (value.length > size || /[\u0100-\uffff]/.test(value)) {
        throw new CtrkitError("invalid-input", `${label} cannot be "${value}". Use at most ${size} ASCII characters.`);
      }
      const stored = bytesAt(view, offset, size).fill(0);
      for (let i = 0; i < value.length; i++) stored[i] = value.charCodeAt(i);
    },
  };
}

/** Fixed text that marks a format. It is checked on reading and written without being given. */
export function magic(expected: string): Field<string> {
  const text = ascii(expected.length);
  return {
    ...text,
    fallback: expected,
    get(view, offset, label) {
      if (text.get(view, offset, label) === expected) return expected;
      throw new CtrkitError(
        "malformed",
        `${label} is not "${expected}". This is another kind of file, or it is damaged.`,
      );
    },
  };
}

/** `count` values one after another. When fewer are written, the rest stay as they are. */
export function array<T>(element: Field<T>, count: number): Field<T[]> {
  return {
    size: element.size * count,
    get(view, offset, label) {
      const values = [];
      for (let i = 0; i < count; i++) values.push(element.get(view, offset + i * element.size, label));
      return values;
    },
    set(view, offset, values, label) {
      checkArgument(values, "list", label);
      if (values.length > count) {
        throw new CtrkitError("invalid-input", `${label} has ${values.length} entries. Use at most ${count}.`);
      }
      values.forEach((value, i) => element.set(view, offset + i * element.size, value, label));
    },
  };
}

/** A number that stands for a name. A value that has no name stays a number. */
export function named<const Name extends string>(
  field: Field<number>,
  values: Record<Name, number>,
): Field<Name | number> {
  const names = new Map(Object.entries<number>(values).map(([name, value]) => [value, name as Name]));
  return {
    size: field.size,
    get(view, offset, label) {
      const value = field.get(view, offset, label);
      return names.get(value) ?? value;
    },
    set(view, offset, value, label) {
      if (typeof value === "string" && !Object.hasOwn(values, value)) {
        throw new CtrkitError("invalid-input", `${label} cannot be ${value}. Use ${listChoices(Object.keys(values))}.`);
      }
      field.set(view, offset, typeof value === "string" ? values[value] : value, label);
    },
  };
}

/** One bit of a byte, as a boolean. Several may share a byte. */
export function flag(bit: number): Field<boolean> {
  const field = bits(bit, 1);
  return {
    size: 1,
    get: (view, offset, label) => field.get(view, offset, label) === 1,
    set: (view, offset, value, label) => field.set(view, offset, Number(value), label),
  };
}

/** `width` bits of a byte, from bit `lowest` up. Several may share a byte. */
export function bits(lowest: number, width: number): Field<number> {
  const mask = 2 ** width - 1;
  return {
    size: 1,
    get: (view, offset) => (view.getUint8(offset) >> lowest) & mask,
    set(view, offset, value, label) {
      checkUnsigned(value, mask, label);
      view.setUint8(offset, (view.getUint8(offset) & ~(mask << lowest)) | (value << lowest));
    },
  };
}
