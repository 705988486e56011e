import { hasMagic, type Source } from "@ctrkit/core";
import { VIRTUAL } from "../drive-letters.ts";

/** A NAND has the header of a card image, with zeros for the title's id. */
export async function isNand(file: Source): Promise<boolean> {
  return (await hasMagic(file, "NCSD", 0x100)) && hasMagic(file, "\0".repeat(8), 0x108);
}

const SIGNATURES = [
  ["a FIRM", "FIRM", 0],
  ["a NAND image", "NCSD", 0x100],
  ["a save or a database", "DISA", 0x100],
  ["a save or a database", "DIFF", 0x100],
  ["a FAT image", "\x55\xaa", 0x1fe],
  ["SpotPass data", "boss", 0],
  ["a ticket or a TMD", "\0\x01\0\x04", 0],
  ["a ticket or a TMD", "\0\x01\0\x01", 0],
  ["a DS title", "\x56\xcf", 0x15c],
] as const;

/** These are encrypted from their first byte, so only their names tell. */
const NAMES = [
  ["a key database", /\/aeskeydb\.bin$/i],
  ["a DSiWare export or a CDN file", /\/[\da-f]{8}(\.bin)?$/i],
] as const;

/**
 * What a file is if it is no NCCH, CCI or CIA, but something that a console might handle. Such a file must not pass for a
 * damaged one. Any other is junk on a console too.
 */
export async function foreignKind(path: string, file: Source): Promise<string | undefined> {
  for (const [kind, magic, offset] of SIGNATURES) if (await hasMagic(file, magic, offset)) return kind;
  const standsIn = VIRTUAL.includes(path.charAt(0)) && !path.startsWith("G");
  return NAMES.find(([, name]) => name.test(path))?.[0] ?? (standsIn ? "a part of the console" : undefined);
}
