import {
  array,
  bytes,
  bytesSource,
  CtrkitError,
  equalBytes,
  hasMagic,
  hex,
  layout,
  magic,
  readAll,
  size64le,
  sliceSource,
  u32le,
  u64le,
  u8,
  within,
  type Source,
} from "@ctrkit/core";
import { checkArgument } from "@ctrkit/core/utils";
import { sha256 } from "@ctrkit/crypto";
import { malformed, mismatchHandler, type OnMismatch, type OpenSaveOptions } from "./damage.ts";
import { openPartition, sliceSpan, Span, type Partition } from "./partition.ts";

/** The CMAC and its padding come first. */
const HEADER_OFFSET = 0x100;
const DISA_VERSION = 0x40000;
const DIFF_VERSION = 0x30000;
const LARGEST_TABLE = 2 ** 20;

const Tables = layout("partition tables", 0x18, {
  secondary: [0x00, size64le],
  primary: [0x08, size64le],
  size: [0x10, size64le],
});

// prettier-ignore
const DisaHeader = layout("DISA header", 0x8c, {
  magic:          [0x00, magic("DISA")],
  version:        [0x04, u32le],
  partitionCount: [0x08, u32le],
  tables:         [0x10, Tables],
  // A span is read only if its partition exists.
  descriptors:    [0x28, array(bytes(Span.size), 2)],
  partitions:     [0x48, array(bytes(Span.size), 2)],
  activeTable:    [0x68, u8],
  tableHash:      [0x6c, bytes(32)],
});

// prettier-ignore
const DiffHeader = layout("DIFF header", 0x5c, {
  magic:       [0x00, magic("DIFF")],
  version:     [0x04, u32le],
  tables:      [0x08, Tables],
  partition:   [0x20, Span],
  activeTable: [0x30, u32le],
  tableHash:   [0x34, bytes(32)],
  uniqueId:    [0x54, u64le],
});

interface TableFields {
  readonly version: number;
  readonly tables: ReturnType<typeof Tables.decode>;
  readonly activeTable: number;
  readonly tableHash: Uint8Array;
}

/** The other table is the commit before. Its hashes may all fit, so falling back on it would hide a loss. */
async function activeTable(
  file: Source,
  header: TableFields,
  version: number,
  onMismatch: OnMismatch,
): Promise<Source> {
  if (header.version !== version) {
    throw new CtrkitError("unsupported", `Its version is ${hex(header.version)}, and only ${hex(version)} is known.`);
  }
  const { primary, secondary, size } = header.tables;
  const stored = sliceSource(file, header.activeTable === 0 ? primary : secondary, size, "The partition table");
  const table = await readAll(stored, LARGEST_TABLE);
  if (!equalBytes(sha256(table), header.tableHash)) onMismatch("The partition table");
  return bytesSource(table);
}

/** Whether a source is a decrypted save: a DISA. */
export function isSave(source: Source): Promise<boolean> {
  return hasMagic(source, "DISA", HEADER_OFFSET);
}

/** Whether a source is a decrypted DIFF: one file of an extdata, or a title database. */
export function isDiff(source: Source): Promise<boolean> {
  return hasMagic(source, "DIFF", HEADER_OFFSET);
}

/** The one or two partitions of a DISA. */
export async function openDisa(file: Source, options: OpenSaveOptions): Promise<Partition[]> {
  const onMismatch = mismatchHandler(file.name, options);
  const header = await DisaHeader.read(file, HEADER_OFFSET);
  const table = await activeTable(file, header, DISA_VERSION, onMismatch);
  const count = header.partitionCount;
  if (count !== 1 && count !== 2) throw malformed(`It claims ${count} partitions, and a save has 1 or 2`);
  const partitions: Partition[] = [];
  for (let i = 0; i < count; i++) {
    const stored = sliceSpan(file, Span.decode(header.partitions[i]!), `Partition ${i}`);
    const descriptor = sliceSpan(table, Span.decode(header.descriptors[i]!), `The descriptor of partition ${i}`);
    partitions.push(await openPartition(stored, descriptor, onMismatch));
  }
  return partitions;
}

export interface Diff {
  /** The number by which an extdata's file system knows this file. */
  readonly uniqueId: bigint;
  /** Its content. Each read is checked, and what was never written reads as zeros. */
  readonly data: Source;
}

/** A DIFF with both views of its partition. */
export function openDiffPartition(file: Source, options: OpenSaveOptions): Promise<Diff & Partition> {
  return within(file.name, async () => {
    const onMismatch = mismatchHandler(file.name, options);
    const header = await DiffHeader.read(file, HEADER_OFFSET);
    const table = await activeTable(file, header, DIFF_VERSION, onMismatch);
    const partition = await openPartition(sliceSpan(file, header.partition, "The partition"), table, onMismatch);
    return { uniqueId: header.uniqueId, ...partition };
  });
}

/** Opens a decrypted DIFF. Only headers are read. */
export async function openDiff(file: Source, options: OpenSaveOptions = {}): Promise<Diff> {
  checkArgument(file, "source", "file");
  const { uniqueId, data } = await openDiffPartition(file, options);
  return { uniqueId, data };
}
