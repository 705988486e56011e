import { CtrkitError } from "@ctrkit/core";
import fc from "fast-check";
import { expect, test } from "vitest";
import { noise } from "../../../test/support.ts";
import {
  decodeAccessDescriptor,
  decodeExheader,
  encodeAccessDescriptor,
  encodeExheader,
  patchExheader,
} from "../src/exheader/index.ts";

/** What makerom 0.19 wrote for the values of `EXHEADER`. Rows of zeros are left out. */
function makeromBytes() {
  const rows = {
    "000": "45766572797468690000000000020500",
    "010": "00001000020000003412000000800000",
    "020": "00201000010000005600000000000000",
    "030": "0030100001000000780000009a000000",
    "040": "021c0000300104000000000000000000",
    "1c0": "000008000000000007a1f30f0e000400",
    "200": "07a1f30f000004000200000003023d31",
    "210": "9e000000000000000000000000000000",
    "230": "44440400000000000000000026000100",
    "240": "33332322221111118000200000000003",
    "250": "4150543a550000006473703a3a445350",
    "360": "00000000000000000000000000000002",
    "370": "080000f0040000f2080000f5536914ea",
    "380": "e0ffffef63ece1ff00ff81ff80ff81ff",
    "390": "00f091ff00f691ff892200ff000200fe",
    "3a0": "2e0200fcffffffffffffffffffffffff",
    "3b0": "ffffffffffffffffffffffffffffffff",
    "3c0": "ffffffffffffffffffffffffffffffff",
    "3d0": "ffffffffffffffffffffffffffffffff",
    "3f0": "80030000000000000000000000000003",
  };
  const bytes = new Uint8Array(0x400);
  for (const [offset, row] of Object.entries(rows)) bytes.set(Buffer.from(row, "hex"), parseInt(offset, 16));
  return bytes;
}

const EXHEADER = {
  name: "Everythi",
  compressedCode: false,
  sdApplication: true,
  remasterVersion: 5,
  text: { address: 0x100000, pages: 2, size: 0x1234 },
  stackSize: 0x8000,
  rodata: { address: 0x102000, pages: 1, size: 0x56 },
  data: { address: 0x103000, pages: 1, size: 0x78 },
  bssSize: 0x9a,
  dependencies: [0x0004013000001c02n],
  saveDataSize: 0x80000,
  jumpId: 0x0004000e0ff3a107n,
  accessControl: {
    programId: 0x000400000ff3a107n,
    coreVersion: 2,
    enableL2Cache: true,
    cpuSpeed: "804MHz",
    systemModeExt: "178MB",
    idealProcessor: 1,
    affinityMask: 3,
    systemMode: "80MB",
    priority: 49,
    resourceLimits: [0x9e],
    storage: {
      extSaveDataId: 0n,
      systemSaveDataIds: [0, 0x10026],
      saveDataIds: [0x11111, 0x22222, 0x33333, 0, 0, 0x44444],
      useOtherVariationSaveData: true,
      fileSystemAccess: ["DirectSdmc", "SeedDB"],
      noRomFs: true,
      extendedSaveDataAccess: true,
    },
    services: ["APT:U", "dsp::DSP"],
    resourceLimitCategory: "LibApplet",
    kernel: {
      systemCalls: [3, 50, 123],
      interrupts: [0x50, 0x51, 0x52, 0x53, 0x60],
      mappings: [
        { kind: "ioPage", start: 0x1ec63000, end: 0x1ec63fff, readOnly: false },
        { kind: "io", start: 0x1ff00000, end: 0x1ff7ffff, readOnly: false },
        { kind: "memory", start: 0x1f000000, end: 0x1f5fffff, readOnly: true },
      ],
      flags: {
        permitDebug: true,
        forceDebug: false,
        canUseNonAlphabetAndNumber: false,
        canWriteSharedPage: true,
        canUsePrivilegedPriority: false,
        permitMainFunctionArgument: false,
        canShareDeviceMemory: false,
        runnableOnSleep: true,
        memoryType: "System",
        specialMemoryArrange: false,
        canAccessCore2: true,
      },
      handleTableSize: 0x200,
      releaseVersion: { major: 2, minor: 46 },
    },
    arm9Access: ["UseCardSpi", "SdApplication", "UseDirectSdmc"],
    arm9Version: 3,
  },
};

const withAccess = (changes) => ({ ...EXHEADER, accessControl: { ...EXHEADER.accessControl, ...changes } });
const withKernel = (changes) => withAccess({ kernel: { ...EXHEADER.accessControl.kernel, ...changes } });

