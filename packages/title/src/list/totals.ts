import type { FileEntry, Source } from "@ctrkit/core";
import { openExeFs } from "@ctrkit/exefs";
import { openRomFs } from "@ctrkit/romfs";
import type { ContentInfo, RomFsTotals } from "../info.ts";

export function totalsOf(files: readonly FileEntry[], folders: readonly string[]): RomFsTotals {
  return { files: files.length, folders: folders.length, size: files.reduce((sum, { data }) => sum + data.size, 0) };
}

export async function romFsTotals(source: Source): Promise<RomFsTotals> {
  const romfs = await openRomFs(source, { keepDamaged: true });
  return totalsOf(romfs.files(), romfs.folders());
}

export async function exeFsFiles(source: Source): Promise<ContentInfo["exefs"]> {
  return (await openExeFs(source)).files().map(({ path, data }) => ({ name: path, size: data.size }));
}
