// Offsets, bits and interrupt numbers are spelled out as GBATEK and 3dbrew give them, not taken from the package.
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { createDevice, PXI_BASE } from "../src/index.ts";

function setUp({ on = true } = {}) {
  const interrupts = [];
  const device = createDevice({ onInterrupt: (cpu, irq) => interrupts.push([cpu, irq]) });
  if (on) for (const bus of [device.arm9, device.arm11]) bus.write(4, 2, 0x8000);
  return { device, arm9: device.arm9, arm11: device.arm11, interrupts };
}

test("power-on values", () => {
  const { arm9, arm11 } = setUp({ on: false });
  expect(PXI_BASE).toEqual({ arm9: 0x10008000, arm11: 0x10163000 });
  for (const bus of [arm9, arm11]) expect([0, 4, 8, 12].map((offset) => bus.read(offset, 4))).toEqual([0, 0x101, 0, 0]);
});

describe("SYNC", () => {
  test.each([
    [1, 1, 0xab],
    [0, 2, 0xabcd],
    [0, 4, 0x12abcd],
  ])("a write at %i of %i bytes posts a byte that only the other CPU sees", (offset, size, value) => {
    const { arm9, arm11 } = setUp();
    arm9.write(offset, size, value);
    expect([arm11.read(0, 4), arm11.read(0, 1), arm9.read(0, 4)]).toEqual([0xab, 0xab, 0]);
  });

  test("a byte write leaves the posted byte, and a word read-modify-write wipes it", () => {
    const { arm9, arm11 } = setUp();
    arm9.write(1, 1, 7);
    arm9.write(3, 1, 0xe0);
    expect([arm11.read(0, 1), arm9.read(0, 4), arm9.read(2, 2)]).toEqual([7, 0x80000000, 0x8000]);
    arm9.write(0, 4, arm9.read(0, 4) | 0x20000000);
    expect(arm11.read(0, 1)).toBe(0);
  });

  test.each([
    ["arm9", 0x20, [["arm11", 0x50]]],
    ["arm9", 0x40, [["arm11", 0x51]]],
    ["arm11", 0x20, []],
    ["arm11", 0x40, [["arm9", 12]]],
  ])("a pulse by %s of bit value %i interrupts only a CPU that accepts it", (cpu, bit, expected) => {
    const { device, interrupts } = setUp();
    device[cpu].write(3, 1, bit);
    expect(interrupts).toEqual([]);
    device[cpu === "arm9" ? "arm11" : "arm9"].write(3, 1, 0x80);
    device[cpu].write(3, 1, bit);
    expect(interrupts).toEqual(expected);
  });
});

describe("FIFO", () => {
  test("holds 16 words, drops the next, and keeps the error until it is cleared", () => {
    const { arm9, arm11 } = setUp();
    for (let i = 0; i < 16; i++) arm9.write(8, 4, ~i);
    expect([arm9.read(4, 2), arm11.read(4, 2)]).toEqual([0x8102, 0x8201]);
    arm9.write(8, 4, 99);
    for (let i = 0; i < 16; i++) expect(arm11.read(12, 4)).toBe(0xffffffff - i);
    arm9.write(4, 2, 0x8000);
    expect([arm9.read(4, 2), arm11.read(4, 2)]).toEqual([0xc101, 0x8101]);
    arm9.write(5, 1, 0xc0);
    expect(arm9.read(4, 2)).toBe(0x8101);
  });

  test("a read while empty repeats the last word, or gives 0 after a flush", () => {
    const { arm9, arm11 } = setUp();
    arm9.write(8, 4, 5);
    expect([arm11.read(12, 4), arm11.read(12, 4), arm11.read(4, 2)]).toEqual([5, 5, 0xc101]);
    arm9.write(8, 4, 6);
    arm9.write(4, 1, 0x08);
    expect([arm11.read(12, 4), arm9.read(4, 2)]).toEqual([0, 0x8101]);
  });

  test("while off, writes are dropped and reads remove nothing, without an error", () => {
    const { arm9, arm11 } = setUp();
    arm9.write(8, 4, 1);
    arm9.write(8, 4, 2);
    arm11.write(4, 2, 0);
    arm11.write(8, 4, 3);
    expect([arm11.read(12, 4), arm11.read(12, 4), arm11.read(4, 2)]).toEqual([1, 1, 0x0001]);
  });

  test("a narrow access moves one whole word", () => {
    const { arm9, arm11 } = setUp();
    arm9.write(10, 2, 0xff1234);
    arm9.write(8, 4, 0xaabbccdd);
    expect([arm11.read(12, 4), arm11.read(15, 1), arm11.read(4, 2)]).toEqual([0x12340000, 0xaa, 0x8101]);
  });

  test.each([
    ["arm9", "arm11", 13, 0x53],
    ["arm11", "arm9", 0x52, 14],
  ])("interrupts from %s to %s fire on edges only", (from, to, emptyIrq, dataIrq) => {
    const { device, interrupts } = setUp();
    device[from].write(4, 2, 0x8004);
    device[from].write(4, 2, 0x8004);
    device[from].write(8, 4, 1);
    expect(interrupts.splice(0)).toEqual([[from, emptyIrq]]);
    device[to].write(4, 2, 0x8400);
    device[from].write(8, 4, 2);
    device[to].read(12, 4);
    expect(interrupts.splice(0)).toEqual([[to, dataIrq]]);
    device[to].read(12, 4);
    device[from].write(8, 4, 3);
    expect(interrupts).toEqual([
      [from, emptyIrq],
      [to, dataIrq],
    ]);
  });

  test("an interrupt callback may use the device", () => {
    const device = createDevice({ onInterrupt: () => device.arm11.write(8, 4, device.arm11.read(12, 4) + 1) });
    device.arm9.write(4, 2, 0x8000);
    device.arm11.write(4, 2, 0x8400);
    device.arm9.write(8, 4, 41);
    expect(device.arm9.read(12, 4)).toBe(42);
  });
});

test("a state saved as JSON gives the same future in another device", () => {
  const access = fc.tuple(fc.constantFrom("arm9", "arm11"), fc.nat(3), fc.option(fc.integer()));
  const play = (device, accesses) =>
    accesses.map(([cpu, n, value]) =>
      value === null ? device[cpu].read(n * 4, 4) : device[cpu].write(n * 4, 4, value),
    );
  fc.assert(
    fc.property(fc.array(access, { size: "medium" }), fc.array(access, { minLength: 30 }), (past, future) => {
      const [first, second] = [setUp().device, createDevice()];
      play(first, past);
      second.state = JSON.parse(JSON.stringify(first.state));
      expect(play(second, future)).toEqual(play(first, future));
    }),
  );
});

test.each([
  [16, 1],
  [-4, 4],
  [2, 4],
  [0, 3],
  [0.5, 1],
  [0x10008000, 4],
])("offset %d with size %d is refused", (offset, size) => {
  expect(() => createDevice().arm9.read(offset, size)).toThrow(/no PXI access/);
});
