import { blobSource, writeSource, type CtrkitError, type Finding, type Sink, type Source } from "@ctrkit/core";
import type { Keys } from "@ctrkit/crypto";
import { readIcon } from "@ctrkit/ncch";
import { decodeIcon, type IconImage } from "@ctrkit/smdh";
import {
  checkListing,
  CONTAINERS,
  convertImage,
  convertTitle,
  describeFinding,
  describeImage,
  extensionOf,
  FORMATS,
  listImage,
  matchDat,
  openContent,
  openTitle,
  pendingChange,
  planConversion,
  readCardSave,
  readDat,
  verdictOf,
  verifyImage,
  type ConvertOptions,
  type Title,
  type TitleContainer,
} from "@ctrkit/title";
import { writeZip } from "@ctrkit/zip";
import type { Item, Listed, Offer, Output, Plan, RequestOf, Saving, Summary, Verification } from "../protocol.ts";
import { noteOf, unlessFaulty, type Context } from "./context.ts";
import { withSource } from "./inputs.ts";
import { writeOutput } from "./output.ts";

const MOST_SHOWN = 20;
const WORST_FIRST: readonly Finding["kind"][] = ["damaged", "unchecked", "warning", "note"];

function offersOf({ name: to, label }: TitleContainer): Offer[] {
  return [false, true].map((compress) => {
    const extension = extensionOf({ to, compress });
    // People know an NCCH by its extension.
    return { to, compress, extension, label: to === "cxi" ? "CXI" : label };
  });
}

async function iconOf(title: Title): Promise<IconImage | undefined> {
  const data = (await unlessFaulty(openContent(title).then(readIcon))) ?? title.cia?.meta?.icon;
  return data && decodeIcon(data).large;
}

async function plansFor(source: Source, own: Offer, keys: Keys): Promise<Summary["plans"]> {
  const planFor = async (options: ConvertOptions, already: string): Promise<Plan | string> => {
    const { target, extension, skip } = await planConversion(source, { ...options, keys });
    return skip ?? ((await pendingChange(source, target, { keys })) ? { ...target, extension } : already);
  };
  return {
    cia: await planFor({ to: "cia" }, "It is a CIA already."),
    cci: await planFor({ to: "cci" }, "It is a card image already."),
    decrypt: await planFor({ to: own.to, compress: own.compress }, "It is not encrypted."),
    compress: await planFor({ compress: true }, "It is compressed already."),
  };
}

async function summaryOf(source: Source, keys: Keys, withPlans: boolean): Promise<Summary> {
  const faults: CtrkitError[] = [];
  const info = await unlessFaulty(describeImage(source, { keys }), faults);
  const container = CONTAINERS.find(({ format }) => format === info?.format);
  const compress = info?.compressedSize !== undefined;
  const own = container && offersOf(container).find((offer) => offer.compress === compress);
  const kind = own?.label ?? FORMATS.find(({ format }) => format === info?.format)?.label;
  const title = (!info || container) && (await unlessFaulty(openTitle(source, { keys }), faults));
  const offers: Offer[] = [];
  // A stale hash is no obstacle, since Convert can make new ones.
  if (title) await unlessFaulty(convertTitle(title, { to: container?.name, keepDamaged: true }), faults);
  if (title && container) {
    for (const other of CONTAINERS)
      if (other === container || !(await unlessFaulty(other.misfit(title, { keys })))) offers.push(...offersOf(other));
  }
  const plans = withPlans && own ? await unlessFaulty(plansFor(source, own, keys), faults) : undefined;
  const obstacle =
    faults.find(({ code }) => code === "missing-key") ?? faults.find(({ remedy }) => remedy) ?? faults[0];
  return {
    label: kind && compress ? `${kind}, compressed` : kind,
    info,
    icon: title ? await unlessFaulty(iconOf(title)) : undefined,
    own,
    offers,
    plans,
    holdsSave: Boolean(title && (await unlessFaulty(readCardSave(title)))),
    obstacle: obstacle && noteOf(obstacle),
  };
}

