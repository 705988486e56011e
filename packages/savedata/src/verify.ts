import { forEachChunk, verifyPart, type FileEntry, type Finding, type Source, type TaskOptions } from "@ctrkit/core";
import { checkArgument } from "@ctrkit/core/utils";
import { openDiff } from "./container.ts";
import { openSave, readExtdata } from "./open.ts";

/** Reading is what checks the hashes. */
async function readThrough(data: Source, options: TaskOptions): Promise<Finding[]> {
  await forEachChunk(data, () => undefined, { ...options, stage: "Verifying" });
  return [];
}

async function verifyFiles(files: readonly FileEntry[], { signal, onProgress }: TaskOptions): Promise<Finding[]> {
  const total = files.reduce((sum, { data }) => sum + data.size, 0);
  const findings: Finding[] = [];
  let done = 0;
  for (const { path, data } of files) {
    findings.push(...(await verifyPart(path, () => readThrough(data, { signal }))));
    onProgress?.({ stage: "Verifying", done: (done += data.size), total });
  }
  return findings;
}

/** Checks a decrypted save: a finding for each damaged file, or one for damaged tables. */
export function verifySave(file: Source, options: TaskOptions = {}): Promise<Finding[]> {
  return verifyPart(undefined, async () => verifyFiles((await openSave(unnamed(file))).files, options));
}

/** Checks a decrypted DIFF: one finding if it is damaged. */
export function verifyDiff(file: Source, options: TaskOptions = {}): Promise<Finding[]> {
  return verifyPart(undefined, async () => readThrough((await openDiff(unnamed(file))).data, options));
}

/** Checks the decrypted DIFF files of an extdata: a finding for each damaged or missing file, or one for damaged tables. */
export function verifyExtdata(stored: Iterable<FileEntry>, options: TaskOptions = {}): Promise<Finding[]> {
  return verifyPart(undefined, async () => {
    const unopened: Finding[] = [];
    const { files } = await readExtdata(stored, {}, (path, error) => {
      if (error.code === "io" || error.code === "input-changed") throw error;
      unopened.push({ kind: "damaged", code: error.code, part: [path], message: error.message });
    });
    return [...unopened, ...(await verifyFiles(files, options))];
  });
}

/** Whoever prints findings names the file. */
function unnamed(file: Source): Source {
  checkArgument(file, "source", "file");
  return { size: file.size, read: (target, offset) => file.read(target, offset) };
}
