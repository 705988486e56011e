import { counted, CtrkitError, hasMagic, type FileEntry, type Source, type Warning } from "@ctrkit/core";
import { checkArgument, ifSound } from "@ctrkit/core/utils";
import { keyXName, slotKey, type Keys } from "@ctrkit/crypto";
import { isDiff, isSave } from "@ctrkit/savedata";
import { chooseConsole, decryptedFile, DUMP_KEYS, SD_SLOT, withDumpRemedy } from "./keys.ts";

const HEX = "[\\da-f]{8}";
/** The console, the card, the title's or extdata's folder, and the file in it. Other names are none of a console's. */
const CARD_FILE = new RegExp(
  `(?:^|/)([\\da-f]{32})/([\\da-f]{32})(/(?:title/0004[\\da-f]{4}|extdata/00000000)/${HEX})/` +
    `(content/${HEX}\\.tmd|content/(?:${HEX}/)?${HEX}\\.app|data/00000001\\.sav|${HEX}/${HEX})$`,
);
/** RSA-2048 with SHA-256, with which every TMD starts. */
const TMD_START = "\0\x01\0\x04";

export interface OpenCardOptions {
  /** The user's keys. The card itself needs slot 0x34, from boot9.bin. */
  keys: Keys;
  /** Files that may be the console's movable.sed, or an essential.exefs that holds it. The first that fits is used. */
  movables: readonly FileEntry[];
  /** Told of `several-consoles` and `several-cards`, if folders are passed over. */
  onWarning?: (warning: Warning) => void;
}

/** Files without the card's encryption, by their paths in lower case. */
export type CardFolder = ReadonlyMap<string, Source>;

/** What one console keeps on an SD card. */
export interface SdCard {
  /** The name of the console's folder. */
  readonly id0: string;
  /** The keys that it was opened with, which its titles need too. */
  readonly keys: Keys;
  /** Each title's folder, with paths such as `content/00000000.tmd` and `data/00000001.sav`. */
  readonly titles: ReadonlyMap<bigint, CardFolder>;
  /** Each extdata's folder, with paths such as `00000000/00000001`. */
  readonly extdata: ReadonlyMap<bigint, CardFolder>;
}

interface CardFile {
  readonly id0: string;
  readonly id1: string;
  readonly folder: string;
  readonly path: string;
  readonly data: Source;
}

/**
 * A card that was copied from another can have several ID1 folders, and only the card's hardware id tells which is in
 * use. So they are joined if that takes no choice, and an old save is never taken for the current one.
 */
function chooseCards(files: readonly CardFile[], { onWarning }: OpenCardOptions): readonly CardFile[] {
  const cards = new Map<string, Set<string>>();
  for (const { id1, folder } of files) cards.set(id1, (cards.get(id1) ?? new Set<string>()).add(folder));
  const all = [...cards.values()].flatMap((folders) => [...folders]);
  if (new Set(all).size === all.length) return files;

  const titlesIn = (id1: string): number => [...cards.get(id1)!].filter((path) => path.startsWith("/title")).length;
  const folders = [...cards.keys()].map((id1) => `${files[0]!.id0}/${id1}`);
  const list = [...cards.keys()].map((id1, i) => `\n  ${folders[i]} (${counted(titlesIn(id1), "title")})`).join("");
  const particulars = { remedy: "name-card-folder", fields: { folders } };
  const [only, ...others] = [...cards.keys()].filter(titlesIn);
  if (only === undefined || others.length > 0) {
    const message = `The console has several folders on this card, with the same games or extdata in them:${list}\n`;
    throw new CtrkitError("invalid-input", `${message}It uses only one, and the others are old copies.`, particulars);
  }
  const message = `The console has several folders on this card:${list}\nThis is the one with titles.`;
  onWarning?.({ code: "several-cards", message, ...particulars });
  return files.filter(({ id1 }) => id1 === only);
}

/** A wrong KeyX shows only as noise, and in every file. One good file is enough. */
async function checkKey(files: readonly CardFile[]): Promise<void> {
  let isNoise = false;
  for (const { path, data } of files.filter(({ path }) => !path.endsWith(".app"))) {
    const fits = await ifSound(
      async () =>
        (await hasMagic(data, path.endsWith(".tmd") ? TMD_START : "\0".repeat(16))) ||
        (await isSave(data)) ||
        isDiff(data),
    );
    if (fits) return;
    isNoise ||= fits === false;
  }
  if (!isNoise) return;
  const key = keyXName(SD_SLOT);
  const message = `The key ${key} does not decrypt this card, so your boot9.bin is damaged or is another file.`;
  throw new CtrkitError("missing-key", message, { remedy: DUMP_KEYS, fields: { key } });
}

/** Opens a console's SD card from its files. Their paths must include the ID0 and ID1 folders, and may be in any case. */
export async function openCard(stored: Iterable<FileEntry>, options: OpenCardOptions): Promise<SdCard> {
  checkArgument(stored, "list", "stored");
  checkArgument(options, "object", "options");
  checkArgument(options.movables, "list", "options.movables");
  const found = [...stored].flatMap(({ path, data }): CardFile[] => {
    const match = CARD_FILE.exec(path.toLowerCase());
    return match ? [{ id0: match[1]!, id1: match[2]!, folder: match[3]!, path: match[4]!, data }] : [];
  });
  if (found.length === 0) throw new CtrkitError("not-found", "It holds no games, saves or extdata of a console.");

  const { keys } = options;
  const { id0, keyY } = await chooseConsole([...new Set(found.map((file) => file.id0))], options.movables, options);
  let key: Uint8Array;
  try {
    key = slotKey(keys, SD_SLOT, keyY);
  } catch (error) {
    throw withDumpRemedy(error);
  }
  const files = chooseCards(
    found.filter((file) => file.id0 === id0),
    options,
  ).map((file) => {
    const path = `${file.folder}/${file.path}`;
    // The two folders above are long, and the same for all.
    return { ...file, data: { ...decryptedFile(file.data, key, path), name: path.slice(1) } };
  });
  await checkKey(files);

  const titles = new Map<bigint, Map<string, Source>>();
  const extdata = new Map<bigint, Map<string, Source>>();
  for (const { folder, path, data } of files.sort((a, b) => (a.folder + a.path < b.folder + b.path ? -1 : 1))) {
    const [, kind, high, low] = folder.split("/");
    const folders = kind === "title" ? titles : extdata;
    const id = BigInt(`0x${high}${low}`);
    folders.set(id, (folders.get(id) ?? new Map<string, Source>()).set(path, data));
  }
  return { id0, keys, titles, extdata };
}
