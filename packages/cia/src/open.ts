import {
  checkComplete,
  concatSource,
  paddingSource,
  createSource,
  CtrkitError,
  equalBytes,
  formatSize,
  readBytes,
  sliceSource,
  within,
  type Bytes,
  type Placement,
  type Source,
} from "@ctrkit/core";
import { checkArgument } from "@ctrkit/core/utils";
import { aesCbcDecryptSource, hashSource, type Keys } from "@ctrkit/crypto";
import { isNcch, splitTitleId } from "@ctrkit/ncch";
import { CiaHeader, isCia, isPresent, sectionOffsets, type SectionName } from "./header.ts";
import { decodeMeta, type Meta } from "./meta.ts";
import type { CiaContent, CiaParts } from "./parts.ts";
import { contentIv, decodeTicket, decryptTitleKey, type Ticket } from "./ticket.ts";
import { decodeTmd, type ContentRecord, type Tmd } from "./tmd.ts";

/** A TMD with 65,535 contents takes 3 MiB. */
const LARGEST_SECTION = 4 * 2 ** 20;
const SMALL_SECTIONS = {
  certificates: "The certificate chain",
  ticket: "The ticket",
  tmd: "The TMD",
  meta: "The meta block",
};
/** The header of an NCCH or SRL has far more zeros than this. For cipher text, the chance of as many is below 1 in 10^25. */
const SAMPLE = { size: 0x200, zeros: 32 };

export interface OpenCiaOptions {
  /** The user's keys, for contents that are under a title key. */
  keys?: Keys;
}

/** An opened CIA. It opens without keys too; reading a content that lacks its key then throws `missing-key`. */
export interface Cia {
  readonly ticket: Ticket;
  /** Its title's id and version, and a record for every content, present or not. */
  readonly tmd: Tmd;
  /** Its copy of the icon and the dependencies, if it has one. */
  readonly meta: Meta | undefined;
  /** Whether any content is really under the title key, whatever the TMD says. */
  readonly encrypted: boolean;
  /** The key of its contents, if they are encrypted and the common key is at hand. */
  readonly titleKey: Bytes | undefined;
  /** Why its contents cannot be decrypted, if that is so. */
  readonly locked: CtrkitError | undefined;
  /** Where each section lies in the file, and its bytes as they are stored. */
  readonly sections: Readonly<Record<"header" | "certificates" | "ticket" | "tmd" | "contents" | "meta", Placement>>;
  /** All that `writeCia` needs to make it again. `contents` are those that are present, without the title key. */
  readonly parts: CiaParts & { readonly certificates: Bytes };
  /** One content, without the title key. Throws `not-found` if the CIA does not hold it. */
  content(index: number): Source;
}

export interface Sections extends Record<Exclude<SectionName, "contents">, Uint8Array> {
  readonly contents: Source;
  readonly present: Uint8Array;
  readonly placements: Cia["sections"];
}

export async function readSections(source: Source): Promise<Sections> {
  if (!(await isCia(source)))
    throw new CtrkitError("malformed", "This is not a CIA: its header is another format's, or damaged.");
  // A file may end inside its header, which starts with the sizes that tell how much is missing.
  const header = await CiaHeader.read(concatSource([source, paddingSource(CiaHeader.size)]));
  const offsets = sectionOffsets(header);
  for (const [name, what] of Object.entries(SMALL_SECTIONS)) {
    const size = header[name as SectionName];
    if (size <= LARGEST_SECTION) continue;
    const message = `${what} claims ${formatSize(size)}, which none can be. The CIA's header is damaged.`;
    throw new CtrkitError("malformed", message);
  }
  checkComplete(source, offsets.end);
  const load = (name: SectionName): Promise<Uint8Array> => readBytes(source, offsets[name], header[name]);
  const place = (name: SectionName): Placement => ({
    offset: offsets[name],
    data: sliceSource(source, offsets[name], header[name]),
  });
  return {
    certificates: await load("certificates"),
    ticket: await load("ticket"),
    tmd: await load("tmd"),
    contents: place("contents").data,
    meta: await load("meta"),
    present: header.present,
    placements: {
      header: { offset: 0, data: sliceSource(source, 0, CiaHeader.size) },
      certificates: place("certificates"),
      ticket: place("ticket"),
      tmd: place("tmd"),
      contents: place("contents"),
      meta: place("meta"),
    },
  };
}

interface StoredContent {
  readonly record: ContentRecord;
  readonly data: Source;
  readonly encrypted: boolean;
}

