import {
  bytesSource,
  CtrkitError,
  hasMagic,
  verifyPart,
  type Finding,
  type Source,
  type TaskOptions,
} from "@ctrkit/core";
import { isExeFs, verifyExeFs } from "@ctrkit/exefs";
import { isNcch, openNcch, verifyNcch } from "@ctrkit/ncch";
import { openRomFs, romFsKind, verifyRomFs } from "@ctrkit/romfs";
import { CONTAINERS } from "../containers/table.ts";
import { detectFormat } from "../open/open-image.ts";
import { openTitle } from "../open/open-title.ts";
import { isUpdatePartition } from "../rules/categories.ts";
import type { Title } from "../title.ts";
import { verifyImage } from "../verify/verify-image.ts";
import { ifFitting, readThrough, type Delta } from "./delta.ts";
import type { Target } from "./targets.ts";
import type { ModFile } from "./mod.ts";

/** A patch, what it is for, and what it makes of that. */
export interface Fit {
  readonly file: ModFile;
  readonly delta: Pick<Delta, "targetSize" | "leastSourceSize" | "sourceName" | "hasChecksums">;
  readonly target: Target;
  /** The label of the view that it fits. */
  readonly form: string;
  /** Empty for a RomFS file: a mod may patch thousands, so each is checked here and made again later. */
  readonly result: Source;
}

type Options = TaskOptions & { title: Title };

/** What can be told of a result from its own bytes. */
interface Kind {
  is(result: Source, delta: Delta, options: Options): Promise<boolean>;
  /** Throws `truncated` if it ends before its headers say. */
  open?(result: Source, delta: Delta, options: Options): Promise<unknown>;
  verify?(result: Source, options: Options & { quick: boolean }): Promise<Finding[]>;
}

const KINDS: Readonly<Record<string, Kind>> = {
  image: {
    async is(result, { hasChecksums, leastSourceSize }, { title }) {
      const format = await detectFormat(result);
      // Some make a CIA of a card. Only checksums over copied bytes tell such a patch from one for the CXI.
      if (hasChecksums && leastSourceSize > 0) return CONTAINERS.some((row) => row.format === format);
      return format === (await detectFormat(title.source!));
    },
    open: openImageResult,
    async verify(result, options) {
      const findings = await verifyImage(result, { ...options, keys: options.title.keys });
      return findings.filter(({ part }) => !isUpdatePartition(options.title, Number(part[0]?.split(" ")[1])));
    },
  },
  content: { is: isNcch, open: (result) => openNcch(result), verify: verifyNcch },
  romfs: {
    is: async (result) => (await romFsKind(result)) !== undefined,
    open: (result) => openRomFs(result, { keepDamaged: true }),
    verify: (result, options) => (options.quick ? Promise.resolve([]) : verifyRomFs(result, options)),
  },
  exefs: { is: isExeFs, verify: (result, options) => verifyExeFs(result, options) },
  icon: { is: (result) => hasMagic(result, "SMDH") },
  banner: { is: (result) => hasMagic(result, "CBMD") },
};

/** Whether a result of this kind shows by its own hashes that it is right. */
export function hasOwnHashes({ kind }: Target): boolean {
  return KINDS[kind]?.verify !== undefined;
}

/** A patch that was cut in the padding or in a system update leaves a card that opens, at a size that no dump has. */
async function openImageResult(result: Source, { mayBeCut }: Delta, { title }: Options): Promise<void> {
  const { cci } = await openTitle(result, { keys: title.keys });
  if (cci && mayBeCut && ![cci.usedSize, cci.capacity, title.source!.size].includes(result.size))
    throw new CtrkitError("truncated", "The card image ends early.");
}

/**
 * Tries a patch on each form of a target. A patch that copies little passes with many files, so unless its name says what
 * it is for, its result has to be of the target's kind, or it has to copy from most of the target.
 */
export async function fitPatch(
  file: ModFile,
  delta: Delta,
  target: Target,
  options: Options & { isNamed: boolean },
): Promise<Fit | undefined> {
  const kind = KINDS[target.kind];
  const views = target.views.filter(({ locked, data }) => !locked && data.size >= delta.leastSourceSize);
  for (const { label, data } of views) {
    const isEvident = delta.hasChecksums && delta.leastSourceSize >= data.size / 2;
    if (!kind && !options.isNamed && !isEvident) continue;
    // Forms that differ only late, as in a Card2's save, all pass the first windows.
    const others = delta.hasChecksums ? views.map((view) => view.data).filter((other) => other !== data) : [];
    const result = await delta.tryOn(data, others);
    if (!result || (kind && !(await ifFitting(kind.is(result, delta, options))))) continue;
    if (target.kind === "file") {
      if (!(await ifFitting(readThrough(result, { signal: options.signal })))) continue;
      const { targetSize, leastSourceSize, sourceName, hasChecksums } = delta;
      const facts = { targetSize, leastSourceSize, sourceName, hasChecksums };
      return { file, delta: facts, target, form: label, result: bytesSource("") };
    }
    try {
      await kind?.open?.(result, delta, options);
    } catch (error) {
      if (!(error instanceof CtrkitError)) throw error;
      if (!delta.hasChecksums || error.remedy === "other-revision") continue;
      if (error.code !== "truncated") throw error;
      const message = `${file.name}: the patch is cut short, so it makes only a part of the game. Download it again.`;
      throw new CtrkitError("truncated", message, { fields: { patch: file.origin } });
    }
    if (delta.hasChecksums || (await isIntact(result, kind, options)))
      return { file, delta, target, form: label, result };
  }
  return undefined;
}

async function isIntact(result: Source, kind: Kind | undefined, options: Options): Promise<boolean> {
  for (const quick of kind?.verify ? [true, false] : []) {
    const findings = await verifyPart(undefined, () => kind!.verify!(result, { ...options, quick }));
    if (findings.some(({ kind, code }) => kind === "damaged" || code === "missing-key")) return false;
  }
  return true;
}
