import { usageError, type FlagTable } from "@ctrkit/cli";
import type { MakeromOptions } from "../node/options.ts";
import { contentFile, definition, format, hexId, looseNumber, template, titleKey } from "./flag-values.ts";
import { keysFlag, strictFlag, threadsFlag } from "./shared-flags.ts";

const TARGETS = {
  t: "test",
  test: "test",
  d: "development",
  debug: "development",
  development: "development",
  p: "production",
  retail: "production",
  production: "production",
} as const;

function target(word: string): NonNullable<MakeromOptions["target"]> {
  const name = word.toLowerCase();
  if (Object.hasOwn(TARGETS, name)) return TARGETS[name as keyof typeof TARGETS];
  throw usageError("Use t (test), d (development) or p (production).");
}

function grouped<const Table extends FlagTable>(group: string, table: Table): Table {
  return Object.fromEntries(
    Object.entries(table).map(([key, flag]) => [key, { ...flag, group }]),
  ) as FlagTable as Table;
}

export const defineFlag = {
  names: ["-D"],
  value: "NAME=VALUE",
  attached: true,
  repeat: true,
  parse: definition,
  help: "Replaces $(NAME) in the RSF",
} as const;

// prettier-ignore
export const buildFlags = {
  ...grouped("General", {
    format: { names: ["-f"], value: "FORMAT", parse: format, help: "cia, cci (or 3ds), or ncch (the default; cxi and cfa mean the same)" },
    output: { names: ["-o"], value: "FILE", help: "The output. By default, the RSF's name with the format's extension" },
    rsf: { names: ["-rsf"], value: "FILE", help: "The title's settings" },
    variables: defineFlag,
    verbose: { names: ["-v"], help: "Describe the output" },
    overwrite: { names: ["--force"], help: "Replace any file at -o. By default only the output of an earlier build is replaced" },
    strict: strictFlag,
    threads: threadsFlag,
  }),
  ...grouped("Building an NCCH", {
    elf: { names: ["-elf"], value: "FILE", help: "The program" },
    icon: { names: ["-icon"], value: "FILE", help: "The icon (SMDH)" },
    banner: { names: ["-banner"], value: "FILE", help: "The banner (CBMD)" },
    logo: { names: ["-logo"], value: "FILE", help: "A logo, or a CIA or CXI that has one, instead of the RSF's Logo" },
    exefsLogo: { names: ["-exefslogo"], help: "Put the logo into the ExeFS, as systems before 5.0 need" },
    romfs: { names: ["-romfs"], value: "FILE", help: "A RomFS image, with or without its hash tree, or a folder, instead of the RSF's RootPath" },
    template: { names: ["-desc"], value: "TYPE:FW", parse: template, help: "Access control from a template: app, ecapp, demo or dlpchild, as in app:7" },
    noCodePadding: { names: ["-nocodepadding"], help: "Do not pad the segments to whole pages, as for system modules" },
    baremetal: { names: ["-baremetal"], help: "Take the first three segments unpadded, whatever their access, as for kernels" },
    pageSize: { names: ["-pagesize"], value: "SIZE", parse: looseNumber("-pagesize", 0xffffffff), help: "The size of a page. By default 0x1000" },
  }),
  ...grouped("Rebuilding an NCCH", {
    code: { names: ["-code"], value: "FILE", help: "The unpacked code, instead of -elf" },
    exheader: { names: ["-exheader"], value: "FILE", help: "The exheader that gives the code's layout and stack size" },
    plain: { names: ["-plainrgn"], value: "FILE", help: "The plain region" },
  }),
  ...grouped("CIA and card image", {
    contents: { names: ["-content", "-i"], value: "FILE:INDEX[:ID]", repeat: true, parse: contentFile, help: "Add a finished NCCH. By default its id comes from its hash" },
    cciToCia: { names: ["-ccitocia"], value: "FILE", help: "Make a CIA of a card image, and set its SD flag" },
    ciaToCci: { names: ["-ciatocci"], value: "FILE", help: "Make a card image of a CIA" },
    includeUpdates: { names: ["-inclupd"], help: "With -ccitocia, keep the system update" },
  }),
  ...grouped("CIA", {
    version: { names: ["-ver"], value: "N", parse: looseNumber("-ver", 0xffff), help: "The whole version, 0 to 65535" },
    major: { names: ["-major"], value: "N", parse: looseNumber("-major", 63), help: "0 to 63. By default the RSF's RemasterVersion" },
    minor: { names: ["-minor"], value: "N", parse: looseNumber("-minor", 63), help: "0 to 63" },
    micro: { names: ["-micro"], value: "N", parse: looseNumber("-micro", 15), help: "0 to 15" },
    dataVersion: { names: ["-dver"], value: "N", parse: looseNumber("-dver", 4095), help: "The version of a data title, 0 to 4095, instead of -major and -minor" },
    dlc: { names: ["-dlc"], help: "Mark the contents after the first as optional" },
    srl: { names: ["-srl"], value: "FILE", help: "Make a CIA of a DSi title" },
    deviceId: { names: ["-deviceid"], value: "HEX", parse: hexId("-deviceid"), help: "Bind the ticket to a console" },
    accountId: { names: ["-esaccid"], value: "HEX", parse: hexId("-esaccid"), help: "Bind the ticket to an eShop account" },
  }),
  ...grouped("Card image", {
    developmentCard: { names: ["-devcci"], help: "Use a fixed card key: devCardTitleKey of aes_keys.txt, else zeros" },
    keepIds: { names: ["-nomodtid"], help: "Leave the ids of the partitions as they are" },
    packWritableRegion: { names: ["-alignwr"], help: "Start a Card2's writable region right after the last partition" },
    systemVersion: { names: ["-cverinfo"], value: "FILE:cia|tmd", parse: (word: string) => word.replace(/:(cia|tmd)$/i, ""), help: "The CVer title of the update partition" },
  }),
  ...grouped("Encryption (with EnableCrypt: true)", {
    target: { names: ["-target"], value: "t|d|p", parse: target, help: "Test (the default), development or production. Without the keys, the output is plain" },
    keys: { ...keysFlag, names: ["-keys", "--keys"] },
    method: { names: ["-ncchseckey"], value: "N", parse: looseNumber("-ncchseckey", 0xff, { bits: 8 }), help: "The key of code and RomFS: 0 (slot 0x2C), 1 (0x25), 0x0a (0x18) or 0x0b (0x1B)" },
    seed: { names: ["-seed"], help: "Use the title's seed from seeddb.bin too" },
    fixedKey: { names: ["-fixedkey"], help: "Encrypt the NCCH with the fixed key, which needs no key file" },
    commonKeyIndex: { names: ["-ckeyid"], value: "N", parse: looseNumber("-ckeyid", 0xff, { bits: 16 }), help: "The common key of the ticket. By default 0" },
    titleKey: { names: ["-titlekey"], value: "HEX", parse: titleKey, help: "The CIA's title key. It encrypts the CIA whatever the RSF says" },
    randomTitleKey: { names: ["-rand"], help: "Draw the title key at random. By default it is all zeros" },
    showKeys: { names: ["-showkeys"], help: "Print the keys that were found" },
    ignoreSignatures: { names: ["-ignoresign"], help: "Accepted, and always so: hashes are checked, signatures are not" },
  }),
} as const;
