import { FIRST_RELEASE, LONG_FLAGS } from "./language.ts";

export interface ScriptFlag {
  /** What follows the single dash. */
  readonly letter: string;
  /** Its long spelling, dashes included. */
  readonly long: string;
  readonly help: string;
  /** The first release of GodMode9 that takes it. */
  readonly since: string;
}

export interface ScriptCommand {
  readonly name: CommandName;
  /** A placeholder for each argument. `VAR` is a variable that it sets, and `COMMAND` the rest of the line. */
  readonly parameters: readonly string[];
  /** Its flags, apart from `-o` and `-s`, which all commands take. */
  readonly flags: readonly ScriptFlag[];
  /** The first release of GodMode9 that has it. */
  readonly since: string;
  readonly help: string;
  /** It cannot be done on a PC, only simulated. */
  readonly consoleOnly: boolean;
}

type FlagRow = readonly [long: string, help: string, since?: string];
type Row = readonly [parameters: string, since: string, help: string, ...flags: FlagRow[]];

const NO_CANCEL = ["--no_cancel", "The user cannot cancel"] as const;
const EXPLORER = ["--explorer", "Shows a scrolling list", "1.8.0"] as const;
const OVERWRITE = ["--overwrite", "Replaces what exists"] as const;
const SKIP = ["--skip", "Does nothing if TO exists"] as const;
const FLIP = ["--flip_endian", "Reverses the bytes"] as const;
const SHA1 = ["--sha1", "Uses SHA-1", "2.1.0"] as const;

// In the console's order, which decides what an abbreviation means.
// prettier-ignore
const ROWS = {
  not:       ["COMMAND", "1.5.1", "Succeeds if the command fails, and fails if it succeeds."],
  if:        ["COMMAND", "1.5.0", "Runs the lines up to elif, else or end if the command succeeds."],
  elif:      ["COMMAND", "1.5.0", "Like if, when no branch before it has run."],
  else:      ["", "1.5.0", "Starts the branch that runs when no other has."],
  end:       ["", "1.5.0", "Closes an if."],
  for:       ["FOLDER PATTERN", "1.6.0", "Runs the lines up to next for each match, with its path in FORPATH. Loops cannot nest.",
              ["--recursive", "Also goes into the folders that match, 16 levels deep"]],
  next:      ["", "1.6.0", "Closes a for."],
  goto:      ["LABEL", "1.5.0", "Jumps to the first label that starts with LABEL, and leaves all open blocks."],
  labelsel:  ["PROMPT LABEL", "1.5.0", "Offers up to 12 labels that match, such as menu_*, and jumps to the chosen one.",
              ["--keysel", "The first word of each caption is the button that picks it", "1.7.0"]],
  keychk:    ["BUTTON", "1.7.0", "Succeeds if the button is held."],
  echo:      ["TEXT", "1.2.7", "Shows text."],
  qr:        ["PROMPT TEXT", "1.4.1", "Shows TEXT as a QR code. A PC prints the text."],
  ask:       ["PROMPT", "1.2.7", "Asks for yes or no, and fails on no."],
  input:     ["PROMPT VAR", "1.2.8", "Lets the user edit a variable."],
  filesel:   ["PROMPT FOLDER/PATTERN VAR", "1.4.0", "Lets the user pick a file.",
              ["--include_dirs", "The user can go into folders", "1.5.1"], EXPLORER],
  dirsel:    ["PROMPT FOLDER VAR", "1.6.0", "Lets the user pick a folder inside FOLDER.", EXPLORER],
  set:       ["VAR VALUE", "1.2.7", "Sets a variable."],
  strsplit:  ["VAR TEXT CHARACTER", "1.5.0", "Keeps what follows the last CHARACTER in TEXT. Fails if there is none.",
              ["--before", "Keeps what precedes it"], ["--first", "Splits at the first one"]],
  strrep:    ["VAR TEXT PAIR", "1.5.1", "Replaces the first character of PAIR with the second throughout TEXT."],
  chk:       ["TEXT TEXT", "1.4.1", "Succeeds if the two are equal, ignoring case.", ["--unequal", "Succeeds if they differ"]],
  allow:     ["PATH", "1.2.7", "Asks for permission to write to a path.", ["--all", "Includes all that the folder holds"]],
  cp:        ["FROM TO", "1.2.7", "Copies a file or folder to the full name TO, making its parents. Asks if TO exists.",
              ["--hash", "Writes each file's SHA-256 to NAME.sha"], ["--sha1", "With -h, writes a SHA-1 to NAME.sha1", "2.1.0"],
              OVERWRITE, SKIP, NO_CANCEL, ["--append", "Appends to TO", "1.8.0"]],
  mv:        ["FROM TO", "1.2.7", "Moves a file or folder, among the drives 0 to 9. Asks if TO exists.", OVERWRITE, SKIP, NO_CANCEL],
  inject:    ["RANGE TO@OFFSET", "1.2.7", "Copies bytes into a file. Without @OFFSET, TO is deleted first.", NO_CANCEL],
  fill:      ["RANGE BYTE", "1.5.1", "Fills a range with one byte, given as two hex digits.", [...NO_CANCEL, "1.9.0"]],
  fdummy:    ["PATH SIZE", "1.5.1", "Creates a file that does not exist yet. Its contents are undefined; a PC gives zeros."],
  rm:        ["PATH", "1.2.7", "Removes a file, or a folder with all that it holds. Takes no wildcards."],
  mkdir:     ["PATH", "1.2.7", "Makes a folder and its parents."],
  imgmount:  ["PATH", "1.2.7", "Mounts an image in place of the one before. Game images appear as drive G."],
  imgumount: ["", "1.2.7", "Unmounts the image."],
  find:      ["FOLDER/PATTERN VAR", "1.2.7", "Finds the match with the highest name.", ["--first", "Finds the lowest", "1.3.7"]],
  findnot:   ["PATH VAR", "1.2.7", "Finds an unused name by filling each ? with a digit, counting from 0."],
  fget:      ["RANGE VAR", "1.7.0", "Reads 1 to 127 bytes as lower-case hex digits.", FLIP],
  fset:      ["RANGE HEX", "1.7.0", "Writes bytes, given as hex digits.", FLIP],
  sha:       ["RANGE DIGEST", "1.2.7", "Succeeds if the SHA-256 equals DIGEST, which is a binary file or hex digits.", SHA1],
  shaget:    ["RANGE VAR", "1.3.6", "Stores the SHA-256 as upper-case hex digits, or in a binary file if VAR has a colon.", SHA1],
  dumptxt:   ["PATH TEXT", "1.8.0", "Writes a line of text to a file.", ["--append", "Adds it to the end"]],
  fixcmac:   ["PATH", "1.2.8", "Corrects the CMACs of a file or folder."],
  verify:    ["PATH", "1.2.7", "Succeeds if an image is intact."],
  decrypt:   ["PATH", "1.2.8", "Decrypts an image in place."],
  encrypt:   ["PATH", "1.2.8", "Encrypts an image in place."],
  buildcia:  ["PATH", "1.2.8", "Builds 0:/gm9/out/NAME.standard.cia from an NCCH or a CCI.",
              ["--legit", "For an installed title, uses the console's own ticket"]],
  install:   ["PATH", "1.9.2pre1", "Installs a title.", ["--to_emunand", "Installs it to EmuNAND"]],
  extrcode:  ["FROM TO", "1.3.7", "Extracts and unpacks the .code of an NCCH or a CCI."],
  cmprcode:  ["FROM TO", "1.8.0", "Packs a .code file."],
  sdump:     ["NAME", "1.7.0", "Builds encTitleKeys.bin, decTitleKeys.bin or seeddb.bin.", OVERWRITE],
  applyips:  ["PATCH FROM TO", "1.7.0", "Applies an IPS patch. It crashes the console in v1.9.0 to v2.2.3."],
  applybps:  ["PATCH FROM TO", "1.7.0", "Applies a BPS patch. TO must be another file."],
  applybpm:  ["PATCH FROM TO", "1.7.0", "Applies a BPM patch from one folder to another, which must exist."],
  textview:  ["PATH", "1.8.0", "Shows a text file."],
  cartdump:  ["PATH SIZE", "2.1.0", "Dumps the start of the cartridge.", ["--encrypted", "Leaves the secure area encrypted"]],
  isdir:     ["PATH", "1.6.0", "Succeeds if the path is a folder."],
  exist:     ["PATH", "1.6.0", "Succeeds if the path exists. The root of a numbered drive does not."],
  boot:      ["PATH", "1.3.4", "Boots a FIRM, which ends the script. A PC checks its hashes and addresses."],
  switchsd:  ["PROMPT", "1.3.6", "Waits for another SD card."],
  nextemu:   ["", "1.7.0", "Switches to the next EmuNAND."],
  reboot:    ["", "1.2.7", "Reboots, which ends the script."],
  poweroff:  ["", "1.2.7", "Powers off, which ends the script."],
  bkpt:      ["", "1.4.1", "Crashes on purpose."],
} as const satisfies Record<string, Row>;

