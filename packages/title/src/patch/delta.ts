import {
  createSource,
  CtrkitError,
  forEachChunk,
  hasMagic,
  readAll,
  type Bytes,
  type Source,
  type TaskOptions,
} from "@ctrkit/core";
import { bpsSource, decodeBpsHeader, openXdelta, type Xdelta } from "@ctrkit/patch";
import type { ModFile } from "./mod.ts";

/** A BPS or an IPS is held in memory. */
const LARGEST_BPS = 256 * 2 ** 20;
/** Twice what its offsets reach. */
const LARGEST_IPS = 32 * 2 ** 20;

/** An xdelta or a BPS patch: the kinds that can show which file they are for. */
export interface Delta extends Omit<Xdelta, "seemsToFit" | "apply"> {
  /** The result, unless the patch is not for `original`. An xdelta may still fail when it is read. */
  tryOn(original: Source, alternatives?: readonly Source[]): Promise<Source | undefined>;
}

export async function readPatch(data: Source): Promise<Bytes> {
  return readAll(data, (await hasMagic(data, "PATCH")) ? LARGEST_IPS : LARGEST_BPS);
}

export function isMisfit(error: unknown): boolean {
  return error instanceof CtrkitError && error.remedy === "other-revision";
}

/** What `work` gives, or undefined if a patch turns out to be for another file. */
export function ifFitting<T>(work: Promise<T>): Promise<T | undefined> {
  return work.catch((error: unknown) => (isMisfit(error) ? undefined : Promise.reject(error as Error)));
}

/** Reads all of a result, which checks every window of its patch. */
export async function readThrough(result: Source, task: TaskOptions): Promise<Source> {
  await forEachChunk(result, () => undefined, { ...task, stage: "Checking" });
  return result;
}

export async function openDelta({ name, data, origin }: ModFile, task: TaskOptions): Promise<Delta> {
  if (await hasMagic(data, "BPS1")) {
    const patch = await readPatch(data);
    const { sourceSize, targetSize } = decodeBpsHeader(patch, name);
    const tryOn = async (original: Source): Promise<Source | undefined> =>
      original.size === sourceSize ? ifFitting(bpsSource(patch, name, original, task)) : undefined;
    return {
      targetSize,
      leastSourceSize: sourceSize,
      hasChecksums: true,
      mayBeCut: false,
      sourceName: undefined,
      tryOn,
    };
  }
  const patch = await openXdelta(data, name);
  // Whatever verifies a result takes an error about bad bytes for a finding about that result, and reads on.
  const stop = (error: unknown): never => {
    if (!(error instanceof CtrkitError) || ["io", "input-changed"].includes(error.code)) throw error;
    const message = isMisfit(error)
      ? `${name}: it fits the start of this dump, but not all of it. It was made for another revision, or the dump or the patch is damaged.`
      : error.message;
    throw new CtrkitError("invalid-input", message, { remedy: error.remedy, fields: { patch: origin }, cause: error });
  };
  return {
    ...patch,
    async tryOn(original, alternatives = []) {
      if (!(await patch.seemsToFit(original))) return undefined;
      const result = patch.apply(original, ...alternatives);
      return createSource(result.size, (target, offset) => result.read(target, offset).catch(stop), name);
    },
  };
}
