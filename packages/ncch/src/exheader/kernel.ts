import { array, bits, CtrkitError, flag, hex, layout, named, u32le, viewOf, type Field } from "@ctrkit/core";
import { PAGE_SIZE } from "@ctrkit/core/utils";
import { checkedWhole } from "./fields.ts";

const MEMORY_TYPES = { Application: 1, System: 2, Base: 3 };

/** Addresses that the kernel maps into the process. */
export interface AddressMapping {
  /** Memory, a range of registers, or a single page of registers. */
  readonly kind: "memory" | "io" | "ioPage";
  /** The first address, a multiple of 0x1000. */
  readonly start: number;
  /** The last address, which ends in fff. */
  readonly end: number;
  readonly readOnly: boolean;
}

/** What the kernel lets the process do, and where its memory comes from. */
export interface KernelFlags {
  /** A debugger may attach. */
  readonly permitDebug: boolean;
  /** It may debug processes that do not permit it. */
  readonly forceDebug: boolean;
  /** Its names may hold other characters than letters and digits. */
  readonly canUseNonAlphabetAndNumber: boolean;
  /** It may write to the page that all processes share. */
  readonly canWriteSharedPage: boolean;
  /** Its threads may take the priorities that are kept for the system. */
  readonly canUsePrivilegedPriority: boolean;
  /** It may be started with arguments. */
  readonly permitMainFunctionArgument: boolean;
  /** It may share device memory with other processes. */
  readonly canShareDeviceMemory: boolean;
  /** It keeps running while the console sleeps. */
  readonly runnableOnSleep: boolean;
  /** The region that its memory comes from. */
  readonly memoryType: "Application" | "System" | "Base" | number;
  /** Its code may be loaded elsewhere than at the usual address. */
  readonly specialMemoryArrange: boolean;
  /** It may use the third core of a New 3DS. */
  readonly canAccessCore2: boolean;
}

/** The ARM11 kernel capabilities. */
export interface KernelCapabilities {
  /** The numbers of the system calls that it may make. */
  readonly systemCalls: readonly number[];
  /** The interrupts that it may bind. */
  readonly interrupts: readonly number[];
  /** The addresses that are mapped for it. */
  readonly mappings: readonly AddressMapping[];
  /** Its permissions and memory region. */
  readonly flags?: KernelFlags;
  readonly handleTableSize?: number;
  /** The oldest kernel that runs it. */
  readonly releaseVersion?: { readonly major: number; readonly minor: number };
  /** Descriptors that mean none of the above, as they are stored. */
  readonly unknown?: readonly number[];
  /** All descriptors as they were read, if in an unusual order. They are written while the other fields agree. */
  readonly stored?: readonly number[];
}

/** Each descriptor is one word, whose kind is told by how many ones it starts with. */
const PREFIX = {
  interrupts: 0xe0000000,
  systemCalls: 0xf0000000,
  releaseVersion: 0xfc000000,
  handleTableSize: 0xfe000000,
  flags: 0xff000000,
  range: 0xff800000,
  ioPage: 0xffe00000,
} as const;
const PAYLOAD_BITS = {
  interrupts: 28,
  systemCalls: 27,
  releaseVersion: 16,
  handleTableSize: 19,
  flags: 14,
  range: 21,
  ioPage: 20,
};
const UNUSED = 0xffffffff;
const DESCRIPTOR_COUNT = 28;
const CALLS_PER_WORD = 24;
const NO_INTERRUPT = 0x7f;
/** Read-only in the first word of a range; memory instead of registers in the second. */
const RANGE_BIT = 0x100000;

const Flags = layout<KernelFlags>("kernel flags", 2, {
  permitDebug: [0, flag(0)],
  forceDebug: [0, flag(1)],
  canUseNonAlphabetAndNumber: [0, flag(2)],
  canWriteSharedPage: [0, flag(3)],
  canUsePrivilegedPriority: [0, flag(4)],
  permitMainFunctionArgument: [0, flag(5)],
  canShareDeviceMemory: [0, flag(6)],
  runnableOnSleep: [0, flag(7)],
  memoryType: [1, named(bits(0, 4), MEMORY_TYPES)],
  specialMemoryArrange: [1, flag(4)],
  canAccessCore2: [1, flag(5)],
});

const KINDS = Object.keys(PREFIX) as (keyof typeof PREFIX)[];

/** A descriptor's kind and the bits after its prefix. One with reserved bits set has no kind. */
function split(word: number): { kind?: keyof typeof PREFIX; value: number } {
  const kind = KINDS.find((name) => word >= PREFIX[name] && word < PREFIX[name] + 2 ** PAYLOAD_BITS[name]);
  return { kind, value: kind ? word - PREFIX[kind] : word };
}

