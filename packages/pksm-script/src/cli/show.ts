import { basename } from "node:path";
import { defineCommand, formatColumns, print, printJson, report } from "@ctrkit/cli";
import { hex, toHex } from "@ctrkit/core";
import { ALBUM_RANGE } from "@ctrkit/pksm-save";
import { decompileRecord, formatInteger } from "../patch/arguments.ts";
import { describeRange, spanOf, type PatchRecord } from "../patch/format.ts";
import { findOverlaps } from "../patch/overlaps.ts";
import { readRecords } from "./files.ts";
import { gameFolderOf } from "./game-folder.ts";

const PREVIEW_SIZE = 8;

/** Those who compare a script with a hex editor's view of the save would not find its bytes there. */
export function noteAlbum(records: readonly PatchRecord[]): void {
  const { start, end } = ALBUM_RANGE;
  if (!records.some((record) => record.offset < end && record.offset + spanOf(record) > start)) return;
  const range = describeRange(start, end - start);
  report(
    "note",
    `In Generation 5, ${range} is the Mystery Gift album. Scripts see it decrypted, and the file holds it encrypted.`,
  );
}

/** Bytes for a table, with the number that they hold if they are few enough to be one. */
export function describeBytes(data: Uint8Array): string {
  const preview = toHex(data.subarray(0, PREVIEW_SIZE)).replace(/..(?!$)/g, "$& ");
  if (data.length > PREVIEW_SIZE) return `${preview} ...`;
  return data.length > 0 && data.length <= 4 ? `${preview} (${formatInteger(data)})` : preview;
}

export function overlapWarnings(records: readonly PatchRecord[]): string[] {
  return findOverlaps(records).map(
    ({ records: [earlier, later], offset, length }) =>
      `Records ${earlier + 1} and ${later + 1} overlap at ${describeRange(offset, length)}. Record ${later + 1} wins there.`,
  );
}

/** Double quotes mean the same in sh, cmd and PowerShell, so they serve wherever they can. */
function quoted(word: string): string {
  if (/^[\w./-]+$/.test(word)) return word;
  return /["$`\\!]/.test(word) ? `'${word.replaceAll("'", "'\\''")}'` : `"${word}"`;
}

export const show = defineCommand({
  name: "show",
  summary: "List a patch script's records, and arguments that compile back to the same bytes.",
  usage: "SCRIPT [--json]",
  operands: [1, 1],
  flags: {
    json: {
      names: ["--json"],
      help: "Print records (offset, length, payload in hex, repeat), arguments and warnings.",
    },
  },
  async run({ operands, flags }) {
    const path = operands[0]!;
    const records = await readRecords(path);
    const name = basename(path).replace(/(?<=.)\.pksm$/i, "");
    const words = [
      name.startsWith("-") ? `./${name}` : name,
      ...records.flatMap((record) => ["-i", ...decompileRecord(record)]),
    ];
    const warnings = overlapWarnings(records);
    for (const warning of warnings) report("warning", `${path}: ${warning}`);
    if (/^(bw|b2w2|)$/i.test(gameFolderOf(path) ?? "")) noteAlbum(records);
    if (flags.json) {
      const rows = records.map(({ offset, payload, repeat }) => ({
        offset,
        length: payload.length,
        payload: toHex(payload),
        repeat,
      }));
      return printJson({ records: rows, arguments: words, warnings });
    }
    if (records.length === 0) return print("The script has no records.");
    const rows = records.map((record, index) => [
      String(index + 1),
      hex(record.offset),
      String(record.payload.length),
      String(record.repeat),
      spanOf(record) === 0 ? "nothing" : describeRange(record.offset, spanOf(record)),
      describeBytes(record.payload),
    ]);
    print(formatColumns([["Record", "Offset", "Length", "Repeat", "Writes", "Payload"], ...rows]));
    print(`\npksm-script compile ${words.map(quoted).join(" ")}`);
  },
});
