// xdelta and BPS patches that lie where no loader looks. Nothing says what they are for, so they are tried.
import { CtrkitError, formatSize, listChoices, type TaskOptions } from "@ctrkit/core";
import { bareReason } from "@ctrkit/core/utils";
import { LARGEST_CODE } from "@ctrkit/ncch";
import { ifFitting, openDelta, readThrough, type Delta } from "./delta.ts";
import { CHECKED_PATCH } from "./find-root.ts";
import { fitPatch, type Fit } from "./fit-patch.ts";
import type { ModFiles } from "./mod-files.ts";
import { baseName, type ModFile } from "./mod.ts";
import { CODE_FILES } from "./program.ts";
import { otherRevision, severalVariants } from "./refusals.ts";
import { hintOf, Targets, type Hint, type Target } from "./targets.ts";
import type { Workbench } from "./workbench.ts";

interface Loose {
  readonly file: ModFile;
  /** The content whose folder it lies in. */
  readonly index: number | undefined;
  /** It lies in some other folder of a LayeredFS mod, and so can only be for a RomFS file. */
  readonly isAside: boolean;
}

interface Misfit extends Loose {
  readonly delta: Pick<Delta, "targetSize" | "leastSourceSize" | "sourceName" | "hasChecksums">;
  readonly hint: Hint | undefined;
  /** What its name points to. */
  readonly named: readonly Target[];
}

const EXEFS_KINDS = ["code", "icon", "banner", "logo"];
/** As in `english.msbt.xdelta`. */
const FOR_ONE_FILE = /\.(?!3ds|cci|cia|cxi)[a-z]\w*\.\w+$/i;

