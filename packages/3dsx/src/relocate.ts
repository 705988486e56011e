import { hex, viewOf } from "@ctrkit/core";
import { PAGE_SIZE } from "@ctrkit/core/utils";
import { CODE_ADDRESS, damaged, type Segment } from "./header.ts";

/** Gives a word's new value from the address that it points to and its own. */
type Rule = (target: number, own: number) => number;

const absolute: Rule = (target) => target;
const relative: Rule = (target, own) => target - own;
/** For exception tables, which keep bit 31 for themselves. */
const relative31: Rule = (target, own) => (target - own) & 0x7fffffff;

/** By table, and then by the subtype in a word's top 4 bits. Loaders skip any further table. */
export const RULES: readonly (readonly Rule[])[] = [[absolute], [relative, relative31]];

/** Applies one table to a segment of `code`. Each entry has a number of words to skip, and of words to patch. */
export function relocate(code: Uint8Array, segment: Segment, table: Uint8Array, rules: readonly Rule[]): void {
  const words = viewOf(code);
  const entries = viewOf(table);
  let at = segment.address - CODE_ADDRESS;
  // Loaders stop here without an error.
  const end = at + segment.pages * PAGE_SIZE;
  for (let entry = 0; entry < table.length && at < end; entry += 4) {
    at += 4 * entries.getUint16(entry, true);
    for (let left = entries.getUint16(entry + 2, true); left > 0 && at < end; left--, at += 4) {
      const word = words.getUint32(at, true);
      const rule = rules[word >>> 28];
      if (!rule) throw damaged(`the word at ${hex(CODE_ADDRESS + at)} has the unknown relocation type ${word >>> 28}`);
      words.setUint32(at, rule(CODE_ADDRESS + (word & 0x0fffffff), CODE_ADDRESS + at), true);
    }
  }
}