/** Whether a content is free of the title key. A damaged byte does not change the answer. */
export async function looksPlain(content: Source): Promise<boolean> {
  const start = await readBytes(content, 0, Math.min(content.size, SAMPLE.size));
  return start.filter((byte) => byte === 0).length >= SAMPLE.zeros || isNcch(content);
}

async function storedContents(sections: Sections, tmd: Tmd): Promise<StoredContent[]> {
  if (new Set(tmd.contents.map(({ index }) => index)).size < tmd.contents.length) {
    throw new CtrkitError("malformed", "The TMD lists one content index twice. The file is damaged.");
  }
  const stored: StoredContent[] = [];
  let offset = 0;
  for (const record of tmd.contents.filter(({ index }) => isPresent(sections.present, index))) {
    const data = sliceSource(sections.contents, offset, record.size, `Content ${record.index}`);
    // Some decryptors leave the TMD as it was.
    stored.push({ record, data, encrypted: record.encrypted && !(await looksPlain(data)) });
    offset += record.size;
  }
  if (stored.length === 0)
    throw new CtrkitError("malformed", "The CIA holds none of the contents that its TMD lists. Get a fresh copy.");
  return stored;
}

async function findTitleKey(
  ticket: Ticket,
  { record, data }: StoredContent,
  keys: Keys | undefined,
): Promise<Uint8Array | CtrkitError> {
  let titleKey: Uint8Array;
  try {
    titleKey = decryptTitleKey(ticket, keys);
  } catch (error) {
    if (!(error instanceof CtrkitError) || error.code === "invalid-input") throw error;
    return new CtrkitError(error.code, `It is encrypted. ${error.message}`, { fields: error.fields });
  }
  const content = aesCbcDecryptSource(data, titleKey, contentIv(record.index));
  if (await looksPlain(content)) return titleKey;
  // A few small DSi titles hold bare data, which only its hash can vouch for.
  if (splitTitleId(ticket.titleId).isTwl && equalBytes(await hashSource(content), record.hash)) return titleKey;
  const common = `common${ticket.commonKeyIndex}`;
  const used = keys?.aes.has(`${common}N`) ? `${common}N` : `${common} with slot0x3DKeyX`;
  const advice =
    "Check your keys against your console's. If they are right, the ticket is damaged or belongs to one console.";
  const reason = `${used} does not decrypt it. ${advice}`;
  return new CtrkitError("missing-key", `It is encrypted, and ${reason}`, { fields: { key: common, reason } });
}

/** Opens a CIA. Only its headers are read. */
export async function openCia(source: Source, { keys }: OpenCiaOptions = {}): Promise<Cia> {
  checkArgument(source, "source", "source");
  return within(source.name, async () => {
    const sections = await readSections(source);
    const ticket = decodeTicket(sections.ticket);
    const tmd = decodeTmd(sections.tmd);
    const stored = await storedContents(sections, tmd);
    const firstEncrypted = stored.find(({ encrypted }) => encrypted);
    const found = firstEncrypted && (await findTitleKey(ticket, firstEncrypted, keys));

    const decrypt = ({ record, data, encrypted }: StoredContent): Source => {
      if (!encrypted || !found) return data;
      if (found instanceof Uint8Array) return aesCbcDecryptSource(data, found, contentIv(record.index));
      return createSource(
        data.size,
        () => Promise.reject(new CtrkitError(found.code, found.message, found)),
        data.name,
      );
    };
    const contents = new Map<number, CiaContent>();
    for (const content of stored) {
      const { index, id, optional } = content.record;
      contents.set(index, { index, id, optional, data: decrypt(content) });
    }

    return {
      ticket,
      tmd,
      meta: decodeMeta(sections.meta),
      sections: sections.placements,
      encrypted: found !== undefined,
      titleKey: found instanceof Uint8Array ? found : undefined,
      locked: found instanceof CtrkitError ? found : undefined,
      parts: {
        contents: [...contents.values()],
        absentContents: tmd.contents.filter(({ index }) => !contents.has(index)),
        titleId: tmd.titleId,
        version: tmd.version,
        saveDataSize: tmd.saveDataSize,
        certificates: sections.certificates,
        commonKeyIndex: ticket.commonKeyIndex,
      },
      content(index) {
        const content = contents.get(index);
        if (content) return content.data;
        throw new CtrkitError("not-found", `${source.name ?? "The CIA"}: it holds no content ${index}.`);
      },
    };
  });
}
