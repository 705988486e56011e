import { CtrkitError, decodeText, readAll, within, type Source } from "@ctrkit/core";
import { checkArgument } from "@ctrkit/core/utils";
import { isZip, openZip } from "@ctrkit/zip";
import { refuseClosedArchive } from "../held/identify.ts";

/** No-Intro's DAT of all 3DS cards takes about 1 MiB. */
const LARGEST_DAT = 32 * 2 ** 20;
/** The strongest that an entry has and that is quick to compute comes first, with the digits that each takes. */
const CHECKSUMS = { sha1: 40, sha256: 64, crc: 8 } as const;
const GAME_ELEMENTS = ["game", "machine"];

/** One file that a DAT lists. */
export interface DatEntry {
  readonly game: string;
  readonly size: number;
  readonly algorithm: keyof typeof CHECKSUMS;
  /** In lower-case hex. */
  readonly checksum: string;
  /** Whether the DAT itself marks it as a bad dump. */
  readonly bad: boolean;
  /** What the DAT's name says of its dumps, if it does. */
  readonly encrypted: boolean | undefined;
}

/** The attributes of each listed file, with the game that it is of. */
interface Listing {
  name: string;
  readonly roms: { game: string; rom: Record<string, string | undefined> }[];
}

/** Reads a DAT in Logiqx XML or in clrmamepro's form, or all DATs in a zip. The entries of several may be joined. */
export async function readDat(source: Source): Promise<DatEntry[]> {
  checkArgument(source, "source", "source");
  await refuseClosedArchive(source);
  const zipped = (await isZip(source)) ? (await openZip(source, { maxSize: 4 * LARGEST_DAT })).files : undefined;
  const entries: DatEntry[][] = [];
  for (const file of zipped?.filter(({ path }) => /\.(dat|xml)$/i.test(path)).map(({ data }) => data) ?? [source]) {
    const name = file.name ?? "The DAT";
    const text = decodeText(await readAll(file, LARGEST_DAT), name).trimStart();
    entries.push(
      await within(name, async () => entriesOf(text.startsWith("<") ? await parseXml(text) : parseCmp(text))),
    );
  }
  if (entries.some(({ length }) => length > 0)) return entries.flat();
  const message = `${source.name ?? "The DAT"}: it is no DAT, or lists no file with a size and a checksum. Get one from No-Intro.`;
  throw new CtrkitError("malformed", message);
}

function entriesOf({ name, roms }: Listing): DatEntry[] {
  const encrypted = /decrypted/i.test(name) ? false : /encrypted/i.test(name) ? true : undefined;
  return roms.flatMap(({ game, rom }) => {
    const size = Number(rom.size?.trim() || NaN);
    for (const algorithm of Object.keys(CHECKSUMS) as DatEntry["algorithm"][]) {
      const checksum = rom[algorithm]?.trim().toLowerCase() ?? "";
      if (Number.isSafeInteger(size) && checksum.length === CHECKSUMS[algorithm] && /^[0-9a-f]+$/.test(checksum))
        return { game, size, algorithm, checksum, bad: (rom.status ?? rom.flags) === "baddump", encrypted };
    }
    return [];
  });
}

/** Half a DAT would call good dumps unlisted. */
function cutOff(): CtrkitError {
  return new CtrkitError("truncated", "The DAT is incomplete: it ends in the middle of its list. Get a fresh copy.");
}

async function parseXml(text: string): Promise<Listing> {
  const { Parser } = await import("./xml.lazy.ts");
  const listing: Listing = { name: "", roms: [] };
  const open: string[] = [];
  let game = "";
  const parser = new Parser(
    {
      onopentag(element, attributes) {
        if (open.push(element) > 32) throw new CtrkitError("malformed", "It nests too deep to be a DAT.");
        if (GAME_ELEMENTS.includes(element)) game = attributes.name ?? "";
        if (element === "rom") listing.roms.push({ game, rom: attributes });
      },
      ontext(piece) {
        if (open.at(-1) === "name" && open.at(-2) === "header") listing.name += piece;
      },
      onclosetag: () => void open.pop(),
    },
    { xmlMode: true },
  );
  parser.write(text);
  if (open[0] === "datafile") throw cutOff();
  return listing;
}

/** `game ( name "A" rom ( name "A.3ds" size 1 crc 00000000 ) )`, after a header of the same shape. */
function parseCmp(text: string): Listing {
  const listing: Listing = { name: "", roms: [] };
  const open: { kind: string; fields: Record<string, string> }[] = [];
  let key: string | undefined;
  for (const [token, quoted] of text.matchAll(/"([^"\n]*)"|[()]|[^\s()]+/g)) {
    if (token === "(") open.push({ kind: key ?? "", fields: {} });
    else if (token === ")") {
      const { kind, fields } = open.pop() ?? {};
      if (kind === "clrmamepro") listing.name = fields!.name ?? "";
      if (kind === "rom") listing.roms.push({ game: open.at(-1)?.fields.name ?? "", rom: fields! });
    } else if (key === undefined || open.length === 0) {
      key = token;
      continue;
    } else open.at(-1)!.fields[key] = quoted ?? token;
    key = undefined;
    if (open.length > 32) break;
  }
  if (open.length > 0 && listing.roms.length > 0) throw cutOff();
  return listing;
}