function decodeDescriptors(words: readonly number[]): KernelCapabilities {
  const systemCalls: number[] = [];
  const interrupts: number[] = [];
  const mappings: AddressMapping[] = [];
  const unknown: number[] = [];
  let single: Pick<KernelCapabilities, "flags" | "handleTableSize" | "releaseVersion"> = {};

  for (let i = 0; i < words.length; i++) {
    const word = words[i]!;
    const { kind, value } = split(word);
    const next = split(words[i + 1] ?? UNUSED);
    if (kind === "interrupts") {
      interrupts.push(...[21, 14, 7, 0].map((shift) => (value >> shift) & 0x7f).filter((n) => n !== NO_INTERRUPT));
    } else if (kind === "systemCalls") {
      const first = (value >> CALLS_PER_WORD) * CALLS_PER_WORD;
      for (let bit = 0; bit < CALLS_PER_WORD; bit++) if ((value >> bit) & 1) systemCalls.push(first + bit);
    } else if (kind === "releaseVersion") {
      single = { ...single, releaseVersion: { major: value >> 8, minor: value & 0xff } };
    } else if (kind === "handleTableSize") {
      single = { ...single, handleTableSize: value };
    } else if (kind === "flags") {
      single = { ...single, flags: Flags.decode(Uint8Array.of(value, value >> 8)) };
    } else if (kind === "range" && next.kind === "range") {
      mappings.push({
        kind: next.value & RANGE_BIT ? "memory" : "io",
        start: (value % RANGE_BIT) * PAGE_SIZE,
        end: ((next.value % RANGE_BIT) * PAGE_SIZE - 1) >>> 0,
        readOnly: (value & RANGE_BIT) !== 0,
      });
      i++;
    } else if (kind === "ioPage") {
      mappings.push({ kind, start: value * PAGE_SIZE, end: value * PAGE_SIZE + PAGE_SIZE - 1, readOnly: false });
    } else if (word !== UNUSED) {
      unknown.push(word);
    }
  }
  return { systemCalls, interrupts, mappings, ...single, ...(unknown.length > 0 && { unknown }) };
}

function systemCallWords(calls: readonly number[]): number[] {
  const masks = new Array<number>(8).fill(0);
  for (const call of calls) {
    checkedWhole(call, masks.length * CALLS_PER_WORD - 1, "A system call");
    masks[Math.floor(call / CALLS_PER_WORD)]! |= 1 << (call % CALLS_PER_WORD);
  }
  return masks.flatMap((mask, index) => (mask ? [PREFIX.systemCalls + (index << CALLS_PER_WORD) + mask] : []));
}

function interruptWords(interrupts: readonly number[]): number[] {
  return Array.from({ length: Math.ceil(interrupts.length / 4) }, (_, index) => {
    const group = interrupts.slice(index * 4, index * 4 + 4);
    const packed = group.reduce((word, n) => (word << 7) | checkedWhole(n, NO_INTERRUPT, "An interrupt"), UNUSED);
    return PREFIX.interrupts + (packed & 0x0fffffff);
  });
}

function mappingWords({ kind, start, end, readOnly }: AddressMapping): number[] {
  for (const address of [start, end]) checkedWhole(address, UNUSED, "A mapped address");
  const what = `The mapping ${hex(start)}-${hex(end)}`;
  if (start % PAGE_SIZE !== 0 || (end + 1) % PAGE_SIZE !== 0) {
    throw new CtrkitError("invalid-input", `${what} is not whole pages. Let it start in 000 and end in fff.`);
  }
  if (kind === "ioPage") {
    if (end + 1 - start === PAGE_SIZE && !readOnly) return [PREFIX.ioPage + start / PAGE_SIZE];
    throw new CtrkitError("invalid-input", `${what} is not one writable page. Use the kind "io".`);
  }
  return [
    PREFIX.range + (readOnly ? RANGE_BIT : 0) + start / PAGE_SIZE,
    PREFIX.range + (kind === "memory" ? RANGE_BIT : 0) + (((end + 1) / PAGE_SIZE) % RANGE_BIT),
  ];
}

function encodeDescriptors(kernel: KernelCapabilities): number[] {
  const { flags, handleTableSize, releaseVersion } = kernel;
  const words = [
    ...systemCallWords(kernel.systemCalls),
    ...interruptWords(kernel.interrupts),
    ...kernel.mappings.flatMap(mappingWords),
  ];
  if (flags) words.push(PREFIX.flags + viewOf(Flags.encode(flags)).getUint16(0, true));
  if (handleTableSize !== undefined) {
    words.push(PREFIX.handleTableSize + checkedWhole(handleTableSize, 0x7ffff, "The handle table size"));
  }
  if (releaseVersion) {
    const [major, minor] = [releaseVersion.major, releaseVersion.minor].map((part) =>
      checkedWhole(part, 0xff, "A part of the kernel version"),
    );
    words.push(PREFIX.releaseVersion + major! * 0x100 + minor!);
  }
  const all = words.concat(kernel.unknown ?? []);
  if (all.length > DESCRIPTOR_COUNT) {
    throw new CtrkitError(
      "limit",
      `The kernel capabilities take ${all.length} descriptors, and an exheader holds ${DESCRIPTOR_COUNT}. ` +
        "Join or remove mappings (two descriptors a range) or interrupts (four a descriptor).",
    );
  }
  return Array.from({ length: DESCRIPTOR_COUNT }, (_, i) => all[i] ?? UNUSED);
}

const Descriptors = array(u32le, DESCRIPTOR_COUNT);

/** The descriptor words of an access control block. A signature may cover them, so their order must survive. */
export const kernelCapabilities: Field<KernelCapabilities> = {
  size: Descriptors.size,
  get(view, offset, label) {
    const stored = Descriptors.get(view, offset, label);
    const kernel = decodeDescriptors(stored);
    return String(encodeDescriptors(kernel)) === String(stored) ? kernel : { ...kernel, stored };
  },
  set(view, offset, kernel, label) {
    const { stored } = kernel;
    const words = encodeDescriptors(kernel);
    const isUnchanged =
      stored?.length === DESCRIPTOR_COUNT && String(encodeDescriptors(decodeDescriptors(stored))) === String(words);
    Descriptors.set(view, offset, isUnchanged ? [...stored] : words, label);
  },
};
