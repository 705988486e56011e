import { CtrkitError, formatSize, readAll, within, type FileEntry, type Source } from "@ctrkit/core";
import { fileNameOf, ifSound, parentOf } from "@ctrkit/core/utils";
import { decodeTicket, decodeTmd, joinCia, type ContentRecord, type Tmd } from "@ctrkit/cia";
import { formatTitleId, splitTitleId } from "@ctrkit/ncch";
import { isZ3ds, openZ3ds } from "@ctrkit/z3ds";
import { formatVersion } from "../rules/version.ts";
import { nameOf, unreadable, type Candidate, type Holder, type LeftOut } from "./held.ts";

const TMD = /(?:\/tmd(?:\.\d+)?|\.tmd)$/i;
const TICKET = /(?:\/cetk(?:\.\d+)?|\.tik)$/i;
/** A content is named by its id. Installed DLC keeps them in numbered folders beside the TMD. */
const CONTENT = /^(.*?)(\/0000[0-9a-f]{4})?\/([0-9a-f]{8})(\.app)?$/i;
/** A TMD with 65,535 contents takes 3 MiB. */
const LARGEST_TMD = 4 * 2 ** 20;
const LARGEST_TICKET = 2 ** 18;

/** The files that may belong to the TMDs of one folder. */
interface Folder {
  readonly tmds: FileEntry[];
  readonly tickets: FileEntry[];
  readonly contents: Map<number, FileEntry>;
}

/** What is kept of a TMD until it is opened, since its records may take megabytes. */
interface ListedTitle extends Pick<Tmd, "titleId" | "version"> {
  readonly file: FileEntry;
  readonly contents: readonly FileEntry[];
}

export function isTmd(path: string): boolean {
  return TMD.test(path);
}

/** Whether a file is named like a ticket or a content. */
export function servesTmd(path: string): boolean {
  return TICKET.test(path) || CONTENT.test(path);
}

/** Titles from the CDN, and installed ones. Of several versions of a title, the highest is taken. */
export const tmdFolders: Holder = async function* (files) {
  for (const [path, folder] of foldersWithTmds(files)) {
    const newest = new Map<bigint, ListedTitle>();
    const listed: ListedTitle[] = [];
    for (const file of folder.tmds) {
      files.delete(file.path);
      const tmd = await readTmd(file);
      if (tmd instanceof CtrkitError) {
        yield unreadable(nameOf(file), tmd);
        // Without their TMD they would pass for titles of their own.
        for (const content of folder.contents.values()) if (files.delete(content.path)) yield orphan(content);
      } else if (tmd.contents.some(({ id }) => folder.contents.has(id))) {
        const { titleId, version } = tmd;
        const contents = [...new Set(tmd.contents.flatMap(({ id }) => folder.contents.get(id) ?? []))];
        listed.push({ file, titleId, version, contents });
        if (version > (newest.get(titleId)?.version ?? -1)) newest.set(titleId, listed.at(-1)!);
      } else {
        const error = missingContent(nameOf(file), tmd.contents[0]);
        yield folder.contents.size > 0 || folder.tickets.length > 0
          ? unreadable(nameOf(file), error)
          : { name: nameOf(file), reason: "It is a TMD without its contents." };
      }
    }

    for (const { file, titleId, version, contents } of listed) {
      const taken = newest.get(titleId)!;
      for (const each of [...contents, ...folder.tickets]) files.delete(each.path);
      if (taken.file !== file) {
        const reason = `It is version ${formatVersion(version)}, and ${fileNameOf(taken.file.path)} is taken instead.`;
        yield { name: nameOf(file), reason };
        continue;
      }
      const namesTitle = newest.size === 1 && !/^$|\/content$/i.test(path);
      yield {
        name: nameOf(file),
        stem: namesTitle ? path : `${path}/${formatTitleId(titleId)}`,
        heldAs: "TMD folder",
        files: [file, ...folder.tickets, ...contents],
        format: "cia",
        join: (dataOf) => join(file, folder, dataOf),
      } satisfies Candidate;
    }
  }
};

