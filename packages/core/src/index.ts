export { alignUp, concatBytes, equalBytes, formatSize, fromHex, hex, toHex, viewOf, type Bytes } from "./bytes.ts";
export { forEachChunk, type ChunkOptions } from "./chunks.ts";
export type { DamageOptions } from "./damage.ts";
export {
  CtrkitError,
  within,
  type Code,
  type ErrorCode,
  type Particulars,
  type Remark,
  type Warning,
  type WarningOptions,
} from "./error.ts";
export {
  array,
  ascii,
  bits,
  bytes,
  flag,
  magic,
  named,
  size64be,
  size64le,
  u8,
  u16be,
  u16le,
  u32be,
  u32le,
  u64be,
  u64le,
  type Field,
} from "./field.ts";
export { layout, type Layout, type ValuesOf } from "./layout.ts";
export { isLitter } from "./litter.ts";
export type { OverwriteOptions } from "./old-file.ts";
export { bytesSink, fillSink, writeSource, type BytesSink, type Sink } from "./sink.ts";
export {
  assembleSource,
  bytesSource,
  checkComplete,
  checkRange,
  concatSource,
  createSource,
  hasMagic,
  paddingSource,
  patchSource,
  readAll,
  readBytes,
  sliceSource,
  type Placement,
  type Source,
} from "./source.ts";
export { verifyPart, type Diagnostic, type Finding, type Progress, type TaskOptions } from "./task.ts";
export { checkDecoded, counted, decodeText, listChoices, matchesWildcard, nearestName } from "./text.ts";
export {
  createTree,
  type FileEntry,
  type FileTree,
  type Tree,
  type TreeEntry,
  type TreeInput,
  type TreeParts,
} from "./tree.ts";
export { blobSource } from "./web/blob-source.ts";
export { fileHandleSink, type WritableFileHandle } from "./web/file-handle-sink.ts";
export { toReadableStream } from "./web/stream.ts";
export { borrowWorkers, lendWorkers } from "./threads/web-workers.ts";
export { urlSource, type UrlSourceOptions } from "./web/url-source.ts";
