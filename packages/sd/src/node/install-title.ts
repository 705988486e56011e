import { encodeTmd, openCia, readTitleFields, type CiaContent, type ContentRecord, type Tmd } from "@ctrkit/cia";
import {
  bytesSource,
  CtrkitError,
  equalBytes,
  readBytes,
  within,
  writeSource,
  type Source,
  type TaskOptions,
  type WarningOptions,
} from "@ctrkit/core";
import { fileSink, fileSource, withFolder, withStagedTree, type Move } from "@ctrkit/core/node";
import { ifSound } from "@ctrkit/core/utils";
import { hashSource } from "@ctrkit/crypto";
import { splitTitleId, verifyNcch } from "@ctrkit/ncch";
import {
  buildTitle,
  convertTitle,
  openContent,
  readCardSave,
  verdictOf,
  writeCardSave,
  type Title,
} from "@ctrkit/title";
import { existsSync } from "node:fs";
import { dirname, join } from "node:path";
import { allDone, checkHash, refuseLocked } from "../card/title.ts";
import { contentPath, titlePath } from "../emulator/layout.ts";
import { sizeOf } from "../tree.ts";
import { emulatedTitle, loadableContent, openInstalledContent, type EmulatedTitle } from "./installed.ts";
import { swapIn, type Placed } from "./put.ts";
import { rightsTo, withTicket } from "./ticket.ts";
import type { UserFolder } from "./user-folder.ts";

export interface PutTitleOptions extends TaskOptions, WarningOptions {
  /** What an installed title gives way to: a higher version, another build of its own version too, or any. */
  replace: "older" | "same" | "any";
}

/** A title from a console's card has a TMD without a CIA. */
type Listed = Title & { readonly tmd?: Tmd };

/** An NCCH's header has the hashes of all its parts, and says whether they are encrypted. */
async function isSameBuild(one: Source, other: Source): Promise<boolean> {
  return equalBytes(await readBytes(one, 0x100, 0x100), await readBytes(other, 0x100, 0x100));
}

function loadable(present: EmulatedTitle, index: number): Promise<Source | undefined> {
  return ifSound(() => loadableContent(present, index));
}

/** Why the emulator's title stays, if it does. One of the same version has to be sound in every byte for that. */
async function reasonToLeave(
  present: EmulatedTitle,
  version: number,
  contents: readonly CiaContent[],
  { replace, signal, threads, onProgress }: PutTitleOptions,
): Promise<"present" | "kept" | undefined> {
  const isNewer = present.tmd.version > version && (await loadable(present, contents[0]!.index));
  if (isNewer && replace !== "any") return "kept";
  if (present.tmd.version !== version) return undefined;
  let isSame = true;
  for (const { index, data } of contents) {
    const file = await loadable(present, index);
    const own = file && (await ifSound(() => openInstalledContent(file)))?.source;
    if (!own) return undefined;
    isSame &&= await isSameBuild(own, data);
    if (!isSame && replace !== "older") return undefined;
    if (verdictOf(await verifyNcch(own, { signal, threads, onProgress })) === "damaged") return undefined;
  }
  return isSame ? "present" : "kept";
}

async function checkInstallable(title: Title, titleId: bigint): Promise<void> {
  const { category, isSystem, isTwl } = splitTitleId(titleId);
  const refuse = (what: string): CtrkitError => new CtrkitError("unsupported", `This is ${what}.`);
  if (isTwl) throw refuse("a DSi title, which Azahar does not run. A DS emulator, such as melonDS, does");
  if (isSystem || category === "DlpChild")
    throw refuse(
      "no game, update or DLC, and belongs in the emulator's NAND. Azahar's File > Install CIA puts it there",
    );
  if (category !== "AddOnContents" && (await openContent(title)).kind !== "cxi")
    throw refuse("a manual or other data without its program, and would take the game's place");
}

/**
 * Writes the fitted contents into `staged`, named by their indexes, and gives their TMD. The input is read once, and
 * `buildTitle` then checks and hashes what really is on the disk.
 */
async function stageContents(staged: string, title: Listed, fitted: Title, task: TaskOptions): Promise<Tmd> {
  const { signal, threads, onProgress } = task;
  const listed = title.tmd ?? title.cia?.tmd;
  const stored = new Map(title.contents.map(({ index, data }) => [index, data]));
  const unchanged = new Set<number>();
  const contents: CiaContent[] = [];
  const total = sizeOf(fitted.contents);
  for (const content of fitted.contents) {
    const { index, data } = content;
    const original = stored.get(index)!;
    if (original.size === data.size && (await isSameBuild(original, data))) unchanged.add(index);
    const before = sizeOf(contents);
    const path = join(staged, String(index));
    const writing = writeSource(await fileSink(path, { flush: true }), data, {
      signal,
      onProgress: ({ done }) => onProgress?.({ stage: "Installing", done: before + done, total }),
    });
    const hashing = listed && !unchanged.has(index) ? hashSource(original, { signal }) : undefined;
    await allDone(
      writing,
      hashing?.then((hash) => checkHash(listed!, index, hash)),
    );
    contents.push({ ...content, data: { ...(await fileSource(path)), name: data.name } });
  }
  const { tmd } = await openCia(
    await buildTitle({ ...fitted, contents }, { signal, threads, onProgress, cardSave: false }),
  );
  for (const { index, hash } of tmd.contents) if (listed && unchanged.has(index)) checkHash(listed, index, hash);
  return tmd;
}

