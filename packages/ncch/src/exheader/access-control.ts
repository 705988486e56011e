import {
  array,
  ascii,
  bits,
  CtrkitError,
  flag,
  layout,
  named,
  u16le,
  u32le,
  u64le,
  u8,
  type Field,
} from "@ctrkit/core";
import { checkedWhole, namedBits, slots } from "./fields.ts";
import { kernelCapabilities, type KernelCapabilities } from "./kernel.ts";

// prettier-ignore
const FILE_SYSTEM_RIGHTS = [
  "CategorySystemApplication", "CategoryHardwareCheck", "CategoryFileSystemTool", "Debug",
  "TwlCardBackup", "TwlNandData", "Boss", "DirectSdmc",
  "Core", "CtrNandRo", "CtrNandRw", "CtrNandRoWrite",
  "CategorySystemSettings", "CardBoard", "ExportImportIvs", "DirectSdmcWrite",
  "SwitchCleanup", "SaveDataMove", "Shop", "Shell",
  "CategoryHomeMenu", "SeedDB",
] as const;
// prettier-ignore
const ARM9_RIGHTS = [
  "FsMountNand", "FsMountNandRoWrite", "FsMountTwln", "FsMountWnand",
  "FsMountCardSpi", "UseSdif3", "CreateSeed", "UseCardSpi",
  "SdApplication", "UseDirectSdmc",
] as const;

/** Which save data and file systems a process may open. */
export interface StorageAccess {
  /** The id of its extra data, or 0. With `extendedSaveDataAccess` there is none. */
  readonly extSaveDataId: bigint;
  /** The ids of its two system saves, or 0. */
  readonly systemSaveDataIds: readonly number[];
  /** Unique ids of titles whose saves it may open, 0 in unused places: three, or six with `extendedSaveDataAccess`. */
  readonly saveDataIds: readonly number[];
  /** It may open the saves of titles that differ from it only in their variation. */
  readonly useOtherVariationSaveData: boolean;
  /** Its file system rights. One that has no name is given as the number of its bit. */
  readonly fileSystemAccess: readonly ((typeof FILE_SYSTEM_RIGHTS)[number] | number)[];
  readonly noRomFs: boolean;
  /** `saveDataIds` has six places, and opens extra data too. */
  readonly extendedSaveDataAccess: boolean;
}

/** What a process may use. In a field with named values, a value that has no name is a number. */
export interface AccessControl {
  /** The title that the program belongs to. */
  readonly programId: bigint;
  /** The low half of the title id of the firmware that it needs. */
  readonly coreVersion: number;
  /** Whether a New 3DS turns on its L2 cache. */
  readonly enableL2Cache: boolean;
  /** The clock on a New 3DS. */
  readonly cpuSpeed: "268MHz" | "804MHz" | number;
  /** The application's memory on a New 3DS. */
  readonly systemModeExt: "Legacy" | "124MB" | "178MB" | number;
  /** The core of the main thread. In an access descriptor, a mask of the cores that are allowed. */
  readonly idealProcessor: number;
  /** A mask of the cores that it may run on. */
  readonly affinityMask: number;
  /** The application's memory on an original 3DS. */
  readonly systemMode: "64MB" | "96MB" | "80MB" | "72MB" | "32MB" | number;
  /** The priority of the main thread. Lower runs first. */
  readonly priority: number;
  /** Up to 16 limits, without the zeros at the end. Only the first, of time on the system's core, is known. */
  readonly resourceLimits: readonly number[];
  /** Save data and file systems. */
  readonly storage: StorageAccess;
  /** Up to 34 services that it may connect to. */
  readonly services: readonly string[];
  /** The group whose resource limits it shares. */
  readonly resourceLimitCategory: "Application" | "SysApplet" | "LibApplet" | "Other" | number;
  /** System calls, interrupts, mappings and the like. */
  readonly kernel: KernelCapabilities;
  /** Its rights on the ARM9. One that has no name is given as the number of its bit. */
  readonly arm9Access: readonly ((typeof ARM9_RIGHTS)[number] | number)[];
  /** The version of the ARM9 block, usually 2. */
  readonly arm9Version: number;
}

