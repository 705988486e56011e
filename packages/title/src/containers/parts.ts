// The files that hold no title.
import { CtrkitError } from "@ctrkit/core";
import { isExeFs, unpackIfPacked, verifyExeFs } from "@ctrkit/exefs";
import { romFsKind, verifyRomFs } from "@ctrkit/romfs";
import { isDiff, isSave, openDiff, openSave, verifyDiff, verifySave } from "@ctrkit/savedata";
import { exeFsFiles, romFsTotals, totalsOf } from "../list/totals.ts";
import type { Format } from "./format.ts";

function refuse(what: string): () => never {
  return () => {
    throw new CtrkitError("invalid-input", `this is ${what}. Name a CIA, card image or NCCH.`);
  };
}

export const ROMFS: Format = {
  format: "romfs",
  label: "RomFS",
  noun: "a RomFS",
  detect: async (source) => (await romFsKind(source)) !== undefined,
  verify: verifyRomFs,
  describe: async (source) => ({ romfs: await romFsTotals(source) }),
  list: (source, lister) => lister.romFs("", source),
  open: refuse("a RomFS, which is only a part of a title"),
};

export const EXEFS: Format = {
  format: "exefs",
  label: "ExeFS",
  noun: "an ExeFS",
  detect: isExeFs,
  verify: verifyExeFs,
  describe: async (source) => ({ exefs: await exeFsFiles(source) }),
  list: (source, lister) => lister.exeFs("", source, async (code) => (await unpackIfPacked(code)) ?? code),
  open: refuse("an ExeFS, which is only a part of a title"),
};

export const SAVE: Format = {
  format: "save",
  label: "Save (DISA)",
  noun: "a save",
  detect: isSave,
  verify: verifySave,
  async describe(source) {
    const save = await openSave(source);
    return { save: { ...totalsOf(save.files, save.folders), ...save.format } };
  },
  list: async (source, lister) => lister.tree("", await openSave(source, lister.reading)),
  open: refuse("save data, and no title"),
};

export const DIFF: Format = {
  format: "diff",
  label: "Extdata file or database (DIFF)",
  noun: "an extdata file",
  detect: isDiff,
  verify: verifyDiff,
  async describe(source) {
    const { uniqueId, data } = await openDiff(source);
    return { diff: { uniqueId, size: data.size } };
  },
  list: (source, lister) => lister.file("/content.bin", async () => (await openDiff(source, lister.reading)).data),
  open: refuse("save data, and no title"),
};
