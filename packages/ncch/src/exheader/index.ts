export { decodeAccessControl, type AccessControl, type StorageAccess } from "./access-control.ts";
export {
  decodeAccessDescriptor,
  decodeExheader,
  encodeAccessDescriptor,
  encodeExheader,
  patchExheader,
  type AccessDescriptor,
  type CodeLayout,
  type CodeSegment,
  type Exheader,
  type ExheaderChanges,
} from "./exheader.ts";
export type { AddressMapping, KernelCapabilities, KernelFlags } from "./kernel.ts";
