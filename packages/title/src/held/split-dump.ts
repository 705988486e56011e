import { concatSource, CtrkitError, type FileEntry } from "@ctrkit/core";
import { fileNameOf } from "@ctrkit/core/utils";
import { isCci } from "@ctrkit/cci";
import { targetNamedBy } from "../containers/names.ts";
import { nameOf, withoutExtension, type Candidate, type Holder } from "./held.ts";

/** GodMode9 writes NAME.split.000 and on. Programs that split any file write NAME.3ds.001 and on. */
const PART = /^(.+)\.(\d{3})$/;
const GODMODE9 = /\.split$/i;

export function isSplitPart(path: string): boolean {
  const whole = PART.exec(path)?.[1];
  return whole !== undefined && (GODMODE9.test(whole) || targetNamedBy(whole) !== undefined);
}

export const splitDumps: Holder = async function* (files) {
  const dumps = new Map<string, Map<number, FileEntry>>();
  for (const file of files.values()) {
    if (!isSplitPart(file.path)) continue;
    const [, whole = "", number] = PART.exec(file.path)!;
    dumps.set(whole, (dumps.get(whole) ?? new Map<number, FileEntry>()).set(Number(number), file));
    files.delete(file.path);
  }
  for (const [whole, parts] of dumps) yield await candidateOf(whole, parts);
};

async function candidateOf(whole: string, parts: ReadonlyMap<number, FileEntry>): Promise<Candidate> {
  const files = [...parts].sort(([a], [b]) => a - b).map(([, file]) => file);
  const name = nameOf(files[0]!);
  const joined = whole.replace(GODMODE9, "");
  const first = GODMODE9.test(whole) || parts.has(0) ? 0 : 1;
  // Nobody splits a file into one part.
  const numbers = Array.from({ length: Math.max(2, parts.size) }, (_, i) => first + i);
  const missing = numbers.find((number) => !parts.has(number));
  return {
    name,
    stem: targetNamedBy(joined) ? withoutExtension(joined) : joined,
    heldAs: "split dump",
    files,
    format: (await isCci(files[0]!.data).catch(() => false)) ? "cci" : undefined,
    // eslint-disable-next-line @typescript-eslint/require-await -- a failure should be a rejection
    async join(dataOf) {
      if (missing === undefined) return { ...concatSource(files.map(dataOf)), name };
      const file = `${fileNameOf(whole)}.${String(missing).padStart(3, "0")}`;
      const message = `${name}: it is one part of a split dump, and ${file} is missing. Put all parts into one folder.`;
      throw new CtrkitError("unsupported", message, { fields: { file } });
    },
  };
}
