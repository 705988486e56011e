import { bytesSource, createSource, CtrkitError, hasMagic, readAll, type Source, type TaskOptions } from "@ctrkit/core";
import { crc32 } from "@ctrkit/core/utils";
import { applyIps, bpsSource, decodeBpsHeader } from "@ctrkit/patch";
import { ifFitting, isMisfit, openDelta, readPatch, readThrough } from "./delta.ts";
import { otherRevision } from "./refusals.ts";
import type { ModFile } from "./mod.ts";

/** The results that were read last stay in memory, up to this much. The others are made again when they are needed. */
const MOST_HELD = 48 * 2 ** 20;
/** A card holds 4 GiB. */
const LARGEST_FILE = 2 ** 32 - 2 ** 20;

export function isIps({ path }: ModFile): boolean {
  return /\.ips$/i.test(path);
}

/** Applies patches to RomFS files, in bounded memory however many there are. */
export class FilePatcher {
  readonly #task: TaskOptions;
  readonly #held = new Map<ModFile, { result: Promise<Source>; cost: number }>();
  #cost = 0;

  constructor(task: TaskOptions) {
    this.#task = task;
  }

  /** A file after an IPS, BPS or xdelta patch, which has been checked as far as its format allows. */
  async patch(given: ModFile, original: Source): Promise<{ data: Source; isChecked: boolean }> {
    // One patch may serve several contents of a DLC.
    const file = { ...given };
    let isChecked = false;
    const make = async (): Promise<Source> => {
      if (isIps(file) || (await hasMagic(file.data, "PATCH")))
        return (await applyIps(await readPatch(file.data), file.name, original, { fixedSize: true })).patched;
      const delta = await openDelta(file, this.#task);
      if (delta.targetSize > LARGEST_FILE)
        throw new CtrkitError("limit", `${file.name}: it would make a file that is larger than any game.`);
      isChecked = delta.hasChecksums;
      const result = await delta.tryOn(original);
      if (result && (await ifFitting(readThrough(result, this.#task)))) return result;
      throw otherRevision(file, `it was made for another revision of ${original.name}, or that is patched already.`);
    };
    const first = await make();
    const { size } = first;
    void this.#hold(file, size, () => Promise.resolve(first));
    const data = createSource(
      size,
      async (target, at) => (await this.#hold(file, size, make)).read(target, at),
      file.name,
    );
    return { data, isChecked };
  }

  #hold(file: ModFile, size: number, make: () => Promise<Source>): Promise<Source> {
    const known = this.#held.get(file);
    if (known) return known.result;
    const entry = { result: make(), cost: size + file.data.size };
    this.#cost += entry.cost;
    for (const [oldest, { cost }] of this.#held) {
      if (this.#cost <= MOST_HELD) break;
      this.#held.delete(oldest);
      this.#cost -= cost;
    }
    this.#held.set(file, entry);
    return entry.result;
  }
}

/** Patches a program's memory in place. A BPS may be for only the start of it, and what follows its result is zero. */
export async function patchMemory(file: ModFile, memory: Uint8Array, task: TaskOptions): Promise<void> {
  const patch = await readPatch(file.data);
  if (isIps(file)) {
    const { patched } = await applyIps(patch, file.name, bytesSource(memory), { fixedSize: true }).catch(
      (error: unknown) => {
        const problem =
          "it writes past the end of the program. The mod needs an exheader.bin, or is for another revision.";
        throw isMisfit(error) ? otherRevision(file, problem) : error;
      },
    );
    return memory.set(await readAll(patched));
  }
  const { sourceSize, sourceCrc, targetSize, targetCrc } = decodeBpsHeader(patch, file.name);
  const startsWith = (size: number, crc: number): boolean =>
    size <= memory.length && crc32(memory.subarray(0, size)) === crc;
  if (!startsWith(sourceSize, sourceCrc)) {
    if (!startsWith(targetSize, targetCrc)) throw otherRevision(file, "it was made for another revision of the code.");
    throw new CtrkitError(
      "invalid-input",
      `${file.name}: the code has this patch already. Start from the original game.`,
    );
  }
  if (targetSize > memory.length) {
    throw new CtrkitError(
      "invalid-input",
      `${file.name}: it makes ${targetSize} bytes of code, but the exheader has room for ${memory.length}. The mod needs an exheader.bin.`,
    );
  }
  const result = await readAll(await bpsSource(patch, file.name, bytesSource(memory.subarray(0, sourceSize)), task));
  memory.fill(0).set(result);
}
