import { bytesSource, concatSource, CtrkitError, hex, readBytes, sliceSource, type Source } from "@ctrkit/core";
import { copyBytes } from "./copies.ts";
import { PatchReader } from "./reader.ts";

/** "EOF" in place of an offset. */
export const END = 0x454f46;
/** Sixteen times all that offsets reach. Eight bytes of a patch can ask for 64 KiB of work. */
const MOST_WRITTEN = 2 ** 28;

export interface IpsOptions {
  /**
   * Apply it as Luma3DS and Azahar do, which never change the size: a record past the end is an error, and whatever
   * follows `EOF` is ignored.
   */
  fixedSize?: boolean;
}

/** What an IPS patch made. */
export interface IpsResult {
  readonly patched: Source;
  /** Whether the records are out of order, or lie past the size that the patch cuts to. GodMode9 fails on those. */
  readonly scrambled: boolean;
}

/** Applies an IPS patch, which errors call `name`. Later records win. Nothing shows that it is for another file. */
export async function applyIps(
  patch: Uint8Array,
  name: string,
  original: Source,
  { fixedSize = false }: IpsOptions = {},
): Promise<IpsResult> {
  let reach = 0;
  let written = 0;
  let previous = 0;
  let scrambled = false;
  const reader = new PatchReader(patch, name);
  forEachRecord(reader, (offset, length) => {
    if (length === 0 && !fixedSize) throw reader.damaged("the patch has an empty record");
    if ((written += length) > MOST_WRITTEN) throw reader.damaged("the patch is damaged: its records overlap endlessly");
    scrambled ||= offset < previous;
    previous = offset;
    reach = Math.max(reach, offset + length);
  });
  if (fixedSize && reach > original.size) {
    throw new CtrkitError(
      "invalid-input",
      `${name}: it writes up to ${hex(reach)}, but ${original.name ?? "the original"} ends at ${hex(original.size)}.`,
      { remedy: "other-revision", fields: { patch: name, reach, size: original.size } },
    );
  }
  const cut = reader.left === 3 && !fixedSize ? reader.bigEndian(3) : Infinity;
  if (reader.left > 0 && !fixedSize) throw reader.damaged("the patch goes on after its end");

  // Offsets have 24 bits, so all that can change fits in memory.
  const head = new Uint8Array(reach);
  const covered = Math.min(reach, original.size);
  head.set(await readBytes(original, 0, covered));
  forEachRecord(new PatchReader(patch, name), (offset, length, start, isRun) => {
    if (isRun) head.fill(patch[start]!, offset, offset + length);
    else copyBytes(patch, start, head, offset, length);
  });
  const whole = concatSource([bytesSource(head), sliceSource(original, covered, original.size - covered)]);
  return { patched: sliceSource(whole, 0, Math.min(whole.size, cut)), scrambled: scrambled || reach > cut };
}

/** Keeps no list, since a patch of a few MiB can hold millions. */
function forEachRecord(
  reader: PatchReader,
  visit: (offset: number, length: number, start: number, isRun: boolean) => void,
): void {
  reader.expect("PATCH", "IPS");
  for (let offset; (offset = reader.bigEndian(3)) !== END;) {
    const stored = reader.bigEndian(2);
    const length = stored || reader.bigEndian(2);
    visit(offset, length, reader.skip(stored || 1), stored === 0);
  }
}
