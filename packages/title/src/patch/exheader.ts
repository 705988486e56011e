import { concatBytes, CtrkitError, formatSize, type Bytes } from "@ctrkit/core";
import { PAGE_SIZE } from "@ctrkit/core/utils";
import {
  decodeAccessDescriptor,
  decodeExheader,
  encodeAccessDescriptor,
  EXHEADER_SIZE,
  LARGEST_CODE,
  patchExheader,
  type AccessControl,
  type CodeLayout,
  type CodeSegment,
  type Exheader,
} from "@ctrkit/ncch";
import { compareFields } from "../rules/field-changes.ts";

const MOST_SERVICES = 34;

/** Luma3DS takes a segment's pages from its size, and Azahar from its page field. Afterwards both agree. */
export function agreedLayout({ text, rodata, data, bssSize }: CodeLayout, loader: "luma" | "azahar"): CodeLayout {
  const agreed = ({ address, pages, size }: CodeSegment): CodeSegment => {
    const needed = Math.ceil(size / PAGE_SIZE);
    return loader === "luma" || pages === needed
      ? { address, pages: needed, size }
      : { address, pages, size: pages * PAGE_SIZE };
  };
  return { text: agreed(text), rodata: agreed(rodata), data: agreed(data), bssSize };
}

/** The bytes of the segments, which a file holds. */
export function codeSize({ text, rodata, data }: CodeLayout): number {
  return (text.pages + rodata.pages + data.pages) * PAGE_SIZE;
}

/** The bytes of the segments and .bss, which a patch may write to. */
export function memorySize(layout: CodeLayout): number {
  return codeSize(layout) + Math.ceil(layout.bssSize / PAGE_SIZE) * PAGE_SIZE;
}

/** An exheader that was cut from an encrypted dump is a common mistake, and no field of it makes sense. */
export function decodeModExheader(data: Uint8Array): Exheader {
  try {
    return decodeExheader(data);
  } catch (cause) {
    if (!(cause instanceof CtrkitError)) throw cause;
    throw new CtrkitError("malformed", "Its fields make no sense. The exheader is encrypted or damaged.", { cause });
  }
}

/** Throws unless a loader could map these segments. */
export function checkLayout(layout: CodeLayout): void {
  const { text, rodata, data } = layout;
  if (text.pages === 0 || [text, rodata, data].some(({ address }) => address % PAGE_SIZE !== 0)) {
    throw new CtrkitError("malformed", "Its segments make no sense. The exheader is encrypted or damaged.");
  }
  if (codeSize(layout) > LARGEST_CODE || memorySize(layout) > 4 * LARGEST_CODE) {
    const size = formatSize(memorySize(layout));
    throw new CtrkitError("limit", `Its program would take ${size}. The exheader is encrypted or damaged.`);
  }
}

/**
 * A mod's exheader in place of the game's, followed by the game's descriptor. The mod's may come from a card or from
 * another region, so what says which title this is, and where it lies, stays the game's.
 */
export function adoptExheader(game: Uint8Array, mod: Uint8Array): Bytes {
  const { sdApplication, compressedCode, jumpId, accessControl: own } = decodeExheader(game);
  const { programId, storage: asked } = decodeExheader(mod).accessControl;
  // The game's code names the saves that it opens, and another region's ids would not permit them.
  const storage =
    programId === own.programId ? undefined : { ...own.storage, fileSystemAccess: asked.fileSystemAccess };
  const kept = { sdApplication, compressedCode, jumpId, programId: own.programId, storage };
  const exheader = patchExheader(mod.subarray(0, EXHEADER_SIZE), kept);
  return concatBytes([exheader, widened(game.subarray(EXHEADER_SIZE), decodeExheader(exheader).accessControl, own)]);
}

/** The loaders never compare a mod's exheader with the descriptor, but a title's own must not ask for more. */
function widened(stored: Uint8Array, asked: AccessControl, before: AccessControl): Uint8Array {
  const differ = (one: unknown, other: unknown): boolean => compareFields("", one, other).length > 0;
  if (!differ(asked, before)) return stored;
  const descriptor = decodeAccessDescriptor(stored);
  const limits = descriptor.accessControl;
  const union = <T>(first: readonly T[], second: readonly T[]): T[] => [...new Set([...first, ...second])];
  const latest = <Key extends keyof AccessControl>(key: Key): AccessControl[Key] =>
    (differ(asked[key], before[key]) ? asked : limits)[key];
  const services = union(limits.services, asked.services);
  const accessControl: AccessControl = {
    ...limits,
    enableL2Cache: latest("enableL2Cache"),
    cpuSpeed: latest("cpuSpeed"),
    systemMode: latest("systemMode"),
    systemModeExt: latest("systemModeExt"),
    resourceLimits: latest("resourceLimits"),
    resourceLimitCategory: latest("resourceLimitCategory"),
    kernel: latest("kernel"),
    priority: Math.min(limits.priority, asked.priority),
    // The descriptor has a mask of two bits here.
    idealProcessor: (limits.idealProcessor | (1 << asked.idealProcessor)) & 3,
    affinityMask: limits.affinityMask | asked.affinityMask,
    services: services.length <= MOST_SERVICES ? services : asked.services,
    arm9Access: union(limits.arm9Access, asked.arm9Access),
    storage: {
      ...latest("storage"),
      systemSaveDataIds: limits.storage.systemSaveDataIds.map(
        (id, i) => (id | asked.storage.systemSaveDataIds[i]!) >>> 0,
      ),
      fileSystemAccess: union(limits.storage.fileSystemAccess, asked.storage.fileSystemAccess),
    },
  };
  return encodeAccessDescriptor({ ...descriptor, accessControl });
}

/** A descriptor without a key, so that `buildNcch` gives it one and signs it anew. */
export function unsigned(exheader: Uint8Array): Bytes {
  const descriptor = decodeAccessDescriptor(exheader.subarray(EXHEADER_SIZE));
  const publicKey = new Uint8Array(descriptor.publicKey.length);
  return concatBytes([exheader.subarray(0, EXHEADER_SIZE), encodeAccessDescriptor({ ...descriptor, publicKey })]);
}
