// How makerom 0.19 reads the values that the strict reader refuses, or reads otherwise.
import { KIB, PAGE_SIZE } from "@ctrkit/core/utils";
import { scanNumber, type ScanOptions } from "./scan-number.ts";
import type { AddressRange } from "./settings.ts";
import { TABLE } from "./table.ts";
import { integer, numberHint, text, type ValueType } from "./values.ts";

const { basicInfo, titleInfo, cardInfo, accessControlInfo: access, systemControlInfo: system } = TABLE;
const MEDIA_UNIT = 0x200n;
const FIRST_GAME_ID = 0x300n;
const ADDRESS_SPACE = 2 ** 32;

/** `type`, read by `read` wherever that gives a value. A warning says so unless the text says just that value. */
function readBy<T>(type: ValueType<T>, rule: string, read: (source: string) => unknown): ValueType<T> {
  const quietly = (value: unknown): string | undefined => {
    const checked = type.check(value, () => {});
    return checked === undefined ? undefined : type.format(checked);
  };
  return {
    ...type,
    rule,
    strict: type,
    parse(source, warn) {
      const value = read(source);
      if (value === undefined) return type.parse(source, warn);
      const used = quietly(value);
      if (used !== undefined && used !== quietly(type.parse(source, () => {}))) {
        warn(`is read as ${used}. Use ${type.accepts}.${numberHint(type, source)}`, "value-changed");
      }
      return value;
    },
  };
}

function scanned<T>({ type }: { type: ValueType<T> }, options: ScanOptions): ValueType<T> {
  const rule = `${options.base === 10 ? "Decimal, " : ""}${options.bits} bits${options.signed ? " with a sign" : ""}`;
  const accepts = options.base === 10 ? `${type.accepts}, in decimal` : type.accepts;
  return { ...readBy({ ...type, accepts }, rule, (source) => scanNumber(source, options).value), isScanned: true };
}

/** A number whose bits above `most` land in its neighbour, because makerom packs the two without a mask. */
function spilling({ type }: { type: ValueType<number> }, bits: number, neighbour: string): ValueType<number> {
  const wide = scanned({ type: { ...type, check: integer(2 ** bits - 1).check } }, { bits });
  return {
    ...wide,
    rule: `${bits} bits, of which those that do not fit land in ${neighbour}`,
    parse(source, warn) {
      const value = wide.parse(source, warn);
      if (type.check(value, warn) === undefined) {
        warn(`is too large, and its highest bits land in ${neighbour}. Use ${type.accepts}.`, "value-spills");
      }
      return value;
    },
  };
}

const cutUniqueId = scanned({ type: { ...titleInfo.uniqueId.type, check: integer(0xfffff).check } }, { bits: 24 });
const uniqueId: ValueType<number> = {
  ...cutUniqueId,
  rule: "24 bits, of which the highest 4 must be 0. It must start with a digit, and in hex with 0x",
  parse(source, warn) {
    // Hex digits without 0x give 0 or little more, so that all titles with this mistake would replace each other.
    const { value, isExact } = scanNumber(source, { bits: 24 });
    const isBareHex = /^[\da-f]+$/i.test(source) && !isExact && value < FIRST_GAME_ID;
    return /^[+-]?\d/.test(source) && !isBareHex ? cutUniqueId.parse(source, warn) : undefined;
  },
  check: titleInfo.uniqueId.type.check,
};

const signedPriority: ValueType<number> = {
  ...access.priority.type,
  accepts: "a number from -32 to 95, or with AppType: System from 0 to 127",
  parse: (source, warn) =>
    /^-(?:[1-9]\d?|0x[\da-f]{1,2})$/i.test(source)
      ? -Number(source.slice(1))
      : access.priority.type.parse(source, warn),
  check(value) {
    const whole = typeof value === "bigint" ? Number(value) : value;
    return typeof whole === "number" && Number.isInteger(whole) && whole >= -32 && whole <= 127 ? whole : undefined;
  },
};

function orApplication({ type }: { type: ValueType<string> }): ValueType<string> {
  return readBy(type, "An unknown name is Application", (source) => type.parse(source, () => {}) ?? "Application");
}

/** Any text that fits the field, as its UTF-8. */
function anyText({ type }: { type: ValueType<string> }, least: number, most: number): ValueType<string> {
  const { check } = text("", (value) => {
    const { length } = new TextEncoder().encode(value);
    return length >= least && length <= most;
  });
  return {
    ...type,
    check,
    rule: "Any text whose UTF-8 fits",
    parse(source, warn) {
      if (type.check(source, warn) === undefined) warn(`is stored as UTF-8. Use ${type.accepts}.`, "not-ascii");
      return source;
    },
  };
}

const saveSize = readBy(
  system.saveDataSize.type,
  "Decimal. Anything may stand between the number and the K, M or G, and anything but B after them makes it bytes",
  (source) => {
    const power = 1 + ["K", "M", "G"].findIndex((letter) => source.includes(letter));
    const hasUnit = new RegExp(`^[^${" KMG"[power]}]*.B?$`).test(source);
    const size = Number(scanNumber(source, { bits: 64, base: 10 }).value) * (hasUnit ? KIB ** power : 1);
    return power > 0 && size % (64 * KIB) === 0 ? size : undefined;
  },
);

const writableAddress = readBy(cardInfo.writableAddress.type, "Hex, rounded down to a multiple of 0x200", (source) =>
  source.startsWith("0x") ? (scanNumber(source, { bits: 41, base: 16 }).value / MEDIA_UNIT) * MEDIA_UNIT : undefined,
);