/**
 * A game asks for its DLC by index, and Azahar takes the record at that position. So a gap gets the record of a content
 * that was not bought. A game cannot have one, since Azahar would then look for its program in the folder for DLC.
 */
function byPosition({ titleId, contents }: Tmd): ContentRecord[] {
  const records = contents.toSorted((a, b) => a.index - b.index);
  if (splitTitleId(titleId).category !== "AddOnContents" || records[0]!.index > 0) return records;
  const byIndex = new Map(records.map((record) => [record.index, record]));
  const taken = new Set(records.map(({ id }) => id));
  let id = 0;
  return Array.from({ length: records.at(-1)!.index + 1 }, (_, index) => {
    while (taken.has(id)) id++;
    return (
      byIndex.get(index) ?? { id: id++, index, optional: true, encrypted: false, size: 0, hash: new Uint8Array(32) }
    );
  });
}

/** The id and the version under which a title is installed. */
export async function identityOf(title: Listed): Promise<Pick<Tmd, "titleId" | "version">> {
  const listed = title.tmd ?? title.cia?.tmd;
  const { titleId, version } = listed ?? (await readTitleFields(title.contents[0]!.data, title));
  return { titleId, version: title.version ?? version };
}

/** Installs a title decrypted and checked, with a ticket. Its save stays, and what it replaces is kept. */
export async function putTitle(user: UserFolder, title: Listed, options: PutTitleOptions): Promise<Placed> {
  const placed = await placeTitle(user, title, options);
  const save = await readCardSave(title);
  // Not in `content`, which the emulator deletes when it uninstalls the game.
  const stem = join(dirname(placed.folder), "cartridge");
  if (save) await writeCardSave(save, { beside: (ending) => fileSink(stem + ending, { flush: true }) }, options);
  return placed;
}

async function placeTitle({ sdmc, nand }: UserFolder, title: Listed, options: PutTitleOptions): Promise<Placed> {
  const { signal } = options;
  const { titleId, version } = await identityOf(title);
  const fitted = await within(title.source?.name, async () => {
    if (title.cia?.locked) throw title.cia.locked;
    await checkInstallable(title, titleId);
    const converted = await convertTitle(title, { signal });
    await refuseLocked(converted);
    return converted;
  });
  const parent = join(sdmc, titlePath(titleId));
  const folder = join(parent, "content");
  const bought = title.cia?.ticket.contentIndexes ?? [];

  const present = await emulatedTitle(sdmc, titleId);
  const outcome = present && (await reasonToLeave(present, version, fitted.contents, options));
  if (present && outcome) {
    const rights = rightsTo(present.tmd, (record) => present.fileOf(record) !== undefined);
    return withTicket(nand, present.tmd, rights, () => ({ outcome, folder }));
  }

  // DLC that only the emulator has stays, with the size and the hash that it has there.
  const files = new Map<string, Source>();
  for (const { index } of title.absentContents ?? title.cia?.parts.absentContents ?? []) {
    const data = present && (await loadable(present, index));
    if (data) files.set(String(index), data);
  }

  const install = async (staged: string, move: Move): Promise<string | undefined> => {
    const built = await within(title.source?.name, () => stageContents(staged, title, fitted, options));
    const records = byPosition(built);
    const asInstalled = (record: ContentRecord): ContentRecord => {
      const own = files.has(String(record.index)) && present?.tmd.contents.find(({ index }) => index === record.index);
      return { ...record, ...(own && { size: own.size, hash: own.hash }), encrypted: false };
    };
    const tmd = { ...built, titleId, contents: records.map(asInstalled) };
    await writeSource(await fileSink(join(staged, "00000000.tmd"), { flush: true }), bytesSource(encodeTmd(tmd)));
    const isStaged = ({ index }: ContentRecord): boolean => existsSync(join(staged, String(index)));
    const rights = [...rightsTo(tmd, isStaged), ...bought];
    for (const record of records.filter(isStaged)) {
      const path = join(staged, contentPath(tmd, record));
      if (existsSync(path)) throw new CtrkitError("malformed", "Two of its contents have the same id.");
      await withFolder(dirname(path), () => move(join(staged, String(record.index)), path));
    }
    // Azahar lists every program in a folder beside `content` as a game, and looks no deeper.
    const replaced = join(parent, "replaced");
    return withFolder(existsSync(folder) ? replaced : parent, () =>
      withTicket(nand, tmd, rights, () => swapIn(staged, folder, move, join(replaced, "content"))),
    );
  };
  const carried = Array.from(files, ([path, data]) => ({ path, data }));
  const previous = await withStagedTree(parent, carried, { signal, flush: true }, install);
  return { outcome: "imported", folder, previous };
}