function loosePatchesOf(mod: ModFiles): Loose[] {
  return [...mod.layers].flatMap(([index, layer]) => {
    const loaded = layer.find(...CODE_FILES);
    const isLoose = (file: ModFile): boolean =>
      CHECKED_PATCH.test(file.path) && !/^\/romfs(?:_ext)?\//i.test(file.path) && !mod.extraOf(file);
    // Beside a loader's own code patch, another is for another region, or optional.
    const isOtherCode = (file: ModFile): boolean =>
      loaded.length > 0 && (/\.bps$/i.test(file.path) || /^\/code[^./]/i.test(file.path));
    const isAside = ({ path }: ModFile): boolean => !mod.root.onlyPatches && !/^(?:\/exefs)?\/[^/]+$/i.test(path);
    // Beside romfs/, other folders hold optional parts. Without it, they may be the author's order of the game's files.
    const hasRomFs = layer.files.some(({ path }) => /^\/romfs\//i.test(path));
    return layer.files
      .filter((file) => isLoose(file) && !isOtherCode(file) && !(hasRomFs && isAside(file)))
      .map((file) => ({ file, index, isAside: isAside(file) }));
  });
}

/** Finds what each loose patch of a mod is for. Throws if that leaves a choice, or only half of the mod. */
export async function fitLoosePatches(bench: Workbench, mod: ModFiles): Promise<Fit[]> {
  const patches = loosePatchesOf(mod);
  if (patches.length === 0) return [];
  const targets = new Targets(await bench.settle());
  const found: Fit[] = [];
  const misfits: Misfit[] = [];
  for (const loose of patches) {
    const outcome = await place(loose, targets, bench.task);
    if ("result" in outcome) found.push(outcome);
    else misfits.push(outcome);
  }

  const fits: Fit[] = [];
  for (const fit of found) {
    // Patches for two revisions may both pass their first windows.
    const isContested = found.some((other) => other !== fit && overlap(fit.target, other.target));
    if (!isContested || (await ifFitting(readThrough(fit.result, bench.task)))) fits.push(fit);
    else misfits.push({ ...fit, index: fit.target.index, isAside: false, hint: undefined, named: [fit.target] });
  }
  const rivals = fits
    .map((fit) => fits.filter(({ target }) => overlap(fit.target, target)))
    .find(({ length }) => length > 1);
  if (rivals)
    throw severalVariants(
      mod.name,
      rivals.map(({ file }) => `/${file.origin}`),
    );

  for (const misfit of misfits) {
    const { file, hint, named, isAside } = misfit;
    if (isAside && !FOR_ONE_FILE.test(file.path)) continue;
    if (hint?.kind === "header") mod.skip(file, { code: "not-read", reason: "the header follows from the parts" });
    else if (hint?.index !== undefined && named.length === 0)
      mod.skip(file, { code: "no-target", reason: `this title has no content ${hint.index}` });
    else if (fits.some((fit) => standsFor(fit, misfit, bench)))
      mod.skip(file, { code: "other-title", reason: "it is for another dump" });
    else if (fits.length === 1 && named.length === 0 && !FOR_ONE_FILE.test(file.path)) {
      const { origin } = fits[0]!.file;
      const message = `${file.name}: it does not fit this dump, though ${origin} does. They may be for two titles, such as a game and its update.`;
      throw new CtrkitError("invalid-input", message, {
        remedy: "choose-variant",
        fields: { mod: mod.name, variants: [origin] },
      });
    } else throw await whyNot(misfit, targets);
  }
  return fits;
}

async function place(loose: Loose, targets: Targets, task: TaskOptions): Promise<Fit | Misfit> {
  const { file, index, isAside } = loose;
  const delta = await openDelta(file, task);
  const path = file.path.replace(CHECKED_PATCH, "");
  const sourceName = baseName(delta.sourceName ?? "");
  const claimed = isAside ? undefined : (hintOf(baseName(path)) ?? hintOf(sourceName));
  // A game's name may start with "Code" too.
  const hint = claimed?.kind === "romfs" || delta.targetSize <= LARGEST_CODE ? claimed : undefined;
  const named: Target[] = [];
  const tryAll = async (candidates: Target[], isNamed: boolean): Promise<Fit | undefined> => {
    const fits: Fit[] = [];
    for (const target of candidates.filter((each) => index === undefined || each.index === index)) {
      if (isNamed) named.push(target);
      // The likeliest kind comes first.
      if (fits[0] && fits[0].target.kind !== target.kind) break;
      const fit = await fitPatch(file, delta, target, { ...task, title: targets.title, isNamed });
      if (fit) fits.push(fit);
    }
    return fits.length > 1 ? theOneOf(fits, hint !== undefined && isNamed, task) : fits[0];
  };
  const hinted = async (): Promise<Target[]> =>
    (await targets.parts()).filter(({ kind, index }) => kind === hint!.kind && index === (hint!.index ?? index));

  const fit =
    (hint && (await tryAll(await hinted(), true))) ??
    (FOR_ONE_FILE.test(file.path) ? await tryAll(await targets.files(path), true) : undefined) ??
    (isAside ? undefined : await tryAll(await targets.image(), false)) ??
    (isAside || hint?.index !== undefined ? undefined : await tryAll(await targets.parts(), false)) ??
    (named.length === 0 && sourceName && delta.hasChecksums && delta.leastSourceSize > 0
      ? await tryAll(await targets.files(delta.sourceName!), true)
      : undefined);
  const { targetSize, leastSourceSize, hasChecksums } = delta;
  return fit ?? { ...loose, delta: { targetSize, leastSourceSize, sourceName, hasChecksums }, hint, named };
}

/** Of the like parts or files that one patch seems to fit. A part's bare name stands for that of the first content. */
async function theOneOf(fits: readonly Fit[], isHinted: boolean, task: TaskOptions): Promise<Fit | undefined> {
  const sure: Fit[] = [];
  for (const fit of fits) if (await ifFitting(readThrough(fit.result, task))) sure.push(fit);
  const { file } = fits[0]!;
  const number = /(?:^|\/)(\d+)(?:\/|\.c[xf][ia]\.)/.exec(file.origin)?.[1] ?? (isHinted ? 0 : undefined);
  const meant = sure.length > 1 ? sure.filter(({ target }) => target.index === Number(number)) : sure;
  if (meant.length === 1 || sure.length === 0) return meant[0];
  const { index, kind, path } = sure[0]!.target;
  const example = `${index}${kind === "file" ? `/romfs${path}` : kind === "content" ? ".cxi" : path}`;
  const places = listChoices(sure.slice(0, 3).map(({ form }) => form));
  const message = `${file.name}: it could be for ${places}. Put it into a folder under the path of the right one, such as ${example}.xdelta.`;
  throw new CtrkitError("invalid-input", message, { fields: { patch: file.origin } });
}

function overlap(one: Target, other: Target): boolean {
  const holds = (outer: Target, inner: Target): boolean =>
    outer.kind === "image" ||
    (outer.index === inner.index &&
      (outer.kind === "content" ||
        outer.path === inner.path ||
        (outer.kind === "exefs" && EXEFS_KINDS.includes(inner.kind))));
  return holds(one, other) || holds(other, one);
}

/** Whether a patch that fits does the job of one that does not, as when a download has one for each region. */
function standsFor({ target, delta }: Fit, misfit: Misfit, { title }: Workbench): boolean {
  if (target.kind === "image" || target.kind === "content") return true;
  if (misfit.named.length > 0) return misfit.named.some((other) => overlap(other, target));
  const size = misfit.delta.targetSize;
  const isWhole = size >= (title.source?.size ?? Infinity) / 2 && target.kind === "romfs";
  return isWhole || (target.kind !== "file" && size <= 2 * delta.targetSize && delta.targetSize <= 2 * size);
}

async function whyNot({ file, delta, named }: Misfit, targets: Targets): Promise<CtrkitError> {
  const { cia, cci, source } = targets.title;
  const image = await targets.image();
  const locked = [...image, ...(await targets.parts())]
    .flatMap(({ views }) => views)
    .find((view) => view.locked)?.locked;
  if (locked) {
    const message = `${source?.name ?? "The title"}: it has to be decrypted before ${baseName(file.origin)} can be tried. ${bareReason(locked)}`;
    return new CtrkitError("missing-key", message, { remedy: locked.remedy, fields: locked.fields });
  }
  const causes =
    "The patch is for another game, region or revision, or this dump is patched already or damaged." +
    (delta.hasChecksums ? "" : " It has no checksums, so it may also be cut short or damaged itself.");
  if (named[0])
    return otherRevision(
      file,
      `it does not fit ${named[0].kind === "code" ? "the code" : named[0].views[0]!.label}. ${causes}`,
    );

  const isForCia = /\.cia$/i.test(delta.sourceName ?? "");
  const isForCard =
    /\.(?:3ds|cci)$/i.test(delta.sourceName ?? "") ||
    (delta.targetSize >= 2 ** 20 && Number.isInteger(Math.log2(delta.targetSize)));
  const refuse = (problem: string): CtrkitError =>
    new CtrkitError("invalid-input", `${file.name}: ${problem}`, { fields: { patch: file.origin } });
  if (image.length === 0 && source && (isForCia || isForCard))
    return refuse("it is for a whole dump, which an earlier mod has changed. Put this mod first.");
  if (isForCia && !cia) return refuse("it was made for a CIA, which cannot be had from another kind of dump.");
  if (isForCia)
    return refuse(
      "it was made for another CIA. Even two dumps of one game differ, so ask its author for a patch for romfs.bin, or for a LayeredFS mod.",
    );
  if (isForCard && !cci)
    return refuse(
      `it was made for a card image (.3ds), which cannot be had from ${cia ? "a CIA" : "a CXI"}. Dump the cartridge.`,
    );
  const needs = FOR_ONE_FILE.test(file.path)
    ? `It has no file named ${baseName(file.path).replace(CHECKED_PATCH, "")}.`
    : `The patch needs a file of at least ${formatSize(delta.leastSourceSize)}.`;
  return otherRevision(file, `it does not fit this dump in any form, nor any part of it. ${needs} ${causes}`);
}
