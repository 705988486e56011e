import type { ContentRecord, Tmd } from "@ctrkit/cia";
import { CtrkitError, hasMagic, isLitter, type Source } from "@ctrkit/core";
import { isFolder, readFolder } from "@ctrkit/core/node";
import { ifSound } from "@ctrkit/core/utils";
import type { Keys } from "@ctrkit/crypto";
import { makeTitleId, openNcch, parseTitleId, splitTitleId, type Ncch } from "@ctrkit/ncch";
import { unwrapImage } from "@ctrkit/title";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { backedUpExtdataId } from "../backup/checkpoint.ts";
import type { CardItem } from "../card/items.ts";
import { contentFile, installedTmd, readTmd } from "../card/title.ts";
import { archivesIn, userFiles } from "../emulator/archives.ts";
import { CARD_ROOT, extdataPath, titlePath } from "../emulator/layout.ts";
import { factsOf, nameInExtdata, type GameFacts } from "../game.ts";
import { sizeOf } from "../tree.ts";
import { namesIn, treeAt } from "./disk.ts";
import { findUserFolder, type UserFolderOptions } from "./user-folder.ts";

/** The folders on the way to the saves and extdata, and all in those. Titles and kept backups are passed over. */
const TO_ARCHIVES =
  /^\/(?:title(?:\/\w+){0,2}(?:\/data(?:\/00000001(?:\.metadata|\/.*)?)?)?|extdata(?:\/\w+){0,2}|extdata\/\w+\/\w+\/.*)$/is;

export interface EmulatedTitle {
  readonly tmd: Tmd;
  readonly fileOf: (record: ContentRecord) => Source | undefined;
}

async function readEmulatedTitle(sdmc: string, titleId: bigint): Promise<EmulatedTitle | undefined> {
  const { files } = await treeAt(join(sdmc, titlePath(titleId), "content"));
  const folder = new Map(files.map(({ path, data }) => [`content${path.toLowerCase()}`, data]));
  const file = installedTmd(folder);
  return file && { tmd: (await readTmd(file)).tmd, fileOf: (record) => contentFile(folder, record) };
}

export function emulatedTitle(sdmc: string, titleId: bigint): Promise<EmulatedTitle | undefined> {
  return ifSound(() => readEmulatedTitle(sdmc, titleId));
}

/** Azahar compresses what it installs if it is set to. */
export async function openInstalledContent(file: Source, keys?: Keys): Promise<Ncch> {
  return openNcch(await unwrapImage(file), { keys });
}

async function titleFacts(title: EmulatedTitle | undefined, keys?: Keys): Promise<GameFacts | undefined> {
  const program = title?.tmd.contents[0] && title.fileOf(title.tmd.contents[0]);
  return program && ifSound(async () => factsOf(await openInstalledContent(program, keys)));
}

/** What the installed game says of itself, or else its update. Azahar encrypts what it gets from the eShop. */
export async function installedFacts(sdmc: string, gameId: bigint, keys?: Keys): Promise<GameFacts | undefined> {
  const updateId = makeTitleId({ category: "Patch", uniqueId: splitTitleId(gameId).uniqueId });
  return (
    (await titleFacts(await emulatedTitle(sdmc, gameId), keys)) ?? titleFacts(await emulatedTitle(sdmc, updateId), keys)
  );
}

/** The extdata that a backup of this game stands for: the one that save managers take, unless only its true one is there. */
export function extdataIdOf(sdmc: string, gameId: bigint, facts: GameFacts | undefined): number {
  const backedUp = backedUpExtdataId(gameId);
  const candidates = [backedUp, ...(facts?.extdataIds.slice(0, 1) ?? [])];
  return candidates.find((id) => existsSync(join(sdmc, extdataPath(id)))) ?? backedUp;
}

/** The saves and extdata in the folder that has `title` and `extdata`. */
export async function archivesAt(root: string): Promise<ReturnType<typeof archivesIn>> {
  if (!isFolder(root)) return [];
  return archivesIn(
    await readFolder(root, { followLinks: true, filter: (path) => TO_ARCHIVES.test(path) && !isLitter(path) }),
  );
}

/**
 * The emulator's file for a content. Throws if Azahar would refuse it, as it does the encrypted ones that threeSD leaves.
 * One that Azahar encrypted itself cannot be told from noise, and passes.
 */
export async function loadableContent({ tmd, fileOf }: EmulatedTitle, index: number): Promise<Source> {
  const record = tmd.contents.find((candidate) => candidate.index === index);
  const file = record && fileOf(record);

  if (!file?.size || (await hasMagic(file, "\0".repeat(0x200))))
    throw new CtrkitError("damaged", `Content ${index} is missing or empty.`, { remedy: "install-title" });
  const ncch = await ifSound(() => openInstalledContent(file));
  if (!ncch?.encryption && !ncch?.mislabelled) return file;
  throw new CtrkitError("unsupported", "It is encrypted, or marked so, and Azahar refuses that.", {
    remedy: "install-title",
  });
}

async function titleItem(sdmc: string, id: bigint): Promise<CardItem[]> {
  let item: CardItem = { kind: "title", id, name: undefined, size: 0, status: "ready" };
  try {
    const title = await readEmulatedTitle(sdmc, id);
    if (!title) return [];
    const size = title.tmd.contents.reduce((sum, record) => sum + (title.fileOf(record)?.size ?? 0), 0);
    item = { ...item, name: (await titleFacts(title))?.name, size, version: title.tmd.version };
    await loadableContent(title, title.tmd.contents[0]?.index ?? 0);
    return [item];
  } catch (problem) {
    if (!(problem instanceof CtrkitError)) throw problem;
    return [{ ...item, status: problem.code === "unsupported" ? "unsupported" : "damaged", problem }];
  }
}

/** The titles, saves and extdata on the emulator's SD card. Only headers are read. */
export async function listInstalled(options: UserFolderOptions = {}): Promise<CardItem[]> {
  const { sdmc } = await findUserFolder(options);
  const root = join(sdmc, CARD_ROOT);
  const ids = namesIn(join(root, "title"))
    .flatMap((high) => namesIn(join(root, "title", high)).map((low) => high + low))
    .filter((digits) => /^[\da-f]{16}$/.test(digits));
  const items: CardItem[] = [];
  for (const digits of ids) items.push(...(await titleItem(sdmc, parseTitleId(digits))));
  for (const archive of await archivesAt(root)) {
    const { kind, id, tree } = archive;
    const name = kind === "save" ? (await installedFacts(sdmc, id))?.name : await nameInExtdata(tree);
    items.push({ kind, id, name, size: sizeOf(userFiles(archive).files), status: "ready" });
  }
  return items;
}
