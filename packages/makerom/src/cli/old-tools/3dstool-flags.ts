import { integer, oneOf, type Flag, type FlagValues } from "@ctrkit/cli";
import { ADDED_FLAGS, KEYS_ADVICE, refused } from "./job.ts";

/** Each word of `-t`, and the kind of file that it means. */
// prettier-ignore
const TYPES = {
  cci: "cci", "3ds": "cci", card: "cci", cxi: "ncch", exec: "ncch", cfa: "ncch", data: "ncch",
  exefs: "exefs", romfs: "romfs", banner: "banner",
} as const;

export type Kind = (typeof TYPES)[keyof typeof TYPES];

export const PARTITIONS = ["p0", "p1", "p2", "p3", "p4", "p5", "p6", "p7"] as const;

function partition(index: number): Flag & { value: string } {
  return { names: [`-${index}`, `--partition${index}`], value: "FILE", help: `A card's partition ${index}` };
}

const parseType = (word: string): Kind => TYPES[oneOf(Object.keys(TYPES) as (keyof typeof TYPES)[])(word)];
const forEach = (form: string, parts: string): string[] => parts.split(" ").map((part) => form.replace("*", part));

// prettier-ignore
export const FLAGS = {
  extract:     { names: ["-x", "--extract"], help: "Take FILE apart" },
  create:      { names: ["-c", "--create"], help: "Put FILE together, never encrypted. The stored header keeps its signature" },
  uncompress:  { names: ["-u", "--uncompress"], help: "With -x: unpack an ExeFS's code. Alone: unpack FILE" },
  compress:    { names: ["-z", "--compress"], help: "With -c: pack an ExeFS's code. Alone: pack FILE" },
  type:        { names: ["-t", "--type"], value: "TYPE", parse: parseType, help: `${Object.keys(TYPES).join(", ")}. -x does without it` },
  file:        { names: ["-f", "--file"], value: "FILE", help: "The file to take apart, put together, pack or unpack" },
  header:      { names: ["--header"], value: "FILE", help: "The header of a card, NCCH or ExeFS" },
  p0: partition(0), p1: partition(1), p2: partition(2), p3: partition(3),
  p4: partition(4), p5: partition(5), p6: partition(6), p7: partition(7),
  notPad:      { names: ["--not-pad"], help: "End a card after its last partition" },
  exheader:    { names: ["--exh", "--extendedheader"], value: "FILE", help: "An NCCH's exheader, with its access descriptor" },
  logo:        { names: ["--logo", "--logoregion"], value: "FILE", help: "Its logo region" },
  plain:       { names: ["--plain", "--plainregion"], value: "FILE", help: "Its plain region" },
  exefs:       { names: ["--exefs"], value: "FILE", help: "Its ExeFS image" },
  romfs:       { names: ["--romfs"], value: "FILE", help: "Its RomFS image" },
  exefsDir:    { names: ["--exefs-dir"], value: "DIR", help: "An ExeFS's code.bin, icon.icn, banner.bnr and logo.darc.lz" },
  romfsDir:    { names: ["--romfs-dir"], value: "DIR", help: "A RomFS's files" },
  bannerDir:   { names: ["--banner-dir"], value: "DIR", help: "A banner's banner.cbmd, banner.bcwav, and banner0.bcmdl to banner16.bcmdl" },
  packing:     { names: ["--compress-type"], value: "TYPE", parse: oneOf(["blz", "lzex"]), help: "blz, as for code, or lzex, which is LZ11" },
  alignment:   { names: ["--compress-align"], value: "N", parse: integer(1, 32), help: "Pad what lzex packs to a multiple of this" },
  packedOut:   { names: ["--compress-out"], value: "FILE", help: "Where -z or -u writes. The default is in place" },
  development: { names: ["--dev"], help: "Use the development keys of boot9.bin" },
  ignored:     { names: ["-v", "--verbose", "--not-encrypt", "--not-remove-ext-key", ...forEach("--*-auto-key", "exh exefs exefs-top romfs")], help: "No effect" },
  ...ADDED_FLAGS,
  encrypt:     refused(["-e", "--encrypt", "--fixed-key", "--key", "--key0", "--counter", "--xor", ...forEach("--*-xor", "exh exefs exefs-top romfs"), "-d", "--download"], `Use makerom convert. ${KEYS_ADVICE}`),
  diff:        refused(["--diff", "--old", "--new"], "Use makerom diff."),
  patch:       refused(["--patch", "--patch-file"], "Use makerom patch."),
  resize:      refused(["-r", "--trim", "--trim-after-partition", "-p", "--pad"], "Use makerom convert with --trim or --pad."),
  others:      refused(["--lock", "--sample", "--yaz0-align"]),
} as const;

export type Flags = FlagValues<typeof FLAGS>;