test("reads and writes makerom's bytes", () => {
  expect(decodeExheader(makeromBytes())).toEqual(EXHEADER);
  expect(encodeExheader(EXHEADER)).toEqual(makeromBytes());
});

test("an access descriptor is a signature, a key and the same block", () => {
  const descriptor = { signature: noise(0x100, 1), publicKey: noise(0x100, 2), accessControl: EXHEADER.accessControl };
  const bytes = Uint8Array.of(...descriptor.signature, ...descriptor.publicKey, ...makeromBytes().subarray(0x200));
  expect(encodeAccessDescriptor(descriptor)).toEqual(bytes);
  expect(decodeAccessDescriptor(bytes)).toEqual(descriptor);
});

test("values without a name survive as numbers", () => {
  const bytes = makeromBytes();
  bytes[0x20e] = 0xf0;
  bytes[0x24e] = 0x80;
  const { systemMode, storage } = decodeExheader(bytes).accessControl;
  expect([systemMode, storage.fileSystemAccess]).toEqual([15, ["DirectSdmc", "SeedDB", 55]]);
  expect(encodeExheader(decodeExheader(bytes))).toEqual(bytes);
});

test("any kernel descriptors survive in their order", () => {
  const word = fc
    .tuple(fc.integer({ min: 0, max: 13 }), fc.integer())
    .map(([ones, rest]) => ~((rest >>> 0) >>> ones) >>> 0);
  fc.assert(
    fc.property(fc.array(word, { minLength: 28, maxLength: 28 }), (words) => {
      const bytes = makeromBytes();
      words.forEach((value, i) => new DataView(bytes.buffer).setUint32(0x370 + i * 4, value, true));
      expect(encodeExheader(decodeExheader(bytes))).toEqual(bytes);
    }),
    { numRuns: 200 },
  );
});

test("a changed capability outranks the stored order", () => {
  const bytes = makeromBytes();
  bytes.set([...bytes.slice(0x374, 0x378), ...bytes.slice(0x370, 0x374)], 0x370);
  const { kernel } = decodeExheader(bytes).accessControl;
  expect(kernel.stored).toHaveLength(28);
  const changed = decodeExheader(encodeExheader(withAccess({ kernel: { ...kernel, handleTableSize: 7 } })));
  expect(changed).toEqual(withKernel({ handleTableSize: 7 }));
});

test.each([
  [withAccess({ services: Array(35).fill("a") }), "Use at most 34"],
  [withAccess({ services: ["hid:USERLAND"] }), "hid:USERLAND"],
  [withAccess({ systemMode: "128MB" }), "cannot be 128MB. Use 64MB, 96MB, 80MB, 72MB or 32MB."],
  [withAccess({ storage: { ...EXHEADER.accessControl.storage, extSaveDataId: 1n } }), "six and none"],
  [withKernel({ systemCalls: [192] }), "A system call cannot be 192"],
  [withKernel({ interrupts: Array(80).fill(1) }), "take 31 descriptors, and an exheader holds 28"],
  [withKernel({ mappings: [{ kind: "io", start: 1, end: 0xfff, readOnly: false }] }), "is not whole pages"],
])("refuses what does not fit: %#", (exheader, message) => {
  expect(() => encodeExheader(exheader)).toThrow(message);
});

test("refuses a short exheader", () => {
  expect(() => decodeExheader(new Uint8Array(0x3ff))).toThrow(CtrkitError);
  expect(() => patchExheader(new Uint8Array(0x10), { sdApplication: true })).toThrow(CtrkitError);
});

test.each([0x400, 0x800])("patching %i bytes changes only the fields, in a copy", (size) => {
  const original = Buffer.from(noise(size));
  const expected = Buffer.from(original);
  expected[0x0d] = (expected[0x0d] & ~1) | 2;
  expected.writeBigUInt64LE(0x20000n, 0x1c0);
  expected.writeBigUInt64LE(5n, 0x1c8);
  for (const offset of [0x200, 0x600]) if (offset < size) expected.writeBigUInt64LE(9n, offset);

  const changes = { sdApplication: true, compressedCode: false, saveDataSize: 0x20000, jumpId: 5n, programId: 9n };
  expect(patchExheader(original, changes)).toEqual(new Uint8Array(expected));
  expect(patchExheader(original, {})).toEqual(noise(size));
});
