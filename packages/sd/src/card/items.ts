import { CtrkitError, hasMagic, type Source } from "@ctrkit/core";
import { checkArgument, ifSound } from "@ctrkit/core/utils";
import { openNcch, splitTitleId } from "@ctrkit/ncch";
import { isSave, openExtdata, openSave, type OpenSaveOptions, type SaveData } from "@ctrkit/savedata";
import { backedUpExtdataId } from "../backup/checkpoint.ts";
import { factsOf, nameInExtdata, type GameFacts } from "../game.ts";
import { gameIdOf } from "../ids.ts";
import { sizeOf } from "../tree.ts";
import type { SdCard } from "./open.ts";
import { asCardDamage, contentFile, installedTmd, notOnCard, openCardTitle, readTmd, refuseLocked } from "./title.ts";

export const SAVE_FILE = "data/00000001.sav";

export type CardItemKind = "save" | "extdata" | "title";

/** One thing on the SD card of a console or an emulator. */
export interface CardItem {
  readonly kind: CardItemKind;
  /** The id of the title, or of the extdata. */
  readonly id: bigint;
  /** From the icon, if that can be read. */
  readonly name: string | undefined;
  /** The bytes of its files. */
  readonly size: number;
  /** The version of a title. See `formatVersion`. */
  readonly version?: number;
  /** `locked` lacks a key, and `unsupported` is of no use to Azahar. What is `ready` may still fail a hash when it is read. */
  readonly status: "ready" | "locked" | "damaged" | "unsupported";
  /** Why it is not ready. */
  readonly problem?: CtrkitError;
}

export interface ListCardOptions extends Pick<OpenSaveOptions, "keepDamaged"> {
  /** Only these titles or extdata. A game brings its update, its DLC and its extdata, even if it is on a cartridge. */
  ids?: readonly bigint[];
  kinds?: readonly CardItemKind[];
}

/** A console makes the file when it installs the game, and marks it so. Only the game makes a save of it. */
async function isUnused(file: Source): Promise<boolean> {
  return !(await isSave(file)) && hasMagic(file, "\0".repeat(0x20));
}

/** Opens the save of a title on a card, or gives `undefined` if the game has never made one. */
export async function openCardSave(
  card: SdCard,
  titleId: bigint,
  options?: OpenSaveOptions,
): Promise<SaveData | undefined> {
  checkArgument(titleId, "bigint", "titleId");
  const file = card.titles.get(titleId)?.get(SAVE_FILE);
  if (!file || (await isUnused(file))) return undefined;
  if (!(await isSave(file)) && (await hasMagic(file, ".SAV"))) {
    throw new CtrkitError("unsupported", "It is the save of a GBA game, and 3DS emulators do not run those.", {
      fields: { foreign: "gba" },
    });
  }
  return openSave(file, options);
}

export async function openCardExtdata(card: SdCard, extdataId: bigint, options?: OpenSaveOptions): Promise<SaveData> {
  checkArgument(extdataId, "bigint", "extdataId");
  const folder = card.extdata.get(extdataId);
  if (!folder) throw notOnCard(extdataId);
  return openExtdata(
    Array.from(folder, ([path, data]) => ({ path, data })),
    options,
  );
}

/** It takes only the first content, so that damage elsewhere does not hide the name. */
async function titleFacts(card: SdCard, titleId: bigint): Promise<GameFacts | undefined> {
  const folder = card.titles.get(titleId)!;
  const tmd = installedTmd(folder);
  return ifSound(async () => {
    const [record] = tmd ? (await readTmd(tmd)).tmd.contents : [];
    const program = record && contentFile(folder, record);
    return program && factsOf(await openNcch(program, { keys: card.keys }));
  });
}

type Details = Partial<Pick<CardItem, "name" | "size" | "version">>;

/** `inspect` fills in what it learns, and gives false if there is no such item after all. */
async function itemOf(
  known: Pick<CardItem, "kind" | "id" | "name">,
  inspect: (learn: (details: Details) => void) => Promise<boolean>,
): Promise<CardItem[]> {
  const item = { ...known, size: 0 };
  try {
    return (await inspect((details) => Object.assign(item, details))) ? [{ ...item, status: "ready" }] : [];
  } catch (problem) {
    if (!(problem instanceof CtrkitError)) throw problem;
    const isGba = problem.fields?.foreign === "gba";
    return [
      { ...item, status: problem.code === "missing-key" ? "locked" : isGba ? "unsupported" : "damaged", problem },
    ];
  }
}

async function select(
  card: SdCard,
  ids: readonly bigint[] | undefined,
): Promise<{ titles: Map<bigint, GameFacts | undefined>; extdata: bigint[] }> {
  const titles = new Map<bigint, GameFacts | undefined>();
  for (const titleId of card.titles.keys()) {
    if (!ids || ids.includes(titleId) || ids.includes(gameIdOf(titleId)))
      titles.set(titleId, await titleFacts(card, titleId));
  }
  if (!ids) return { titles, extdata: [...card.extdata.keys()] };

  const extdata = ids.flatMap((id) => {
    const own = [...titles].filter(([titleId]) => titleId === id || gameIdOf(titleId) === id);
    const isGame = id >> 32n !== 0n && splitTitleId(id).category === "Application";
    const wanted = [...own.flatMap(([, facts]) => facts?.extdataIds ?? []), ...(isGame ? [backedUpExtdataId(id)] : [])];
    const present = [id, ...wanted.map(BigInt)].filter((extdataId) => card.extdata.has(extdataId));
    if (own.length + present.length === 0) throw notOnCard(id);
    return present;
  });
  return { titles, extdata: [...new Set(extdata)] };
}

/** What a card holds: the saves, the extdata and then the titles. Only headers and tables are read. */
export async function listCard(card: SdCard, options: ListCardOptions = {}): Promise<CardItem[]> {
  checkArgument(card, "object", "card");
  for (const id of options.ids ?? []) checkArgument(id, "bigint", "options.ids");
  const { ids, kinds = ["save", "extdata", "title"], keepDamaged } = options;
  const { titles, extdata } = await select(card, ids);
  const items: CardItem[][] = [];

  for (const [id, facts] of kinds.includes("save") ? titles : []) {
    const item = await itemOf({ kind: "save", id, name: facts?.name }, async (learn) => {
      const save = await openCardSave(card, id, { keepDamaged });
      learn({ size: sizeOf(save?.files ?? []) });
      return save !== undefined;
    });
    items.push(item);
  }
  for (const id of kinds.includes("extdata") ? extdata : []) {
    const owner = [...titles.values()].find((facts) => facts?.extdataIds[0] === Number(id));
    const item = await itemOf({ kind: "extdata", id, name: owner?.name }, async (learn) => {
      const extdata = await openCardExtdata(card, id, { keepDamaged });
      learn({ size: sizeOf(extdata.files), name: owner?.name ?? (await nameInExtdata(extdata)) });
      return true;
    });
    items.push(item);
  }
  for (const [id, facts] of kinds.includes("title") ? titles : []) {
    if (!installedTmd(card.titles.get(id)!)) continue;
    const item = await itemOf({ kind: "title", id, name: facts?.name }, async (learn) => {
      const title = await openCardTitle(card, id);
      learn({ size: sizeOf(title.contents), version: title.version });
      await refuseLocked(title).catch(asCardDamage);
      return true;
    });
    items.push(item);
  }
  return items.flat();
}