export type CommandName = keyof typeof ROWS;

const CONSOLE_ONLY = ["fixcmac", "install", "sdump", "cartdump", "switchsd", "nextemu"] as const;

const FLOW = ["if", "elif", "else", "end", "for", "next", "goto", "labelsel"] as const;
export type FlowName = (typeof FLOW)[number];

function flagOf([long, help, since]: FlagRow, commandSince: string): ScriptFlag {
  return { letter: LONG_FLAGS.get(long)!, long, help, since: since ?? commandSince };
}

/** The 59 commands, in the order in which the console matches a name against them. */
export const SCRIPT_COMMANDS: readonly ScriptCommand[] = Object.entries<Row>(ROWS).map(
  ([name, [parameters, since, help, ...flags]]) => ({
    name: name as CommandName,
    parameters: parameters === "" ? [] : parameters.split(" "),
    flags: flags.map((flag) => flagOf(flag, since)),
    since,
    help,
    consoleOnly: CONSOLE_ONLY.some((other) => other === name),
  }),
);

export const COMMON_FLAGS: readonly ScriptFlag[] = [
  flagOf(["--optional", "The script goes on after a failure"], FIRST_RELEASE),
  flagOf(["--silent", "A failure shows no message"], FIRST_RELEASE),
];

/** Whether a command steers the script, and so cannot be a condition. */
export function isFlow(name: string | undefined): name is FlowName {
  return FLOW.some((other) => other === name);
}

export function takesCommand(command: ScriptCommand): boolean {
  return command.parameters[0] === "COMMAND";
}

/** `find [-f] FOLDER/PATTERN VAR` */
export function usageOf({ name, flags, parameters }: ScriptCommand): string {
  return [name, ...flags.map(({ letter }) => `[-${letter}]`), ...parameters].join(" ");
}
