import { defineCommand, formatColumns, print, printJson, usageError } from "@ctrkit/cli";
import { counted, hex, toHex, viewOf } from "@ctrkit/core";
import { describeChanges, type Save, type SaveChange } from "@ctrkit/pksm-save";
import { diffSaves, patchBetween, type SaveDifference } from "../patch/diff.ts";
import { reportWarning } from "./advice.ts";
import { changeLine, coveredBy, describeSection, isOfPokemon } from "./changes.ts";
import { FORCE_FLAG, writeRecords } from "./files.ts";
import { loadSave, type SaveOnDisk } from "./saves.ts";
import { describeBytes } from "./show.ts";

/** Money that grows by 1 changes one byte, but the author is looking for the whole sum. */
function enclosingNumber({ offset, values }: SaveDifference, images: readonly Uint8Array[]): string {
  const start = offset - (offset % 4);
  const { length } = values[0]!;
  if (length >= 4 || offset + length > start + 4) return "";
  return `${hex(start)}: ${images.map((image) => viewOf(image).getUint32(start, true)).join(" -> ")}`;
}

function printDifferences(
  differences: readonly SaveDifference[],
  changes: readonly SaveChange[],
  saves: readonly Save[],
): void {
  const isEncrypted = coveredBy(changes.filter(isOfPokemon));
  const readable = differences.filter(({ offset, values }) => !isEncrypted(offset, values[0]!.length));
  const images = saves.map((save) => save.activeBytes(saves[0]));
  const rows = readable.map((difference) => [
    hex(difference.offset) + describeSection(saves[0]!, difference.offset),
    String(difference.values[0]!.length),
    ...difference.values.map(describeBytes),
    enclosingNumber(difference, images),
  ]);
  const heading = ["Offset", "Length", ...saves.map((_, index) => `Save ${index + 1}`), "As part of a 32-bit number"];
  if (rows.length > 0) print(formatColumns([heading, ...rows]));
  const steps = saves.length > 2 ? " in every step" : "";
  print(`${counted(rows.length, "range")} changed${steps}, apart from Pokémon, checksums, counters and play time.`);
  if (changes.length > 0) print(`\nFrom the first save to the last:\n${changes.map(changeLine).join("\n")}`);
}

export const diff = defineCommand({
  name: "diff",
  summary: "Find the offsets that change from each save to the next.",
  usage: "SAVE SAVE... [-o SCRIPT [--exact]] [--json]",
  operands: [2, Infinity],
  flags: {
    output: {
      names: ["-o", "--output"],
      value: "SCRIPT",
      help: "Write a patch script that makes the same change to any save of the game. It leaves Pokémon alone.",
    },
    exact: {
      names: ["--exact"],
      help: "Make the script turn the first save into the last, with its Pokémon. It is not for other saves.",
    },
    force: FORCE_FLAG,
    json: {
      names: ["--json"],
      help: "Print ranges (offset, in Generation 3 section, length, and values in hex) and changes (part, place, description).",
    },
  },
  details:
    "Offsets are those of scripts: in Generation 4 relative to the active block, and in Generation 3 the first file's.\n" +
    "Generation 5's Mystery Gift album is compared decrypted. Checksums, counters and play time are left out. The\n" +
    "script goes by the differences between the first save and the last.",
  async run({ operands, flags: { output, exact, force, json } }) {
    if (exact && output === undefined) throw usageError("--exact needs -o SCRIPT.");
    const inputs: SaveOnDisk[] = [];
    for (const path of operands) inputs.push(await loadSave(path));
    const saves = inputs.map(({ save }) => save);
    const differences = diffSaves(saves);
    const changes = describeChanges(saves[0]!, saves.at(-1)!).filter(({ part }) => part !== "time");
    const records =
      output === undefined ? [] : patchBetween(saves[0]!, saves.at(-1)!, { exact, onWarning: reportWarning });
    if (output !== undefined) await writeRecords(output, records, { protect: inputs.map(({ path }) => path), force });
    if (json) {
      const ranges = differences.map(({ offset, section, values }) => ({
        offset,
        section,
        length: values[0]!.length,
        values: values.map(toHex),
      }));
      return printJson({
        ranges,
        changes: changes.map(({ part, place, description }) => ({ part, place, description })),
      });
    }
    printDifferences(differences, changes, saves);
    if (output !== undefined) print(`Wrote ${output}: ${counted(records.length, "record")}.`);
  },
});
