import { hex } from "@ctrkit/core";
import { formatTitleId, type Exheader } from "@ctrkit/ncch";

/** A field that differs. Values are text, as people write them: `1.2.0`, `0x4000`, `CTR-P-CTAP`. */
export interface FieldChange {
  /** Its name, such as `version` or `exheader.accessControl.services`. */
  readonly field: string;
  /** The index of the content that holds it, unless that is the first. */
  readonly content?: number;
  /** Its old value, if it had one. */
  readonly before?: string;
  /** Its new value, if it has one. */
  readonly after?: string;
  /** For a list, in place of `before` and `after`: the items that are new. */
  readonly added?: readonly string[];
  /** For a list: the items that are gone. */
  readonly removed?: readonly string[];
}

function textOf(value: unknown, inHex = false): string | undefined {
  if (typeof value === "bigint") return formatTitleId(value);
  if (typeof value === "number" && (inHex || value > 0xff)) return hex(value);
  if (Array.isArray(value)) return value.map((item) => textOf(item)).join(", ");
  if (isRecord(value))
    return Object.values(value)
      .map((item) => textOf(item))
      .join(" ");
  return (value as string | number | boolean | undefined)?.toString();
}

function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

/** The leaves in which two trees of plain values differ. `field` is the name of their root, or empty. */
export function compareFields(field: string, one: unknown, other: unknown): FieldChange[] {
  if (isRecord(one) || isRecord(other)) {
    const [a = {}, b = {}] = [one, other] as (Record<string, unknown> | undefined)[];
    return Object.keys({ ...a, ...b }).flatMap((key) => compareFields(field ? `${field}.${key}` : key, a[key], b[key]));
  }
  const inHex = [one, other].some((value) => typeof value === "number" && value > 0xff);
  const before = textOf(one, inHex);
  const after = textOf(other, inHex);
  if (before === after) return [];
  if (Array.isArray(one) && Array.isArray(other)) {
    const old = one.map((item) => textOf(item, true)!);
    const now = other.map((item) => textOf(item, true)!);
    const added = now.filter((item) => !old.includes(item));
    const removed = old.filter((item) => !now.includes(item));
    if (added.length + removed.length > 0) return [{ field, added, removed }];
  }
  return [{ field, before, after }];
}

/** Rights, without the id, which is listed once for the whole title, and without what only says where it is stored. */
export function comparableRights(rights: Exheader["accessControl"]): object {
  return {
    ...rights,
    programId: undefined,
    kernel: { ...rights.kernel, stored: undefined },
    arm9Access: rights.arm9Access.filter((right) => right !== "SdApplication"),
  };
}

/** An exheader without its ids, and without the flags that say how and where it is stored. */
export function comparableExheader(exheader: Exheader): object {
  const hidden = { compressedCode: undefined, sdApplication: undefined, jumpId: undefined };
  return { ...exheader, ...hidden, accessControl: comparableRights(exheader.accessControl) };
}
