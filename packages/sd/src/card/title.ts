import { decodeTmd, patchTmd, type CiaContent, type ContentRecord, type Tmd } from "@ctrkit/cia";
import { CtrkitError, equalBytes, fillSink, readAll, sliceSource, within, type Sink, type Source } from "@ctrkit/core";
import { checkArgument, unfinished } from "@ctrkit/core/utils";
import { hashSource } from "@ctrkit/crypto";
import { formatTitleId, openNcch, splitTitleId } from "@ctrkit/ncch";
import { writeTitle, type Title, type WriteTitleOptions } from "@ctrkit/title";
import { eightDigits } from "../ids.ts";
import { withDumpRemedy } from "./keys.ts";
import type { CardFolder, SdCard } from "./open.ts";

const LARGEST_TMD = 2 ** 22;
const CONTENTS_PER_FOLDER = 256;

/** A title as a console installed it. Its contents keep their NCCH encryption, and the TMD's hashes are of that form. */
export interface InstalledTitle extends Title {
  readonly tmd: Tmd;
}

/** Of two, the lower is installed, and the other is a download that has not finished. */
export function installedTmd(folder: CardFolder): Source | undefined {
  const [path] = [...folder.keys()].filter((name) => /^content\/[\da-f]{8}\.tmd$/.test(name)).sort();
  return path === undefined ? undefined : folder.get(path);
}

/** Installers disagree on the folder of DLC. */
export function contentFile(folder: CardFolder, { id, index }: ContentRecord): Source | undefined {
  const places = ["", `${eightDigits(Math.floor(index / CONTENTS_PER_FOLDER))}/`, `${eightDigits(0)}/`];
  return places.map((place) => folder.get(`content/${place}${eightDigits(id)}.app`)).find(Boolean);
}

export function readTmd(file: Source): Promise<{ tmd: Tmd; storedTmd: Uint8Array }> {
  return within(file.name, async () => {
    const storedTmd = await readAll(file, LARGEST_TMD);
    return { storedTmd, tmd: decodeTmd(storedTmd) };
  });
}

function damagedTitle(message: string): CtrkitError {
  return new CtrkitError("damaged", message, { remedy: "install-again" });
}

/** Opens a title of a card. DLC that was not bought is among its `absentContents`. */
export async function openCardTitle(card: SdCard, titleId: bigint): Promise<InstalledTitle> {
  checkArgument(titleId, "bigint", "titleId");
  const folder = card.titles.get(titleId);
  const file = folder && installedTmd(folder);
  if (!file) throw notOnCard(titleId);
  const { tmd, storedTmd } = await readTmd(file);
  // Patching nothing computes the TMD's own hashes again.
  if (
    tmd.titleId !== titleId ||
    !equalBytes(
      patchTmd(storedTmd, () => ({})),
      storedTmd,
    )
  ) {
    throw damagedTitle(`${file.name}: it does not match its hashes, or is that of another title.`);
  }

  const isDlc = splitTitleId(titleId).category === "AddOnContents";
  const contents: CiaContent[] = [];
  const absentContents: ContentRecord[] = [];
  for (const record of tmd.contents) {
    const { id, index, optional, size } = record;
    const data = contentFile(folder, record);
    if (data) contents.push({ id, index, optional, data: sliceSource(data, 0, size, `Content ${index}`) });
    else if (optional || (isDlc && index > 0)) absentContents.push({ ...record, encrypted: false });
    else throw damagedTitle(`Its content ${eightDigits(id)}.app is missing. Perhaps a download has not finished.`);
  }
  if (contents.length === 0) throw damagedTitle("It has no contents.");
  return { tmd, contents, absentContents, version: tmd.version, saveDataSize: tmd.saveDataSize, keys: card.keys };
}

export function notOnCard(titleId: bigint): CtrkitError {
  return new CtrkitError("not-found", `The card does not hold ${formatTitleId(titleId)}.`, {
    remedy: "list-card",
    fields: { titleId },
  });
}

/** Throws unless there is a key for all of the title. */
export async function refuseLocked({ contents, keys }: Title): Promise<void> {
  for (const { data } of contents) {
    const { locked } = await openNcch(data, { keys });
    if (locked) throw locked;
  }
}

/** Nobody mods a title under the card's encryption, so new hashes are no remedy. The console has every key. */
export function asCardDamage(error: unknown): never {
  throw error instanceof CtrkitError && error.remedy === "fix-hashes"
    ? damagedTitle(error.message)
    : withDumpRemedy(error);
}

/** Only a TMD covers every byte of a content, its header and its access descriptor too. */
export function checkHash({ contents }: Tmd, index: number, hash: Uint8Array): void {
  if (contents.some((record) => record.index === index && equalBytes(record.hash, hash))) return;
  const message = `Content ${index} does not match its hash in the TMD, so it is damaged.`;
  throw new CtrkitError("damaged", message, { remedy: "fix-hashes", fields: { index } });
}

export type WriteCardCiaOptions = Pick<
  WriteTitleOptions,
  "certificates" | "signal" | "onProgress" | "threads" | "onWarning"
>;

/** Writes a title of a card as a decrypted CIA with a new ticket, and commits the sink. Every hash of its contents is checked. */
export async function writeCardCia(
  sink: Sink,
  card: SdCard,
  titleId: bigint,
  options: WriteCardCiaOptions = {},
): Promise<void> {
  await fillSink(sink, async () => {
    const title = await openCardTitle(card, titleId);
    await refuseLocked(title);
    const checkStored = async (): Promise<void> => {
      for (const { index, data } of title.contents)
        checkHash(title.tmd, index, await hashSource(data, { signal: options.signal }));
    };
    // This is no build, which may replace its earlier output: a file with the same id may be a mod.
    const output = { ...unfinished(sink), allowReplacing: undefined };
    // Side by side, the two read the same blocks of the card at about the same time.
    await allDone(writeTitle(output, title, options), checkStored());
  }).catch(asCardDamage);
}

/** Unlike `Promise.all`, it leaves no job running when it throws. */
export async function allDone(...jobs: unknown[]): Promise<void> {
  for (const result of await Promise.allSettled(jobs)) if (result.status === "rejected") throw result.reason;
}
