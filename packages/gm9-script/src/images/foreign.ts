import { hasMagic, readBytes, type Source } from "@ctrkit/core";
import { LIMITS } from "../language.ts";
import { isVirtual } from "../paths.ts";
import { isConsoleText } from "../text.ts";
import { firmProblem } from "./firm.ts";

/** A file that GodMode9 knows, and that is no NCCH, CCI, CIA, ExeFS or RomFS. */
export interface ForeignKind {
  readonly name: string;
  /** The commands that may take it. With `imgmount` it brings a drive. */
  readonly commands: readonly string[];
}

const kind = (name: string, commands = ""): ForeignKind => ({ name, commands: commands.split(" ") });

export const FIRM = kind("a FIRM", "imgmount verify decrypt");
const DATABASE = kind("a save or a database", "imgmount");
const SIGNED = kind("a ticket or a TMD", "verify buildcia install");
const ANY_COMMAND = "imgmount verify decrypt encrypt buildcia install";
export const GIVEN_IMAGE = kind("an image whose contents were given", ANY_COMMAND);

const SIGNATURES = [
  [kind("a NAND image", "imgmount verify"), "NCSD", 0x100],
  [DATABASE, "DISA", 0x100],
  [DATABASE, "DIFF", 0x100],
  [kind("a FAT image", "imgmount"), "\x55\xaa", 0x1fe],
  [kind("SpotPass data", "verify decrypt encrypt"), "boss", 0],
  [SIGNED, "\0\x01\0\x04", 0],
  [SIGNED, "\0\x01\0\x01", 0],
  [kind("a DS title", "imgmount buildcia install"), "\x56\xcf", 0x15c],
  [kind("an icon"), "SMDH", 0],
  [kind("a 3DSX"), "3DSX", 0],
  [kind("a GBA game"), "\x24\xff\xae\x51", 4],
] as const;

/** Most of these are encrypted from their first byte, so only their names tell. */
const NAMES = [
  [kind("a key database", "imgmount decrypt encrypt"), /\/aeskeydb\.bin$/i],
  [kind("a DSiWare export or a CDN file", ANY_COMMAND), /\/[\da-f]{8}(\.bin)?$/i],
  [kind("a key file"), /\/((enc|dec)TitleKeys|slot0x[0-3][\da-f]Key.*)\.bin$/i],
] as const;

/** A NAND has the header of a card image, with zeros for the title's id. */
export async function isNand(file: Source): Promise<boolean> {
  return (await hasMagic(file, "NCSD", 0x100)) && hasMagic(file, "\0".repeat(8), 0x108);
}

/** Such a file must not pass for a damaged title. Any other is junk on a console too. */
export async function foreignKind(path: string, file: Source): Promise<ForeignKind | undefined> {
  if (await hasMagic(file, "FIRM")) return (await firmProblem(file, "recognise")) ? undefined : FIRM;
  for (const [found, magic, offset] of SIGNATURES) if (await hasMagic(file, magic, offset)) return found;
  if (isVirtual(path) && !path.startsWith("G")) return kind("a part of the console", ANY_COMMAND);
  if (file.size === 0) return undefined;
  const named = NAMES.find(([, name]) => name.test(path))?.[0];
  if (named) return named;
  if (/\.png$/i.test(path) && (await hasMagic(file, "\x89PNG"))) return kind("a picture");
  const isText = file.size <= LIMITS.script && isConsoleText(await readBytes(file, 0, Math.min(file.size, 0x200)));
  return isText ? kind("text") : undefined;
}
