import { alignUp, CtrkitError, hex, viewOf } from "@ctrkit/core";
import { crcArc, crcCcitt, crcUsb } from "./crc.ts";
import { GAMES, type Game } from "../data/games.ts";
import { SIGNATURE_SIZE } from "./signature.ts";
import { isBlank, range, type Block, type Structure } from "./structure.ts";

/** From Generation 6 on, a footer lists the blocks: two timestamps, a magic, then a size, id and checksum for each. */
interface FooterFormat {
  readonly game: Game;
  readonly fileSizes: readonly number[];
  readonly footer: number;
  readonly blockCount: number;
  readonly crc: (data: Uint8Array) => number;
  readonly signature?: { readonly offset: number; readonly covers: number };
}

// prettier-ignore
const FORMATS: readonly FooterFormat[] = [
  { game: "XY", fileSizes: [0x65600], footer: 0x65400, blockCount: 55, crc: crcCcitt },
  { game: "ORAS", fileSizes: [0x76000], footer: 0x75e00, blockCount: 58, crc: crcCcitt },
  { game: "SM", fileSizes: [0x6be00], footer: 0x6bc00, blockCount: 37, crc: crcUsb,
    signature: { offset: 0x6bb00, covers: 0x140 } },
  { game: "USUM", fileSizes: [0x6cc00], footer: 0x6ca00, blockCount: 39, crc: crcUsb,
    signature: { offset: 0x6c100, covers: 0x150 } },
  { game: "LGPE", fileSizes: [0xb8800, 0x100000], footer: 0xb8600, blockCount: 21, crc: crcArc },
];
const MAGIC = 0x42454546;
const ALIGNMENT = 0x200;

function hasTable(file: Uint8Array, { footer }: FooterFormat): boolean {
  return viewOf(file).getUint32(footer + 0x10, true) === MAGIC;
}

/** Names the game whose saves have the size of a file in which `footerStructure` found nothing. */
export function refuseWithoutTable(file: Uint8Array): void {
  const format = FORMATS.find(({ fileSizes }) => fileSizes.includes(file.length));
  if (format === undefined) return;
  throw new CtrkitError(
    "malformed",
    `The file has the size of a save of ${GAMES[format.game].title}, but no block table at ${hex(format.footer)}. ` +
      "It is blank, encrypted or of another game. Export it again with a save manager.",
  );
}

export function footerStructure(file: Uint8Array): Structure | undefined {
  const sizeAs = ({ fileSizes }: FooterFormat): number | undefined =>
    fileSizes.findLast((size) => size <= file.length && isBlank(file.subarray(size)));
  const format = FORMATS.find((each) => sizeAs(each) !== undefined && hasTable(file, each));
  if (format === undefined) return undefined;
  const { game, footer, crc, signature } = format;
  const view = viewOf(file);
  const blocks: Block[] = [];
  let offset = 0;
  for (let index = 0; index < format.blockCount; index++) {
    const entry = footer + 0x14 + index * 8;
    const size = view.getUint32(entry, true);
    blocks.push({ ...range(`block ${index}`, offset, size), checksumsAt: [entry + 6] });
    offset += alignUp(size, ALIGNMENT);
  }
  if (offset !== footer) {
    throw new CtrkitError(
      "malformed",
      `The block table of this save of ${GAMES[game].title} is damaged: its blocks end at ${hex(offset)}, ` +
        `not at ${hex(footer)}. Use a backup.`,
    );
  }
  return {
    game,
    size: sizeAs(format)!,
    generalOffset: 0,
    storageOffset: 0,
    blocks,
    checksum: crc,
    bookkeeping: [
      ...(signature ? [range("signature", signature.offset, SIGNATURE_SIZE)] : []),
      range("timestamps and checksums", footer, ALIGNMENT),
    ],
    signature: signature && { offset: signature.offset, covers: range("block table", footer, signature.covers) },
  };
}
