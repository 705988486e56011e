import { existsSync } from "node:fs";
import { report, usageError, type FlagValues } from "@ctrkit/cli";
import { bytesSource, equalBytes, listChoices, within, writeSource } from "@ctrkit/core";
import { fileSink } from "@ctrkit/core/node";
import { openSave, verifySave, type Save } from "@ctrkit/pksm-save";
import { readInput } from "./files.ts";

export const OUTPUT_FLAGS = {
  output: { names: ["-o", "--output"], value: "OUT", help: "Where the new save goes." },
  inPlace: { names: ["--in-place"], help: "Replace SAVE, and keep the old one as SAVE.bak (or .bak2, and so on)." },
} as const;

export async function loadSave(path: string): Promise<Save> {
  const data = await readInput(path);
  return within(path, () => openSave(data));
}

/** Re-signing hides damage for good, so the user should hear of it first. */
export function warnIfDamaged(save: Save, path: string): void {
  const [finding] = verifySave(save);
  if (finding) report("warning", `${path}: its checksums were wrong already (${finding.part.join(", ")}).`);
}

function freeBackupName(path: string): string {
  for (let number = 1; ; number++) {
    const name = `${path}.bak${number === 1 ? "" : number}`;
    if (!existsSync(name)) return name;
  }
}

/** Checks the output before any work is done. The result writes the save as it then is, and says what it did. */
export async function prepareOutput(
  save: Save,
  path: string,
  flags: FlagValues<typeof OUTPUT_FLAGS> & { dryRun?: true },
  otherInputs: readonly string[] = [],
): Promise<() => Promise<string>> {
  const { output, inPlace, dryRun } = flags;
  const ways = ["-o OUT", "--in-place", ...("dryRun" in flags ? ["--dry-run"] : [])];
  if (output !== undefined && inPlace) throw usageError("-o and --in-place contradict each other. Give one of them.");
  if (dryRun) return () => Promise.resolve("Dry run: nothing was written.");
  if (!output && !inPlace) throw usageError(`The output is missing. Add ${listChoices(ways)}.`);
  const original = save.bytes.slice();
  const sink = await fileSink(output ?? path, { protect: inPlace ? otherInputs : [path, ...otherInputs] });
  return async () => {
    if (!inPlace) {
      await writeSource(sink, bytesSource(save.bytes));
      return `Wrote ${output}.`;
    }
    if (equalBytes(original, save.bytes)) return `${path} stays as it is.`;
    const backup = freeBackupName(path);
    await writeSource(await fileSink(backup, { overwrite: false }), bytesSource(original));
    await writeSource(sink, bytesSource(save.bytes));
    return `Wrote ${path}. The old save is ${backup}.`;
  };
}