/** Three ids of 20 bits, the first in the highest place. The four bits above them are left alone. */
const idTriple: Field<number[]> = {
  size: 8,
  get: (view, offset) => [40n, 20n, 0n].map((shift) => Number((view.getBigUint64(offset, true) >> shift) & 0xfffffn)),
  set(view, offset, ids, label) {
    let packed = view.getBigUint64(offset, true) >> 60n;
    for (let i = 0; i < 3; i++) packed = (packed << 20n) | BigInt(checkedWhole(ids[i] ?? 0, 0xfffff, label));
    view.setBigUint64(offset, packed, true);
  },
};

const Storage = layout<StorageAccess>("storage access", 0x20, {
  extSaveDataId: [0x00, u64le],
  systemSaveDataIds: [0x08, array(u32le, 2)],
  saveDataIds: [0x10, idTriple],
  useOtherVariationSaveData: [0x17, flag(4)],
  fileSystemAccess: [0x18, namedBits(7, FILE_SYSTEM_RIGHTS)],
  noRomFs: [0x1f, flag(0)],
  extendedSaveDataAccess: [0x1f, flag(1)],
});

/** With extended access, three more save data ids take the place of the extra data's id. */
const storageAccess: Field<StorageAccess> = {
  size: Storage.size,
  get(view, offset, label) {
    const storage = Storage.get(view, offset, label);
    if (!storage.extendedSaveDataAccess) return storage;
    return {
      ...storage,
      extSaveDataId: 0n,
      saveDataIds: [...storage.saveDataIds, ...idTriple.get(view, offset, label)],
    };
  },
  set(view, offset, storage, label) {
    const { extendedSaveDataAccess, extSaveDataId, saveDataIds } = storage;
    if (saveDataIds.length > (extendedSaveDataAccess ? 6 : 3) || (extendedSaveDataAccess && extSaveDataId)) {
      throw new CtrkitError(
        "invalid-input",
        `${label} holds three saveDataIds and an extSaveDataId, or with extendedSaveDataAccess six and none.`,
      );
    }
    Storage.set(view, offset, storage, label);
    if (extendedSaveDataAccess) idTriple.set(view, offset, saveDataIds.slice(3), label);
  },
};

/** The block that an exheader and its access descriptor both end in. */
export const AccessControlLayout = layout<AccessControl>("access control", 0x200, {
  programId: [0x000, u64le],
  coreVersion: [0x008, u32le],
  enableL2Cache: [0x00c, flag(0)],
  cpuSpeed: [0x00c, named(bits(1, 1), { "268MHz": 0, "804MHz": 1 })],
  systemModeExt: [0x00d, named(bits(0, 4), { Legacy: 0, "124MB": 1, "178MB": 2 })],
  idealProcessor: [0x00e, bits(0, 2)],
  affinityMask: [0x00e, bits(2, 2)],
  systemMode: [0x00e, named(bits(4, 4), { "64MB": 0, "96MB": 2, "80MB": 3, "72MB": 4, "32MB": 5 })],
  priority: [0x00f, u8],
  resourceLimits: [0x010, slots(u16le, 16)],
  storage: [0x030, storageAccess],
  services: [0x050, slots(ascii(8), 34)],
  resourceLimitCategory: [0x16f, named(u8, { Application: 0, SysApplet: 1, LibApplet: 2, Other: 3 })],
  kernel: [0x170, kernelCapabilities],
  arm9Access: [0x1f0, namedBits(15, ARM9_RIGHTS)],
  arm9Version: [0x1ff, u8],
});

/** Reads the 0x200 bytes of an access control block, such as the `Descriptor` of an RSF. */
export function decodeAccessControl(data: Uint8Array): AccessControl {
  return AccessControlLayout.decode(data);
}
