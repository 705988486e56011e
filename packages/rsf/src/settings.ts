import type {
  CATEGORIES,
  CATEGORY_FLAGS,
  CONTENT_TYPES,
  FILE_SYSTEM_ACCESS,
  IO_ACCESS,
  LOGOS,
  MEDIA_SIZES,
} from "./names.ts";

/** An RSF's sections and keys in camel case, with real types. Everything is optional. */
export interface Settings {
  /** Names and codes. */
  basicInfo?: BasicInfo;
  /** The folder that becomes the RomFS. */
  romFs?: RomFsSettings;
  /** What the title id is made of. */
  titleInfo?: TitleInfo;
  /** The game card, for a CCI. */
  cardInfo?: CardInfo;
  /** Switches of the build. */
  option?: OptionSettings;
  /** What the program may use. */
  accessControlInfo?: AccessControlInfo;
  /** How the program is started. */
  systemControlInfo?: SystemControlInfo;
  /** A signed access descriptor and the key that belongs to it. */
  commonHeaderKey?: CommonHeaderKey;
}

export interface BasicInfo {
  /** The name of the process. Its first 8 bytes are stored. */
  title?: string;
  /** The maker's two characters. */
  companyCode?: string;
  /** A code such as `CTR-P-ABCD`, or with `freeProductCode` any 16 characters. */
  productCode?: string;
  /** What the content is for. */
  contentType?: (typeof CONTENT_TYPES)[number];
  /** The animation that is shown while the title starts. */
  logo?: (typeof LOGOS)[number];
}

/** The `RomFs` section. `romFsFilter` applies its patterns. */
export interface RomFsSettings {
  /** The folder. Without one there is no RomFS. */
  rootPath?: string;
  /** Patterns of files and folders to leave out. */
  reject?: readonly string[];
  /** More of them. ctr_makerom's default is `.*`; makerom has none. */
  defaultReject?: readonly string[];
  /** Patterns to keep although `defaultReject` or `reject` matches them. */
  include?: readonly string[];
}

export interface TitleInfo {
  /** `snake` is the New 3DS. */
  platform?: "CTR" | "snake";
  /** The kind of title. */
  category?: (typeof CATEGORIES)[number];
  /** The bits of a kind that has no name, instead of `category`. */
  categoryFlags?: readonly (typeof CATEGORY_FLAGS)[number][];
  /** The kind of title in the exheader's program id. A patch gives `Application`. */
  targetCategory?: (typeof CATEGORIES)[number];
  /** The 20 bits that tell this title from others. */
  uniqueId?: number;
  /** The id's last byte, for the categories that have no key of their own. */
  version?: number;
  /** The id's last byte, for the `Contents` categories. */
  contentsIndex?: number;
  /** The id's last byte, for `AddOnContents`. */
  variation?: number;
  /** The id's last byte, for `DlpChild`. */
  childIndex?: number;
  /** The id's last byte, for `Demo`. */
  demoIndex?: number;
}

export interface CardInfo {
  /** The card's capacity. */
  mediaSize?: (typeof MEDIA_SIZES)[number];
  /** Card1 saves to a chip of its own, Card2 to a writable region. */
  mediaType?: "Card1" | "Card2";
  /** The extra chip on the card. */
  cardDevice?: "NorFlash" | "None" | "BT";
  /** The byte offset of the writable region of a Card2. */
  writableAddress?: number;
  /** The card's protocol. */
  cardType?: "S1" | "S2";
  /** The key of the card's initial data, 0 to 3. 3 is for development cards. */
  cryptoType?: number;
  /** Seconds to wait for a write to the save chip. */
  backupWriteWaitTime?: number;
  /** The firmware whose save encryption is used. */
  saveCrypto?: "fw1" | "fw2" | "fw3" | "fw6";
}

export interface OptionSettings {
  /** Encrypt the output. */
  enableCrypt?: boolean;
  /** Compress the code. True by default. */
  enableCompress?: boolean;
  /** Mark the title as one that runs from the SD card. */
  useOnSD?: boolean;
  /** Allow a product code of any form. */
  freeProductCode?: boolean;
  /** Pad a card image to the card's capacity. */
  mediaFootPadding?: boolean;
  /** Set the bit of the title id that marks system titles for the New 3DS. */
  useKtrProgramId?: boolean;
  /** Has no effect. */
  allowUnalignedSection?: boolean;
}

/** Whole pages of addresses. */
export interface AddressRange {
  /** The first address, a multiple of 0x1000. */
  start: number;
  /** The last address, which ends in fff. Without it, one page. */
  end?: number;
  /** The program may only read. For `memoryMapping` only. */
  readOnly?: boolean;
}

