import { CtrkitError, equalBytes, type Finding, type Source, type TaskOptions } from "@ctrkit/core";
import { hashFiles } from "./hash-files.ts";
import { openExeFs, type ExeFsEntry } from "./open.ts";

/** Checks the header and the hash of every file. A finding's `part` is the file's name, or `header`. */
export async function verifyExeFs(source: Source, options: TaskOptions = {}): Promise<Finding[]> {
  let files: ExeFsEntry[];
  try {
    files = (await openExeFs(source, { keepDamaged: true })).files();
  } catch (error) {
    if (!(error instanceof CtrkitError && (error.code === "malformed" || error.code === "truncated"))) throw error;
    return [{ kind: "damaged", code: error.code, part: ["header"], message: error.message }];
  }
  const hashes = await hashFiles(files, "Verifying", options);
  return files
    .filter(({ hash }, index) => !equalBytes(hash, hashes[index]!))
    .map(({ path }) => ({
      kind: "damaged",
      code: "hash-mismatch",
      part: [path],
      message: "It does not match its hash in the ExeFS header.",
    }));
}
