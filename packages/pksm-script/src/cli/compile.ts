import { defineCommand, print, report, usageError } from "@ctrkit/cli";
import { counted, within, type Source } from "@ctrkit/core";
import { fileSource } from "@ctrkit/core/node";
import { compileRecord, type RecordArguments } from "../patch/arguments.ts";
import type { PatchRecord } from "../patch/format.ts";
import { FORCE_FLAG, writeRecords } from "./files.ts";
import { overlapWarnings } from "./show.ts";

export const compile = defineCommand({
  name: "compile",
  summary: "Make a patch script, with the arguments of PKSMScript.py.",
  usage: "NAME [-d SUBDIR] -i OFS LEN PLD RPT...",
  operands: [1, 1],
  flags: {
    records: {
      names: ["-i"],
      value: "OFS LEN PLD RPT",
      parse: (...words: string[]) => words as unknown as RecordArguments,
      repeat: true,
      help: "Write RPT copies of the LEN bytes of PLD, from OFS on. Give it once for each record.",
    },
    folder: { names: ["-d"], value: "SUBDIR", help: "Write build/SUBDIR/NAME.pksm instead of NAME.pksm." },
    force: FORCE_FLAG,
  },
  details:
    "Numbers are decimal, or start with 0x, 0o or 0b. PLD is a number of any width, stored little-endian, or a file,\n" +
    "of which the first LEN bytes are taken.",
  async run({ operands: [name], flags }) {
    if (!name) throw usageError("The name is empty. Give the script a name.");
    if (flags.records.length === 0) throw usageError("The script has no record. Add -i OFS LEN PLD RPT.");
    const inputs: string[] = [];
    const openFile = (path: string): Promise<Source> => {
      inputs.push(path);
      return fileSource(path);
    };
    const records: PatchRecord[] = [];
    for (const words of flags.records) {
      records.push(await within(`record ${records.length + 1}`, () => compileRecord(words, { openFile })));
    }
    const path = flags.folder ? `build/${flags.folder.replaceAll("\\", "/")}/${name}.pksm` : `${name}.pksm`;
    await writeRecords(path, records, { protect: inputs, force: flags.force });
    for (const warning of overlapWarnings(records)) report("warning", warning);
    print(`Wrote ${path}: ${counted(records.length, "record")}.`);
  },
});
