import type { Particulars } from "@ctrkit/core";

type Fields = NonNullable<Particulars["fields"]>;

const FIX_HASHES = "If you changed it on purpose, makerom convert --fix-hashes accepts it.";

function afterDamage(advice: string): (fields: Fields) => string {
  return ({ faults }) =>
    typeof faults === "number" && faults > 1 ? `makerom verify lists all ${faults} faults. ${advice}` : advice;
}

/** How each remedy that a library names is done with makerom's commands and flags. */
export const ADVICE: Readonly<Record<string, string | ((fields: Fields) => string)>> = {
  // Reading and converting
  "fix-hashes": afterDamage(FIX_HASHES),
  "build-again": afterDamage(`Build it again. ${FIX_HASHES}`),
  "use-another-file": afterDamage("Name another file."),
  "keep-card-save": "Write it to a file, and the save goes beside that.",
  "set-up": "Run `makerom setup ANY.cia` once, with a CIA that you have.",
  "program-alone": "makerom convert --to cxi takes the program alone, which an emulator can run.",
  "build-from-elf": "makerom pack makes a CIA of it.",
  pack: "makerom pack makes a CIA of it.",
  "extract-srl": "makerom extract gives its SRL.",
  "list-files": "makerom ls shows what it holds.",
  "make-xorpad": "makerom ncchinfo writes the file from which a console makes it.",
  decrypt: "makerom convert decrypts it.",
  "keep-encrypted": "Without it, convert --keep-encrypted makes a CIA that only a console can run.",
  "fix-flags": "makerom convert fixes it.",
  "replace-chain": "Run makerom setup, then makerom convert.",
  "name-output": "Name another place for it with -o.",
  overwrite: "Choose another name, or add --force to replace it.",

  // Mods
  "choose-variant": ({ mod, variants }) =>
    `Choose one by adding it to the path, as in --mod "${String(mod).replace(/[\\/]+$/, "")}/${String((variants as string[])[0])}".`,
  "add-mod-file": ({ mod, path }) => `Or add it as it is: --mod "${String(mod)}/${String(path)}".`,
  "unpack-part": "makerom extract --keep-damaged unpacks it. Name that folder in its place.",
  "renew-hashes": "makerom convert --fix-hashes gives the result new ones.",
  "unpack-archive": "Then name the folder in its place.",
  "other-title": "makerom info shows a title's id.",
  "other-revision":
    "Check which region and version the mod is for. A mod for an update must be baked into that update's CIA.",

  // Saves and SD cards
  "keep-damaged": "To take it all the same, add --keep-damaged to extract, convert, diff, import-save or sd import.",
  "import-card": "makerom sd import reads a console's card.",
  "list-card": "makerom sd list shows what it holds.",
  "name-title": "Add --title, with the game's id or its file.",
  "name-game-file": "Or give the game's file in place of its id.",
  "name-user-folder": "Name the folder with --user-dir. In Azahar, File > Open Azahar Folder shows it.",
  "name-card-folder": "To choose, name one of those folders in place of the card.",
  "take-as-is": "If you are sure that it is right as it is, add --as-is.",
  "say-kind": "Say which it is, with --kind save or --kind extdata.",
  "install-title": "makerom install puts a sound copy in its place.",
  "install-again": "Download or install it again on the console. Its save does not depend on it.",
  "dump-keys":
    "To get it from your console: run makerom sd script -o CARD, then choose ctrkit-keys among GodMode9's scripts.",

  // Building
  "add-program": "Add -elf, or change the Category.",
  "drop-program": "Leave out -elf, or change the Category.",
  "one-program": "Both -elf and -code were given: use one of them.",
  "add-exheader": "-code needs -exheader: add it.",
  baremetal: "For a kernel, add -baremetal.",
  "add-contents": "Add its data archives with -content FILE:INDEX.",
  "mark-dlc": "Add -dlc.",
  "unmark-dlc": "Leave out -dlc.",
  "add-logo": "Build it with Logo: Homebrew in its RSF, or with -logo.",
  "set-sd-flag": "Set UseOnSD: true, or run makerom convert on it.",
  "make-asset": "bannertool makes one.",
  "make-icon": "Make it again with bannertool makesmdh.",
  "fit-sound": "makerom pack --audio makes any sound fit.",
  "set-unique-id": "Give it one of its own under TitleInfo in the RSF, from 0xC0000 to 0xEFFFF.",
  "choose-unique-id": "--unique-id sets it. For a program that was released with this id, pack --any-id keeps it.",
  "add-romfs": "Add --romfs with their folder, or pack the 3DSX.",
  "add-title": "Add --title.",
  "use-template": "Or use a template such as -desc app:7.",
  "drop-template": "Leave out -desc to use those of the RSF.",
  "define-variable": ({ variable }) =>
    `Give -D${/^[!-~]{1,60}$/.test(String(variable)) ? String(variable) : "NAME"}=VALUE.`,
  "set-page-size": "-pagesize sets it.",
};

/** The message of an error, finding or warning, followed by what to type. */
export function advise({ message, remedy, fields = {} }: Particulars & { readonly message: string }): string {
  const entry = remedy !== undefined && Object.hasOwn(ADVICE, remedy) ? ADVICE[remedy] : undefined;
  const advice = typeof entry === "function" ? entry(fields) : entry;
  return advice === undefined || message.endsWith(advice) ? message : `${message} ${advice}`;
}
