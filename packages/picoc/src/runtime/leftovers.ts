import type { Block } from "./block.ts";
import type { Execution } from "./execution.ts";

// Three things give a zero here and leave the old byte in PKSM's picoC: malloc, an initialiser that runs again, and the
// end of sprintf. That does harm only when such a zero is what ends a string. So a block notes those bytes, a store
// clears its notes, and reading a string looks at the note of its terminator.

/** malloc's memory, or an array's after its initial string, where picoC copies on. Only a terminator that sprintf leaves to it is reported, as other uses are wrong in any C. */
const UNKNOWN = -1;
/** Larger blocks are hardly text, and their notes would take much memory. */
const MAX_NOTED_SIZE = 65536;

/** A note is 0, `UNKNOWN`, or one more than the site to blame. */
function notesOf(block: Block): Int32Array | undefined {
  return block.size <= MAX_NOTED_SIZE ? (block.leftovers ??= new Int32Array(block.size)) : undefined;
}

export function noteUnknown(block: Block): void {
  notesOf(block)?.fill(UNKNOWN);
}

/** Call before a variable is cleared for its initialiser. picoC sets only the elements that are listed. */
export function oldTextOf(block: Block, site: number): Int32Array | undefined {
  const { bytes, start, size, leftovers } = block;
  if (size > MAX_NOTED_SIZE) return undefined;
  const old = bytes.subarray(start, start + size);
  if (!leftovers && old.every((byte) => byte === 0)) return undefined;
  return Int32Array.from(old, (byte, at) => (byte !== 0 || leftovers?.[at] ? site + 1 : 0));
}

/** Whether picoC would find something other than a zero at this offset. */
export function holdsLeftover(block: Block, offset: number): boolean {
  return block.bytes[block.start + offset] !== 0 || Boolean(block.leftovers?.[offset]);
}

export function noteLeftover(block: Block, offset: number, site: number): void {
  notesOf(block)?.fill(site + 1, offset, offset + 1);
}

export function checkTerminator(execution: Execution, { leftovers, origin }: Block, offset: number): void {
  const note = leftovers?.[offset] ?? 0;
  if (note <= 0) return;
  execution.warn(
    note - 1,
    "missing-terminator",
    `picoC leaves this text without a terminator, so the old bytes of ${origin.name} follow it. Its sprintf ends ` +
      "a text only after a final conversion, and = {0} clears an array only the first time. Use snprintf or memset.",
  );
}