export async function summarize(
  { titles, withPlans = false }: RequestOf<"summarize">,
  context: Context,
): Promise<Summary[]> {
  const { signal, onProgress, keys } = context.options;
  const total = titles.reduce((sum, { size }) => sum + size, 0);
  const summaries: Summary[] = [];
  let done = 0;
  for (const title of titles) {
    signal.throwIfAborted();
    const faults: CtrkitError[] = [];
    const task = titles.length > 1 ? { signal } : context.options;
    const summary = await unlessFaulty(
      withSource(title, task, (source) => summaryOf(source, keys, withPlans)),
      faults,
    );
    summaries.push(summary ?? { offers: [], obstacle: noteOf(faults[0]!) });
    onProgress({ stage: "Opening", done: (done += title.size), total });
  }
  return summaries;
}

export function list({ title }: RequestOf<"list">, { options }: Context): Promise<Listed> {
  return withSource(title, options, async (source) => {
    const { files, folders, problems, warnings } = await listImage(source, options);
    return {
      entries: [...folders.map((path) => ({ path })), ...files.map(({ path, data }) => ({ path, size: data.size }))],
      problems: problems.slice(0, MOST_SHOWN).map(noteOf),
      warnings: warnings.slice(0, MOST_SHOWN),
    };
  });
}

/** Runs a job that makes a file of a title. */
export function writeFrom(
  { title, destination }: { title: Item } & Saving,
  context: Context,
  write: (sink: Sink, source: Source) => Promise<unknown>,
): Promise<Output> {
  return withSource(title, context.options, (source) =>
    writeOutput(destination, context, (sink) => write(sink, source)),
  );
}

export function saveFile(request: RequestOf<"saveFile">, context: Context): Promise<Output> {
  const options = { ...context.options, keepDamaged: request.keepDamaged };
  return writeFrom(request, context, async (sink, source) => {
    const listing = await listImage(source, options);
    await writeSource(sink, listing.file(request.path), options);
    listing.warnings.forEach(options.onWarning);
  });
}

/** A zip holds the folder under its own name, or everything as `makerom extract` lays it out. */
export function saveFolder(request: RequestOf<"saveFolder">, context: Context): Promise<Output> {
  const { path: folder, keepDamaged } = request;
  const options = { ...context.options, keepDamaged };
  const isInside = (path: string): boolean => `${path}/`.startsWith(`${folder}/`);
  const shortened = (path: string): string => path.slice(Math.max(0, folder.lastIndexOf("/")));
  return writeFrom(request, context, async (sink, source) => {
    const listing = await listImage(source, options);
    // A part that is missing would lie above any RomFS, which is listed whole or not at all.
    if (!/\/romfs(\/|$)/.test(folder) && !keepDamaged) checkListing(source, listing);
    const files = listing.files.flatMap(({ path, data }) => (isInside(path) ? { path: shortened(path), data } : []));
    await writeZip(sink, { files, folders: listing.folders.filter(isInside).map(shortened) }, options);
    [...(keepDamaged ? listing.problems.map(noteOf) : []), ...listing.warnings].forEach(options.onWarning);
  });
}

export function convert(request: RequestOf<"convert">, context: Context): Promise<Output> {
  const { keepEncrypted, fixHashes } = request;
  return writeFrom(request, context, (sink, source) =>
    convertImage(sink, source, {
      ...context.options,
      fixHashes,
      encryption: keepEncrypted ? "keep" : undefined,
      certificates: context.consoleFiles.chain?.data,
    }),
  );
}

export async function verify({ title, dats }: RequestOf<"verify">, { options }: Context): Promise<Verification> {
  const lists = await Promise.all(dats.map(({ from }) => readDat(blobSource(from as File))));
  return withSource(title, options, async (source) => {
    const all = await verifyImage(source, options);
    const findings = all.filter(({ code }) => code !== "missing-key");
    const verdict = verdictOf(all) === "unchecked" && findings.length < all.length ? "locked" : verdictOf(all);
    const shown = findings
      .toSorted((a, b) => WORST_FIRST.indexOf(a.kind) - WORST_FIRST.indexOf(b.kind))
      .slice(0, MOST_SHOWN)
      .map((finding) => ({ ...noteOf(finding), kind: finding.kind, message: describeFinding(finding, source) }));
    const listing = lists.length > 0 ? await matchDat(source, lists.flat(), options) : undefined;
    return { verdict, findings: shown, total: findings.length, listing };
  });
}