function orphan(content: FileEntry): LeftOut {
  return { name: nameOf(content), reason: "It is a content of a title whose TMD could not be read." };
}

function foldersWithTmds(files: ReadonlyMap<string, FileEntry>): Map<string, Folder> {
  const folders = new Map<string, Folder>();
  for (const file of files.values()) {
    if (!isTmd(file.path)) continue;
    const path = parentOf(file.path);
    if (!folders.has(path)) folders.set(path, { tmds: [], tickets: [], contents: new Map() });
    folders.get(path)!.tmds.push(file);
  }
  for (const file of folders.size > 0 ? files.values() : []) {
    const own = folders.get(parentOf(file.path));
    if (TICKET.test(file.path)) own?.tickets.push(file);
    const [, above = "", numbered, id] = CONTENT.exec(file.path) ?? [];
    if (id !== undefined) (own ?? (numbered ? folders.get(above) : undefined))?.contents.set(parseInt(id, 16), file);
  }
  return folders;
}

async function readTmd(file: FileEntry): Promise<Tmd | CtrkitError> {
  try {
    return await within(nameOf(file), async () => decodeTmd(await readAll(file.data, LARGEST_TMD)));
  } catch (error) {
    if (!(error instanceof CtrkitError)) throw error;
    if (!/\/title\/[0-9a-f]{8}\/[0-9a-f]{8}\/content\//i.test(file.path) || error.code !== "malformed") return error;
    const message = `${nameOf(file)}: it is a title on a console's SD card, and is still under that card's encryption.`;
    return new CtrkitError("unsupported", message, { remedy: "import-card" });
  }
}

function missingContent(name: string, record: ContentRecord | undefined): CtrkitError {
  if (!record) return new CtrkitError("malformed", `${name}: it lists no content. It is damaged.`);
  const file = record.id.toString(16).padStart(8, "0");
  const message = `${name}: Incomplete: the file ${file}, which is content ${record.index}, is not beside it. Get a fresh copy.`;
  return new CtrkitError("truncated", message, { fields: { file, index: record.index } });
}

async function join(file: FileEntry, folder: Folder, dataOf: (file: FileEntry) => Source): Promise<Source> {
  const name = nameOf(file);
  const tmdBytes = await readAll(dataOf(file), LARGEST_TMD);
  const tmd = decodeTmd(tmdBytes);
  // One file could otherwise stand for a title of 65,535 times its size.
  if (new Set(tmd.contents.map(({ id }) => id)).size < tmd.contents.length)
    throw new CtrkitError("malformed", `${name}: it lists one content id twice. It is damaged.`);
  const isDlc = splitTitleId(tmd.titleId).category === "AddOnContents";
  const contents = new Map<number, Source>();
  for (const record of tmd.contents) {
    const entry = folder.contents.get(record.id);
    if (!entry && (record.optional || (isDlc && record.index > 0))) continue;
    if (!entry) throw missingContent(name, record);
    const stored = dataOf(entry);
    // Azahar can compress what it installs.
    const data = (await isZ3ds(stored)) ? (await openZ3ds(stored)).data : stored;
    if (data.size < record.size) {
      const message = `${nameOf(entry)}: Incomplete: ${formatSize(data.size)} of ${formatSize(record.size)}. Get a fresh copy.`;
      throw new CtrkitError("truncated", message, { fields: { size: data.size, expected: record.size } });
    }
    contents.set(record.index, data);
  }
  return within(name, async () => {
    const ticket = await ticketFor(tmd.titleId, folder.tickets.map(dataOf));
    return { ...(await joinCia({ tmd: tmdBytes, ticket, contents })), name };
  });
}

/** A ticket that is damaged, or for another title, counts as none. */
async function ticketFor(titleId: bigint, files: readonly Source[]): Promise<Uint8Array | undefined> {
  for (const file of files.filter(({ size }) => size <= LARGEST_TICKET)) {
    const ticket = await readAll(file);
    if (ifSound(() => decodeTicket(ticket))?.titleId === titleId) return ticket;
  }
  return undefined;
}
