/** The sizes of the console's buffers, in bytes, and its other fixed counts. */
export const LIMITS = {
  script: 2 ** 20 - 1,
  argument: 511,
  variableName: 31,
  variableValue: 255,
  variables: 256,
  path: 255,
  loopPattern: 63,
  loopDepth: 16,
  menuEntries: 12,
  menuCaption: 32,
  readBytes: 127,
  /** FAT32 has no larger file. */
  fileSize: 2 ** 32 - 1,
} as const;

export const BUTTONS: readonly string[] = "A B X Y L R START SELECT UP DOWN LEFT RIGHT".split(" ");

export const FIRST_RELEASE = "1.2.7";
export const QUOTE_ESCAPE_RELEASE = "1.9.3pre1";

/** Each long flag with the letter that it stands for. The first one that starts with the written text is taken. */
export const LONG_FLAGS: ReadonlyMap<string, string> = new Map([
  ["--sha1", "1"],
  ["--all", "a"],
  ["--before", "b"],
  ["--include_dirs", "d"],
  ["--encrypted", "e"],
  ["--flip_endian", "e"],
  ["--to_emunand", "e"],
  ["--first", "f"],
  ["--hash", "h"],
  ["--keysel", "k"],
  ["--skip", "k"],
  ["--legit", "l"],
  ["--no_cancel", "n"],
  ["--optional", "o"],
  ["--append", "p"],
  ["--recursive", "r"],
  ["--silent", "s"],
  ["--unequal", "u"],
  ["--overwrite", "w"],
  ["--explorer", "x"],
]);

export interface BuiltInVariable {
  readonly since: string;
  readonly help: string;
  /** What a PC gives in place of a fact about the console. */
  readonly onPc?: string;
  /** The console works it out on each read, so setting it has no effect. */
  readonly recomputed?: true;
}

export const BUILT_IN_VARIABLES: ReadonlyMap<string, BuiltInVariable> = new Map<string, BuiltInVariable>([
  ["NULL", { since: "1.2.7", help: "Always empty: a place to discard results" }],
  ["CURRDIR", { since: "1.2.8", help: "The script's folder", onPc: "0:/gm9/scripts" }],
  ["GM9OUT", { since: "1.2.7", help: "The output folder", onPc: "0:/gm9/out" }],
  ["GM9VER", { since: "1.6.0", help: "GodMode9's version", onPc: "v2.2.3" }],
  ["HAX", { since: "1.4.1", help: "ntrboot, sighax or empty", onPc: "sighax" }],
  ["ONTYPE", { since: "1.4.1", help: "O3DS or N3DS", onPc: "O3DS" }],
  ["RDTYPE", { since: "1.4.1", help: "retail or devkit", onPc: "retail" }],
  ["GYROMODEL", { since: "2.2.2", help: "The gyroscope's model, 0 to 3", onPc: "1" }],
  ["SERIAL", { since: "1.2.7", help: "From 1:/rw/sys/SecureInfo_A or _B, else UNKNOWN", recomputed: true }],
  ["REGION", { since: "1.5.0", help: "From the same file, else UNK", recomputed: true }],
  ["SYSID0", { since: "1.2.7", help: "From 1:/private/movable.sed, else UNKNOWN", recomputed: true }],
  ["EMUID0", { since: "1.2.7", help: "From 4:/private/movable.sed, else UNKNOWN", recomputed: true }],
  ["DATESTAMP", { since: "1.3.0", help: "The local date as YYMMDD", recomputed: true }],
  ["TIMESTAMP", { since: "1.3.0", help: "The local time as hhmmss", recomputed: true }],
  ["EMUBASE", { since: "1.7.0", help: "EmuNAND's first sector", onPc: "00000000", recomputed: true }],
  ["SDSIZE", { since: "2.1.0", help: "The SD card's size", onPc: "29.7 GB", recomputed: true }],
  ["SDFREE", { since: "2.1.0", help: "Its free space", onPc: "16.0 GB", recomputed: true }],
  ["NANDSIZE", { since: "2.1.0", help: "SysNAND's size", onPc: "943.0 MB", recomputed: true }],
]);