export interface AccessControlInfo {
  /** The low half of the firmware's title id, usually 2. */
  coreVersion?: number;
  /** The version of the ARM9 rights. */
  descVersion?: number;
  /** The major version of the oldest kernel that runs the program. */
  releaseKernelMajor?: number;
  /** Its minor version. */
  releaseKernelMinor?: number;
  /** The main thread's priority. 32 is added unless `appType` is `System`. */
  priority?: number;
  /** The main thread's core. */
  idealProcessor?: number;
  /** A mask of the cores that the program may run on. */
  affinityMask?: number;
  /** Its limit of time on the system's core. */
  maxCpu?: number;
  /** The clock on a New 3DS. */
  cpuSpeed?: "268MHz" | "804MHz";
  /** Turn on the L2 cache of a New 3DS. */
  enableL2Cache?: boolean;
  /** It may use the third core of a New 3DS. */
  canAccessCore2?: boolean;
  /** The region that its memory comes from. */
  memoryType?: "Application" | "System" | "Base";
  /** The application's memory on an original 3DS. */
  systemMode?: "64MB" | "96MB" | "80MB" | "72MB" | "32MB";
  /** The application's memory on a New 3DS. */
  systemModeExt?: "Legacy" | "124MB" | "178MB";
  /** The group whose resource limits it shares. */
  resourceLimitCategory?: "Application" | "SysApplet" | "LibApplet" | "Other";
  /** How many handles it may hold. */
  handleTableSize?: number;
  /** Keep debuggers out. */
  disableDebug?: boolean;
  /** It may debug processes that keep debuggers out. */
  enableForceDebug?: boolean;
  /** It may write to the page that all processes share. */
  canWriteSharedPage?: boolean;
  /** Its threads may take the system's priorities. */
  canUsePrivilegedPriority?: boolean;
  /** Its names may hold other characters than letters and digits. */
  canUseNonAlphabetAndNumber?: boolean;
  /** It may be started with arguments. */
  permitMainFunctionArgument?: boolean;
  /** It may share device memory. */
  canShareDeviceMemory?: boolean;
  /** It keeps running while the console sleeps. */
  runnableOnSleep?: boolean;
  /** Its code may be loaded elsewhere than at the usual address. */
  specialMemoryArrange?: boolean;
  /** It has extra data, whose id is the unique id unless `extSaveDataId` is given. */
  useExtSaveData?: boolean;
  /** The id of its extra data. */
  extSaveDataId?: bigint;
  /** The id of its first system save. */
  systemSaveDataId1?: number;
  /** The id of its second system save. */
  systemSaveDataId2?: number;
  /** The unique id of a title whose save it may open. */
  otherUserSaveDataId1?: number;
  /** A second such title. */
  otherUserSaveDataId2?: number;
  /** A third such title. */
  otherUserSaveDataId3?: number;
  /** It may open the saves of its other variations. */
  useOtherVariationSaveData?: boolean;
  /** Up to six unique ids whose saves and extra data it may open, instead of the keys for each. */
  accessibleSaveDataIds?: readonly number[];
  /** Its file system rights. */
  fileSystemAccess?: readonly (typeof FILE_SYSTEM_ACCESS)[number][];
  /** Its rights on the ARM9. */
  ioAccessControl?: readonly (typeof IO_ACCESS)[number][];
  /** Registers to map. */
  ioRegisterMapping?: readonly AddressRange[];
  /** Memory to map. */
  memoryMapping?: readonly AddressRange[];
  /** The interrupts that it may bind. */
  interruptNumbers?: readonly number[];
  /** The numbers of the system calls that it may make. */
  systemCallAccess?: readonly number[];
  /** The services that it may connect to. */
  serviceAccessControl?: readonly string[];
}

export interface SystemControlInfo {
  /** `System` takes `priority` as it is. */
  appType?: "Application" | "System";
  /** The bytes of the main thread's stack. */
  stackSize?: number;
  /** The major part of the title's version. */
  remasterVersion?: number;
  /** The id by which other titles jump to this one. The title id by default. */
  jumpId?: bigint;
  /** The bytes of save data, a multiple of 64 KiB. */
  saveDataSize?: number;
  /** The title ids of the system modules that are started first. */
  dependency?: readonly bigint[];
}

/** The `CommonHeaderKey` section: an RSA-2048 key as big-endian numbers, and the descriptor that names it. */
export interface CommonHeaderKey {
  d?: Uint8Array;
  /** The first prime. Not needed. */
  p?: Uint8Array;
  /** The second prime. Not needed. */
  q?: Uint8Array;
  /** `d` modulo `p - 1`. Not needed. */
  dp?: Uint8Array;
  /** `d` modulo `q - 1`. Not needed. */
  dq?: Uint8Array;
  /** The inverse of `q` modulo `p`. Not needed. */
  inverseQ?: Uint8Array;
  modulus?: Uint8Array;
  /** The public exponent, which is always 65537. Not needed. */
  exponent?: Uint8Array;
  /** The signature of the access descriptor. */
  signature?: Uint8Array;
  /** The 0x200 bytes of access control that the signature covers. */
  descriptor?: Uint8Array;
}
