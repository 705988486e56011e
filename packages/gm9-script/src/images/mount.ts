import { openCci } from "@ctrkit/cci";
import { openCia } from "@ctrkit/cia";
import { CtrkitError, sliceSource, type Source } from "@ctrkit/core";
import type { Keys } from "@ctrkit/crypto";
import { openExeFs } from "@ctrkit/exefs";
import { openNcch, splitTitleId } from "@ctrkit/ncch";
import { openRomFs } from "@ctrkit/romfs";
import type { ImageFormat } from "@ctrkit/title";
import type { TreeEntry, TreeFolder } from "./tree.ts";

const HEADER_SIZE = 0x200;
const PARTITION_NAMES = ["game", "manual", "dlp", "unk", "unk", "unk", "update_n3ds", "update_o3ds"];
/** Where the console expects the list of contents in a TMD: after an RSA-2048 signature. */
const CONTENT_RECORDS_OFFSET = 0xb04;
const CONTENT_RECORD_SIZE = 0x30;
const META_ICON_OFFSET = 0x400;

type Reader = (image: Source, keys: Keys | undefined) => Promise<TreeEntry[]>;

/** What drive G shows of each format, under the console's names. Like the console, it checks no hash. */
export const MOUNTABLE: Partial<Record<ImageFormat, Reader>> = {
  ncch: ncchEntries,
  cci: cciEntries,
  cia: ciaEntries,
  exefs: exeFsEntries,
  romfs: romFsEntries,
};

function present(entries: readonly [name: string, contents: Source | TreeFolder | undefined][]): TreeEntry[] {
  return entries.flatMap(([name, contents]) => (contents ? [[name, contents] as const] : []));
}

async function exeFsEntries(image: Source): Promise<TreeEntry[]> {
  const exefs = await openExeFs(image, { keepDamaged: true });
  return exefs.files().flatMap(({ path, data }) => (data.size > 0 ? [[path, data] as const] : []));
}

async function romFsEntries(image: Source): Promise<TreeEntry[]> {
  const romfs = await openRomFs(image, { keepDamaged: true });
  const entriesOf = (folder: string): TreeEntry[] =>
    romfs.list(folder).map(({ name, path, data }) => [name, data ?? (() => entriesOf(path))]);
  return entriesOf("/");
}

async function ncchEntries(image: Source, keys: Keys | undefined): Promise<TreeEntry[]> {
  const { exheader, plain, logo, exefs, romfs } = (await openNcch(image, { keys })).parts;
  return present([
    ["ncch.bin", sliceSource(image, 0, HEADER_SIZE)],
    ["extheader.bin", exheader],
    ["plain.bin", plain],
    ["logo.bin", logo],
    ["exefs.bin", exefs],
    ["exefs", exefs && (() => exeFsEntries(exefs))],
    ["romfs.bin", romfs],
    ["romfs", romfs && (() => romFsEntries(romfs))],
  ]);
}

async function cciEntries(image: Source, keys: Keys | undefined): Promise<TreeEntry[]> {
  const { contents } = (await openCci(image)).parts;
  return [
    ["ncsd.bin", sliceSource(image, 0, HEADER_SIZE)],
    ["cardinfo.bin", sliceSource(image, 0x200, 0x1000)],
    ["devinfo.bin", sliceSource(image, 0x1200, 0x300)],
    ...contents.flatMap(({ index, data }) =>
      contentEntries(`content${index}.${PARTITION_NAMES[index]}`, data, () => ncchEntries(data, keys)),
    ),
  ];
}

async function ciaEntries(image: Source, keys: Keys | undefined): Promise<TreeEntry[]> {
  const { tmd, parts, sections } = await openCia(image, { keys });
  const tmdFile = sections.tmd.data;
  const meta = sections.meta.data;
  const metaFrom = (offset: number): Source | undefined =>
    meta.size > offset ? sliceSource(meta, offset, meta.size - offset) : undefined;
  const digits = (value: number, count: number): string => value.toString(16).toUpperCase().padStart(count, "0");
  const ids = new Map(tmd.contents.map(({ index, id }) => [index, id]));
  const inside = (data: Source): Promise<TreeEntry[]> => {
    if (!splitTitleId(tmd.titleId).isTwl) return ncchEntries(data, keys);
    throw new CtrkitError("unsupported", "Looking into a DSi title is unsupported on a PC.", {
      remedy: "give-contents",
    });
  };
  return [
    ...present([
      ["header.bin", sections.header.data],
      ["cert.bin", sections.certificates.data],
      ["ticket.bin", sections.ticket.data],
      ["tmd.bin", tmdFile],
      ["tmdchunks.bin", sliceSource(tmdFile, CONTENT_RECORDS_OFFSET, tmd.contents.length * CONTENT_RECORD_SIZE)],
      ["meta.bin", metaFrom(0)],
      ["icon.bin", metaFrom(META_ICON_OFFSET)],
    ]),
    ...parts.contents.flatMap(({ index, data }) =>
      contentEntries(`${digits(index, 4)}.${digits(ids.get(index)!, 8)}`, data, () => inside(data)),
    ),
  ];
}

function contentEntries(name: string, data: Source, folder: TreeFolder): TreeEntry[] {
  return [
    [`${name}.app`, data],
    [name, folder],
  ];
}
