import { defineCommand, formatColumns, print, report } from "@ctrkit/cli";
import { counted, hex, within } from "@ctrkit/core";
import { describeChanges, openAnySave, type Save } from "@ctrkit/pksm-save";
import { applyPatch, type AppliedRecord } from "../patch/apply.ts";
import { spanOf, type PatchRecord } from "../patch/format.ts";
import { reportWarning } from "./advice.ts";
import { changeLine, coveredBy, describeSection, isOfPokemon } from "./changes.ts";
import { readRecords } from "./files.ts";
import { checkGame } from "./game-folder.ts";
import { loadSave, OUTPUT_FLAGS, prepareOutput, SCRIPT_FLAGS } from "./saves.ts";
import { describeBytes, noteAlbum, overlapWarnings } from "./show.ts";

/** Shows the first number that changes, or the first bytes that do if the payload is longer than a number. */
function describeChange(
  save: Save,
  { offset, payload }: PatchRecord,
  { fileOffset, before, after }: AppliedRecord,
): string[] {
  const changed = after.reduce((count, byte, at) => count + Number(byte !== before[at]), 0);
  const first = changed === 0 ? 0 : after.findIndex((byte, at) => byte !== before[at]);
  const isNumber = payload.length <= 8;
  const start = isNumber && first > 0 ? first - (first % payload.length) : first;
  const shown = (data: Uint8Array): string =>
    describeBytes(data.subarray(start, isNumber ? start + payload.length : undefined));
  const place =
    hex(offset + start) +
    (fileOffset === offset ? describeSection(save, offset + start) : ` (file ${hex(fileOffset + start)})`);
  return [place, shown(before), changed === 0 ? "the same" : shown(after), `${changed} of ${after.length}`];
}

export const apply = defineCommand({
  name: "apply",
  summary: "Apply a patch script to a save as PKSM does, and re-sign it.",
  usage: "SCRIPT SAVE (-o OUT | --in-place | --dry-run)",
  operands: [2, 2],
  flags: {
    ...OUTPUT_FLAGS,
    dryRun: { names: ["--dry-run"], help: "Show what would change, and write nothing." },
    ...SCRIPT_FLAGS,
  },
  async run({ operands, flags }) {
    const [script, path] = operands as [string, string];
    const records = await readRecords(script);
    const input = await loadSave(path);
    const { save } = input;
    const write = await prepareOutput(input, flags, [script]);
    if (!flags.anyGame) checkGame(script, save);
    for (const message of overlapWarnings(records)) report("warning", `${script}: ${message}`);
    const before = openAnySave(save.bytes);
    const options = { keepDamaged: flags.keepDamaged, onWarning: reportWarning };
    const applied = await within(input.path, () => applyPatch(save, records, options));
    const outcome = await write();
    const changes = describeChanges(before, save);
    const isEncrypted = coveredBy(changes.filter(isOfPokemon));
    const rows = records.flatMap((record, index) =>
      spanOf(record) === 0 || isEncrypted(record.offset, spanOf(record))
        ? []
        : [[String(index + 1), ...describeChange(save, record, applied[index]!)]],
    );
    if (rows.length > 0) print(formatColumns([["Record", "Offset", "Before", "After", "Bytes changed"], ...rows]));
    for (const change of changes) print(changeLine(change));
    if (save.generation === 5) noteAlbum(records);
    print(`Applied ${counted(records.length, "record")} to a save of ${save.title}. ${outcome}`);
  },
});
