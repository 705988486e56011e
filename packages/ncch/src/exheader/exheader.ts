import { ascii, bytes, flag, layout, size64le, u16le, u32le, u64le, type Bytes } from "@ctrkit/core";
import { checkArgument } from "@ctrkit/core/utils";
import { EXHEADER_SIZE } from "../header.ts";
import { AccessControlLayout, type AccessControl } from "./access-control.ts";
import { slots } from "./fields.ts";

/** Where one part of the code is loaded. */
export interface CodeSegment {
  readonly address: number;
  readonly pages: number;
  readonly size: number;
}

/** How `.code` is laid out in memory. */
export interface CodeLayout {
  /** The instructions. */
  readonly text: CodeSegment;
  /** The constants. */
  readonly rodata: CodeSegment;
  /** The variables that have an initial value. */
  readonly data: CodeSegment;
  /** The bytes of zeros after `data`. */
  readonly bssSize: number;
}

/** The extended header of a CXI: how its program is loaded, and what it may use. */
export interface Exheader extends CodeLayout {
  /** The name of the process, up to 8 characters. */
  readonly name: string;
  readonly compressedCode: boolean;
  /** Whether the title runs from the SD card. An installed application needs this. */
  readonly sdApplication: boolean;
  /** The major part of the title's version. */
  readonly remasterVersion: number;
  /** The bytes of the main thread's stack. */
  readonly stackSize: number;
  /** The title ids of up to 48 system modules that are started first. */
  readonly dependencies: readonly bigint[];
  /** The bytes of its save data. */
  readonly saveDataSize: number;
  /** The id by which other titles jump to this one. */
  readonly jumpId: bigint;
  /** What the process asks for. */
  readonly accessControl: AccessControl;
}

/** The signed limits that follow an exheader. */
export interface AccessDescriptor {
  /** The 0x100-byte signature over the rest of the descriptor. */
  readonly signature: Bytes;
  /** The 0x100-byte modulus of the key that signs the NCCH header. */
  readonly publicKey: Bytes;
  /** The most that the exheader may ask for. */
  readonly accessControl: AccessControl;
}

/** The fields that `patchExheader` can change. */
export type ExheaderChanges = Partial<
  Pick<Exheader, "sdApplication" | "compressedCode" | "jumpId" | "saveDataSize"> &
    CodeLayout &
    Pick<AccessControl, "programId" | "storage">
>;

const Segment = layout<CodeSegment>("code segment", 12, {
  address: [0, u32le],
  pages: [4, u32le],
  size: [8, u32le],
});

const codeFields = {
  compressedCode: [0x00d, flag(0)],
  text: [0x010, Segment],
  rodata: [0x020, Segment],
  data: [0x030, Segment],
} as const;

/**
 * What an exheader says of the rest of its NCCH. Unlike the whole, this decodes from any bytes. The last two fields are
 * at the same place in an access descriptor.
 */
export const ExheaderClaims = layout("exheader", EXHEADER_SIZE, {
  ...codeFields,
  programId: [0x200, u64le],
  noRomFs: [0x24f, flag(0)],
});

const ExheaderLayout = layout<Exheader>("exheader", EXHEADER_SIZE, {
  name: [0x000, ascii(8)],
  compressedCode: codeFields.compressedCode,
  sdApplication: [0x00d, flag(1)],
  remasterVersion: [0x00e, u16le],
  text: codeFields.text,
  stackSize: [0x01c, u32le],
  rodata: codeFields.rodata,
  data: codeFields.data,
  bssSize: [0x03c, u32le],
  dependencies: [0x040, slots(u64le, 48)],
  saveDataSize: [0x1c0, size64le],
  jumpId: [0x1c8, u64le],
  accessControl: [0x200, AccessControlLayout],
});

const DescriptorLayout = layout<AccessDescriptor>("access descriptor", EXHEADER_SIZE, {
  signature: [0x000, bytes(0x100)],
  publicKey: [0x100, bytes(0x100)],
  accessControl: [0x200, AccessControlLayout],
});

/** Reads the first 0x400 bytes of `data`. */
export function decodeExheader(data: Uint8Array): Exheader {
  return ExheaderLayout.decode(data);
}

/** The 0x400 bytes of an exheader. Reserved bytes are zero: use `patchExheader` to keep those of an existing one. */
export function encodeExheader(exheader: Exheader): Bytes {
  return ExheaderLayout.encode(exheader);
}

/** Reads the 0x400 bytes that follow an exheader. */
export function decodeAccessDescriptor(data: Uint8Array): AccessDescriptor {
  return DescriptorLayout.decode(data);
}

/** The 0x400 bytes of an access descriptor. The signature covers all but the first 0x100. */
export function encodeAccessDescriptor(descriptor: AccessDescriptor): Bytes {
  return DescriptorLayout.encode(descriptor);
}

/** A copy of an exheader in which only the given fields differ. A descriptor after it gets the `programId` too. */
export function patchExheader(data: Uint8Array, changes: ExheaderChanges): Bytes {
  checkArgument(data, "bytes", "data");
  checkArgument(changes, "object", "changes");
  const {
    sdApplication,
    compressedCode,
    jumpId,
    saveDataSize,
    text,
    rodata,
    data: dataSegment,
    bssSize,
    programId,
    storage,
  } = changes;
  const patched = new Uint8Array(data);
  ExheaderLayout.patch(patched, { sdApplication, compressedCode, jumpId, saveDataSize });
  ExheaderLayout.patch(patched, { text, rodata, data: dataSegment, bssSize });
  AccessControlLayout.patch(patched, { programId, storage }, ExheaderLayout.offsetOf("accessControl"));
  if (patched.length > ExheaderLayout.size) {
    AccessControlLayout.patch(patched, { programId }, ExheaderLayout.size + DescriptorLayout.offsetOf("accessControl"));
  }
  return patched;
}