function anyRange(
  { type }: { type: ValueType<AddressRange> },
  { mayBeReadOnly }: { mayBeReadOnly: boolean },
): ValueType<AddressRange> {
  const address = (source: string): number => Number(scanNumber(source, { bits: 32, base: 16 }).value);
  const anyOrder: ValueType<AddressRange> = {
    ...type,
    check(value, warn) {
      const { start, end } = (value ?? {}) as Partial<AddressRange>;
      if (typeof start !== "number" || typeof end !== "number" || end >= start) return type.check(value, warn);
      const first = type.check({ ...(value as object), end: undefined }, warn);
      return first && type.check({ start: 0, end }, warn) && { ...first, end };
    },
  };
  return readBy(
    anyOrder,
    "Two hex numbers of 32 bits, in any order. Only :r at the very end makes it read-only",
    (source) => {
      const start = address(source);
      const after = /-(.+)/s.exec(source)?.[1];
      const end = after === undefined || (mayBeReadOnly && after.startsWith(":")) ? undefined : address(after);
      if (start % PAGE_SIZE !== 0 || (end !== undefined && (end + 1) % PAGE_SIZE !== 0)) return undefined;
      const readOnly = /^[^:]*:r$/i.test(source);
      const isEmpty = end !== undefined && (end + 1) % ADDRESS_SPACE === start;
      return { start, end: isEmpty && (readOnly || !mayBeReadOnly) ? undefined : end, readOnly };
    },
  );
}

const BYTE = { bits: 8 };
const WORD = { bits: 32 };
const ID = { bits: 64 };
const VARIATION = { bits: 8, base: 10 } as const;
const saveDataId = spilling(access.otherUserSaveDataId1, 24, "the id before it");

/** The lenient types, by section and key of `Settings`. */
export const LENIENT_TYPES: ReadonlyMap<string, ValueType<unknown>> = new Map<string, ValueType<unknown>>([
  ["basicInfo.companyCode", anyText(basicInfo.companyCode, 2, 2)],
  ["basicInfo.productCode", anyText(basicInfo.productCode, 1, 16)],
  ["titleInfo.uniqueId", uniqueId],
  ["titleInfo.version", scanned(titleInfo.version, VARIATION)],
  ["titleInfo.contentsIndex", scanned(titleInfo.contentsIndex, VARIATION)],
  ["titleInfo.variation", scanned(titleInfo.variation, VARIATION)],
  ["titleInfo.childIndex", scanned(titleInfo.childIndex, VARIATION)],
  ["titleInfo.demoIndex", scanned(titleInfo.demoIndex, VARIATION)],
  ["cardInfo.writableAddress", writableAddress],
  ["cardInfo.cryptoType", scanned(cardInfo.cryptoType, { bits: 32, base: 10 })],
  ["cardInfo.backupWriteWaitTime", scanned(cardInfo.backupWriteWaitTime, WORD)],
  ["accessControlInfo.coreVersion", scanned(access.coreVersion, WORD)],
  ["accessControlInfo.descVersion", scanned(access.descVersion, BYTE)],
  ["accessControlInfo.releaseKernelMajor", scanned(access.releaseKernelMajor, BYTE)],
  ["accessControlInfo.releaseKernelMinor", spilling(access.releaseKernelMinor, 16, "ReleaseKernelMajor")],
  ["accessControlInfo.priority", scanned({ type: signedPriority }, { bits: 8, signed: true })],
  ["accessControlInfo.idealProcessor", scanned(access.idealProcessor, { bits: 2 })],
  [
    "accessControlInfo.affinityMask",
    { ...scanned({ type: integer(3) }, { bits: 2 }), check: access.affinityMask.type.check },
  ],
  ["accessControlInfo.maxCpu", scanned(access.maxCpu, BYTE)],
  ["accessControlInfo.resourceLimitCategory", orApplication(access.resourceLimitCategory)],
  ["accessControlInfo.handleTableSize", scanned(access.handleTableSize, { bits: 16 })],
  ["accessControlInfo.extSaveDataId", scanned(access.extSaveDataId, ID)],
  ["accessControlInfo.systemSaveDataId1", scanned(access.systemSaveDataId1, WORD)],
  ["accessControlInfo.systemSaveDataId2", scanned(access.systemSaveDataId2, WORD)],
  ["accessControlInfo.otherUserSaveDataId1", spilling(access.otherUserSaveDataId1, 24, "UseOtherVariationSaveData")],
  ["accessControlInfo.otherUserSaveDataId2", saveDataId],
  ["accessControlInfo.otherUserSaveDataId3", saveDataId],
  ["accessControlInfo.accessibleSaveDataIds", saveDataId],
  ["accessControlInfo.ioRegisterMapping", anyRange(access.ioRegisterMapping, { mayBeReadOnly: false })],
  ["accessControlInfo.memoryMapping", anyRange(access.memoryMapping, { mayBeReadOnly: true })],
  ["accessControlInfo.interruptNumbers", scanned(access.interruptNumbers, WORD)],
  ["accessControlInfo.systemCallAccess", scanned(access.systemCallAccess, WORD)],
  ["accessControlInfo.serviceAccessControl", anyText(access.serviceAccessControl, 0, 8)],
  ["systemControlInfo.appType", orApplication(system.appType)],
  ["systemControlInfo.stackSize", scanned(system.stackSize, WORD)],
  ["systemControlInfo.remasterVersion", scanned(system.remasterVersion, { bits: 16 })],
  ["systemControlInfo.jumpId", scanned(system.jumpId, ID)],
  ["systemControlInfo.saveDataSize", saveSize],
  ["systemControlInfo.dependency", scanned(system.dependency, ID)],
]);
