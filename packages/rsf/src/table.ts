import { hex } from "@ctrkit/core";
import { many, one, type Key, type KeysOf } from "./key.ts";
import { moduleLabel, systemCallLabel } from "./labels.ts";
import {
  CATEGORIES,
  CATEGORY_FLAGS,
  CONTENT_TYPES,
  FILE_SYSTEM_ACCESS,
  IO_ACCESS,
  LOGOS,
  MEDIA_SIZES,
} from "./names.ts";
import type { Settings } from "./settings.ts";
import {
  addressRange,
  asciiText,
  base64,
  bool,
  choice,
  cutTo,
  id,
  integer,
  path,
  saveSize,
  text,
  variation,
} from "./values.ts";

const byte = integer(0xff);
const word = integer(0xffffffff);
const uniqueId = { ...integer(0xfffff), format: (value: number) => hex(value) };
const pattern = path("a name or a path from the root, with * and ?");
const unneeded = one(base64(), "Accepted, and not needed.");

/** Every key, by its names in `Settings`. Parsing, checking, formatting and the reference page all follow from it. */
// prettier-ignore
export const TABLE: { readonly [Section in keyof Settings]-?: KeysOf<NonNullable<Settings[Section]>> } = {
  basicInfo: {
    title: one(text("text"), "The name of the process. Its first 8 bytes are stored. Default: CtrApp."),
    companyCode: one(asciiText(2, 2), "The maker's code. Default: 00."),
    productCode: one(asciiText(1, 16), "Of the form CTR-P-ABCD, unless FreeProductCode is true. Default: CTR-P-CTAP."),
    contentType: one(choice(CONTENT_TYPES), "What the content is for. Default: Application."),
    logo: one(choice(LOGOS, { Published: "Distributed" }), "The animation shown at the start. Published means Distributed."),
  },
  romFs: {
    rootPath: one(path("the path of a folder"), "The folder that becomes the RomFS. Without one there is no RomFS."),
    reject: many(pattern, "Files and folders to leave out."),
    defaultReject: many(pattern, "More to leave out."),
    include: many(pattern, "Files and folders to keep although Reject or DefaultReject matches them."),
  },
  titleInfo: {
    platform: one(choice(["CTR", "snake"]), "snake is the New 3DS. Default: CTR."),
    category: one(choice(CATEGORIES), "The kind of title. Default: Application."),
    categoryFlags: many(choice(CATEGORY_FLAGS), "The bits of a kind that has no name, instead of Category."),
    targetCategory: one(choice(CATEGORIES), "The kind in the exheader's program id. A patch gives Application."),
    uniqueId: one(cutTo(24, uniqueId, ", which may be another title's"), "Tells this title from others. Default: 0xff3ff."),
    version: one(variation(), "The title id's last byte, unless one of the next four keys applies."),
    contentsIndex: one(variation(), "The last byte for the categories that end in Contents, but for AddOnContents."),
    variation: one(variation(), "The last byte for AddOnContents."),
    childIndex: one(variation(), "The last byte for DlpChild."),
    demoIndex: one(variation(1), "The last byte for Demo, which needs it."),
  },
  cardInfo: {
    mediaSize: one(choice(MEDIA_SIZES), "The card's capacity. Default: the smallest that fits."),
    mediaType: one(choice(["Card1", "Card2"]), "Card2 saves to a writable region. It is the default from 1MB of save data."),
    cardDevice: one(choice(["NorFlash", "None", "BT"]), "The extra chip. Default: NorFlash for save data below 1MB, else None."),
    writableAddress: one(integer(0x1fffffffe00), "The byte offset of the writable region of a Card2."),
    cardType: one(choice(["S1", "S2"]), "The card's protocol. Default: S1."),
    cryptoType: one(integer(3), "The key of the card's initial data. 3 is for development cards."),
    backupWriteWaitTime: one(byte, "Seconds to wait for a write to the save chip."),
    saveCrypto: one(choice(["fw1", "fw2", "fw3", "fw6"], { "ctr fail": "fw1" }), "The firmware whose save encryption is used. Default: fw3."),
  },
  option: {
    enableCrypt: one(bool, "Encrypts the output."),
    enableCompress: one(bool, "Compresses the code. Default: true."),
    useOnSD: one(bool, "Marks the title as one that runs from the SD card. An installed application needs it."),
    freeProductCode: one(bool, "Allows a product code of any form."),
    mediaFootPadding: one(bool, "Pads a card image to the card's capacity."),
    useKtrProgramId: one(bool, "Sets the bit of the title id that marks system titles for the New 3DS."),
    allowUnalignedSection: one(bool, "Has no effect."),
  },
  accessControlInfo: {
    coreVersion: one(word, "Required. The low half of the firmware's title id, usually 2."),
    descVersion: one(byte, "The version of the ARM9 rights. Default: 2."),
    releaseKernelMajor: one(byte, "With ReleaseKernelMinor, the oldest kernel that runs the program."),
    releaseKernelMinor: one(byte, "See ReleaseKernelMajor."),
    priority: one(integer(127), "Required. The main thread's priority; lower runs first. 32 is added unless AppType is System."),
    idealProcessor: one(integer(1), "The main thread's core."),
    affinityMask: one(cutTo(2, integer(3)), "A mask of the cores that the program may run on."),
    maxCpu: one(byte, "Its limit of time on the system's core."),
    cpuSpeed: one(choice(["268MHz", "804MHz"]), "The clock on a New 3DS. Default: 268MHz."),
    enableL2Cache: one(bool, "Turns on the L2 cache of a New 3DS."),
    canAccessCore2: one(bool, "It may use the third core of a New 3DS."),
    memoryType: one(choice(["Application", "System", "Base"]), "The region that its memory comes from."),
    systemMode: one(
      choice(["64MB", "96MB", "80MB", "72MB", "32MB"], {
        prod: "64MB", dev1: "96MB", dev2: "80MB", dev3: "72MB", dev4: "32MB",
        0: "64MB", 2: "96MB", 3: "80MB", 4: "72MB", 5: "32MB",
      }),
      "The application's memory on an original 3DS; also written prod and dev1 to dev4, or 0 and 2 to 5. Default: 64MB.",
    ),
    systemModeExt: one(choice(["Legacy", "124MB", "178MB"]), "The application's memory on a New 3DS. Default: Legacy."),
    resourceLimitCategory: one(choice(["Application", "SysApplet", "LibApplet", "Other"]), "The group whose limits it shares. Default: Application."),
    handleTableSize: one(integer(1023), "Required. How many handles it may hold."),
    disableDebug: one(bool, "Keeps debuggers out."),
    enableForceDebug: one(bool, "It may debug processes that keep debuggers out."),
    canWriteSharedPage: one(bool, "It may write to the page that all processes share."),
    canUsePrivilegedPriority: one(bool, "Its threads may take the system's priorities."),
    canUseNonAlphabetAndNumber: one(bool, "Its names may hold other characters than letters and digits."),
    permitMainFunctionArgument: one(bool, "It may be started with arguments."),
    canShareDeviceMemory: one(bool, "It may share device memory."),
    runnableOnSleep: one(bool, "It keeps running while the console sleeps."),
    specialMemoryArrange: one(bool, "Its code may be loaded elsewhere than at the usual address."),
    useExtSaveData: one(bool, "It has extra data."),
    extSaveDataId: one(id(64), "The id of its extra data. Default: the UniqueId, if UseExtSaveData is true."),
    systemSaveDataId1: one(word, "The id of its first system save."),
    systemSaveDataId2: one(word, "The id of its second system save."),
    otherUserSaveDataId1: one(uniqueId, "The UniqueId of a title whose save it may open."),
    otherUserSaveDataId2: one(uniqueId, "A second such title."),
    otherUserSaveDataId3: one(uniqueId, "A third such title."),
    useOtherVariationSaveData: one(bool, "It may open the saves of its other variations."),
    accessibleSaveDataIds: many(uniqueId, "Titles whose saves and extra data it may open, instead of the keys for extra data and other users.", { most: 6 }),
    fileSystemAccess: many(choice(FILE_SYSTEM_ACCESS), "Its file system rights. DirectSdmc opens the SD card."),
    ioAccessControl: many(choice(IO_ACCESS), "Its rights on the ARM9."),
    ioRegisterMapping: many(addressRange({ mayBeReadOnly: false }), "Registers to map. One address is one page. Sound needs 1ff00000-1ff7ffff."),
    memoryMapping: many(addressRange({ mayBeReadOnly: true }), "Memory to map. One address is one page."),
    interruptNumbers: many(integer(0x7f), "The interrupts that it may bind.", { most: 80 }),
    systemCallAccess: many(integer(191), "Required. The system calls that it may make.", { blank: 0, label: systemCallLabel }),
    serviceAccessControl: many(asciiText(0, 8), "The services that it may connect to.", { most: 34, blank: "" }),
  },
  systemControlInfo: {
    appType: one(choice(["Application", "System"]), "System takes Priority as it is. Default: Application."),
    stackSize: one(word, "The bytes of the main thread's stack. Default: 0x4000, with a warning."),
    remasterVersion: one(integer(0xffff), "The major part of the title's version."),
    jumpId: one(id(64), "The id by which other titles jump to this one. Default: the title id."),
    saveDataSize: one(saveSize, "The size of its save data."),
    dependency: many(id(64), "The title ids of the system modules that are started first.", { most: 48, blank: 0n, label: moduleLabel }),
  },
  commonHeaderKey: {
    modulus: one(base64(0x100), "The modulus of the RSA key that signs the NCCH header."),
    d: one(base64(0x100), "Its private exponent."),
    p: one(base64(), "Its first prime. P and Q can stand for Modulus and D."),
    q: one(base64(), "Its second prime."),
    dp: unneeded,
    dq: unneeded,
    inverseQ: unneeded,
    exponent: one(base64(), "Accepted, and not needed: it is always 65537."),
    descriptor: one(base64(0x200), "The access control of the access descriptor. Default: what the exheader asks for."),
    signature: one(base64(0x100), "The signature over Modulus and Descriptor. Default: one by the test key."),
  },
};

/** A section or key of `TABLE`, looked up by name. */
export const SECTIONS: ReadonlyMap<string, ReadonlyMap<string, Key>> = new Map(
  Object.entries(TABLE).map(([section, keys]) => [section, new Map(Object.entries<Key>(keys))]),
);

const IRREGULAR_NAMES = new Map([
  ["ioRegisterMapping", "IORegisterMapping"],
  ["dp", "DP"],
  ["dq", "DQ"],
]);

/** How an RSF spells a section or key of `Settings`. */
export function rsfName(property: string): string {
  return IRREGULAR_NAMES.get(property) ?? property.charAt(0).toUpperCase() + property.slice(1);
}

/** `Settings` for the code that walks the table. */
export type LooseSettings = Record<string, Record<string, unknown> | undefined>;
