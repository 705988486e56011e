// Generation 3 moves its sections with every save, and a patch script has the file's offsets.
import { CtrkitError, equalBytes, hex, type Bytes } from "@ctrkit/core";
import { SECTION_SIZE, type Save } from "@ctrkit/pksm-save";
import { spanOf, type PatchRecord } from "./format.ts";

/** A section's number, its checksum, a magic and the save counter. */
const FOOTER_SIZE = 12;
const FOOTER_AT = SECTION_SIZE - FOOTER_SIZE;

/** A record that writes nothing, and tells which save of Generation 3 a script was made for. */
export function pinOf({ bytes, sections }: Save): PatchRecord<Bytes> {
  const offset = sections[0]! + FOOTER_AT;
  return { offset, payload: bytes.slice(offset, offset + FOOTER_SIZE), repeat: 0 };
}

function isPin({ offset, payload, repeat }: PatchRecord): boolean {
  return repeat === 0 && payload.length === FOOTER_SIZE && offset % SECTION_SIZE === FOOTER_AT;
}

/** Whether some of these bytes of the file lie in the slot that Generation 3 does not load. */
export function isInOlderSlot(save: Save, start: number, length: number): boolean {
  const older = save.volatileRanges().find(({ name }) => name === "older slot");
  return older !== undefined && length > 0 && start < older.offset + older.size && start + length > older.offset;
}

/** Throws if the records show that they were made for a save whose sections lie elsewhere. */
export function checkFit(save: Save, records: readonly PatchRecord[]): void {
  const own = save.generation === 3 ? pinOf(save) : undefined;
  const isForeign = (record: PatchRecord): boolean =>
    isPin(record) && !(record.offset === own?.offset && equalBytes(record.payload, own.payload));
  const index = records.findIndex(
    (record) => isForeign(record) || (own !== undefined && isInOlderSlot(save, record.offset, spanOf(record))),
  );
  const record = records[index];
  if (!record) return;
  const sign = isPin(record) ? "names another save" : `writes into the older slot, at ${hex(record.offset)}`;
  const message =
    `Record ${index + 1} ${sign}. Generation 3 moves its sections with every save, so a patch script fits only the ` +
    "save that it was made from. Use that one, or write a C script.";
  throw new CtrkitError("invalid-input", message, { fields: { record: index, game: save.game } });
}
