import { CtrkitError, formatSize, hex, type Bytes, type WarningOptions } from "@ctrkit/core";
import type { Save } from "@ctrkit/pksm-save";
import { editSave, type EditOptions } from "../signing.ts";
import { describeRange, spanOf, type PatchRecord } from "./format.ts";
import { checkFit } from "./pin.ts";

export interface AppliedRecord {
  /** Where it went in the file. This differs from the record's offset only in Generation 4. */
  readonly fileOffset: number;
  /** The bytes that stood there. Those of Generation 5's album are decrypted. */
  readonly before: Bytes;
  readonly after: Bytes;
}

/** `applyPatch` warns of each record that writes where no checksum reaches, which the game may ignore. */
export type ApplyPatchOptions = EditOptions & WarningOptions;

/** A hundred times over the largest save. */
const MAX_TOTAL_SPAN = 128 * 2 ** 20;

function checkBounds(save: Save, records: readonly PatchRecord[]): void {
  let total = 0;
  for (const [index, record] of records.entries()) {
    const start = save.fileOffset(record.offset);
    const span = spanOf(record);
    if (span > 0 && start + span > save.size) {
      throw new CtrkitError(
        "invalid-input",
        `Record ${index + 1} writes ${describeRange(start, span)}, outside the ${hex(save.size)} bytes of this save ` +
          `of ${save.title}. Is the script for another game?`,
        { fields: { record: index, fileOffset: start, size: span, game: save.game } },
      );
    }
    total += span;
  }
  if (total <= MAX_TOTAL_SPAN) return;
  throw new CtrkitError("limit", `The records write ${formatSize(total)}. The most is ${formatSize(MAX_TOTAL_SPAN)}.`);
}

function expand(record: PatchRecord): Bytes {
  const data = new Uint8Array(spanOf(record));
  if (data.length > 0) data.set(record.payload);
  for (let done = record.payload.length; done < data.length; done *= 2) data.copyWithin(done, 0, done);
  return data;
}

function warnOfUnprotected(save: Save, applied: readonly AppliedRecord[], options: WarningOptions): void {
  const covered = new Uint8Array(save.size);
  for (const { offset, size } of save.checksummedRanges()) covered.fill(1, offset, offset + size);
  for (const [index, { fileOffset, after }] of applied.entries()) {
    const outside = covered.subarray(fileOffset, fileOffset + after.length).indexOf(0);
    if (outside < 0) continue;
    options.onWarning?.({
      code: "outside-blocks",
      fields: { record: index, fileOffset: fileOffset + outside },
      message:
        `Record ${index + 1} writes outside the save's active, checksummed blocks, first at ` +
        `${hex(fileOffset + outside)}. The game may ignore those bytes.`,
    });
  }
}

/** Writes records into a save as PKSM does, with Generation 5's album decrypted, then re-signs it. If it throws, the save is unchanged. */
export function applyPatch(
  save: Save,
  records: readonly PatchRecord[],
  options: ApplyPatchOptions = {},
): AppliedRecord[] {
  checkFit(save, records);
  checkBounds(save, records);
  const applied = editSave(save, options, () =>
    records.map((record) => {
      const fileOffset = save.fileOffset(record.offset);
      const after = expand(record);
      const before = save.bytes.slice(fileOffset, fileOffset + after.length);
      if (after.length > 0) save.bytes.set(after, fileOffset);
      return { fileOffset, before, after };
    }),
  );
  warnOfUnprotected(save, applied, options);
  return applied;
}
