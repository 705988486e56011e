import { array, CtrkitError, listChoices, type Field } from "@ctrkit/core";

function codeOf<Name extends string>(names: readonly Name[], value: Name | number, label: string): number {
  if (typeof value === "number") return value;
  if (names.includes(value)) return names.indexOf(value);
  throw new CtrkitError("invalid-input", `${label} cannot be ${value}. Use ${listChoices(names)}.`);
}

/** The set bits of `size` bytes, each as the name at its index, or else as that index. */
export function namedBits<Name extends string>(size: number, names: readonly Name[]): Field<(Name | number)[]> {
  return {
    size,
    get(view, offset) {
      const values = [];
      for (let bit = 0; bit < size * 8; bit++)
        if ((view.getUint8(offset + (bit >> 3)) >> (bit & 7)) & 1) values.push(names[bit] ?? bit);
      return values;
    },
    set(view, offset, values, label) {
      for (const value of values) {
        const bit = checkedWhole(codeOf(names, value, label), size * 8 - 1, label);
        view.setUint8(offset + (bit >> 3), view.getUint8(offset + (bit >> 3)) | (1 << (bit & 7)));
      }
    },
  };
}

/** Up to `count` values, without the unused slots at the end. */
export function slots<T>(element: Field<T>, count: number): Field<T[]> {
  const all = array(element, count);
  return {
    ...all,
    get(view, offset, label) {
      const values = all.get(view, offset, label);
      return values.slice(0, values.findLastIndex(Boolean) + 1);
    },
  };
}

/** `value`, if it is a whole number from 0 to `most`. */
export function checkedWhole(value: number, most: number, label: string): number {
  if (Number.isInteger(value) && value >= 0 && value <= most) return value;
  throw new CtrkitError("invalid-input", `${label} cannot be ${value}. Use a whole number from 0 to ${most}.`);
}
