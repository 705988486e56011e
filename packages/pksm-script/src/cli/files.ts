import { bytesSource, hasMagic, readAll, writeSource, type Source } from "@ctrkit/core";
import { fileSink, fileSource } from "@ctrkit/core/node";
import { buildPatch, MAGIC_TEXT, openPatch, type PatchRecord } from "../patch/format.ts";

/** More than any list, script or save, so that the wrong file fails at once. */
export const MAX_INPUT_SIZE = 32 * 2 ** 20;

export const FORCE_FLAG = { names: ["--force"], help: "Replace an output that exists, whatever it holds." } as const;

export async function readInput(path: string): Promise<Uint8Array> {
  return readAll(await fileSource(path), MAX_INPUT_SIZE);
}

export async function readRecords(path: string): Promise<PatchRecord[]> {
  const patch = await openPatch(bytesSource(await readInput(path), path));
  const records: PatchRecord[] = [];
  for await (const record of patch.records()) records.push(record);
  return records;
}

export function isPatch(file: Source): Promise<boolean> {
  return hasMagic(file, MAGIC_TEXT);
}

/** It takes the place of an earlier script, and of nothing else. */
export async function writeRecords(
  path: string,
  records: readonly PatchRecord[],
  { protect, force }: { protect: readonly string[]; force: true | undefined },
): Promise<void> {
  await writeSource(await fileSink(path, { protect, overwrite: force ?? isPatch }), buildPatch(records));
}
