import { describe, expect, test } from "vitest";
import { commandTable, createDevice, createReceiver, createSender, simulate } from "../src/index.ts";

const latest = commandTable("v2.2.3");
const legacy = commandTable("v1.8.0");

const accessesOf = ({ trace }, cpu) =>
  trace
    .filter((step) => step.cpu === cpu && !step.waiting)
    .map(
      ({ access: { kind, offset, size, value } }) =>
        `${kind[0]}${size}@${offset}${kind === "write" ? `=${value.toString(16)}` : ""}`,
    )
    .join(" ");
const DRAIN = Array(16).fill("r4@12").join(" ");

describe("the accesses are the firmware's", () => {
  test("legacy", () => {
    const run = simulate(legacy, [legacy.call("BRIGHTNESS", [0xd2])]);
    const reset = `w4@0=0 w2@4=8 ${DRAIN} w2@4=0 w2@4=8000`;
    expect(accessesOf(run, "arm9")).toBe(`${reset} r1@0 r2@4 w4@8=d2 r2@4 w1@1=4 r1@3 w1@3=20 r1@0`);
    expect(accessesOf(run, "arm11")).toBe(`${reset} w1@3=80 w1@1=1 r1@0 r2@4 r4@12 r2@4 w1@1=2 w1@1=1`);
  });

  test("fifo, from the boot barrier to the launch barrier", () => {
    const run = simulate(latest, [latest.call("LEGACY_BOOT")]);
    const boot = `w1@3=0 w2@4=8008 ${DRAIN} w2@4=0 w2@4=c400 w1@1=ff w1@1=15 r1@0`;
    expect(accessesOf(run, "arm9")).toBe(`${boot} r2@4 w4@8=0 r2@4 r4@12 w1@1=9a r1@0`);
    expect(accessesOf(run, "arm11")).toBe(`${boot} r2@4 r4@12 r2@4 w4@8=0 w1@1=9a r1@0`);
  });

  test("v1.9.1 has one barrier", () => {
    const table = commandTable("v1.9.1");
    const run = simulate(table, [table.call("LEGACY_MODE")]);
    for (const cpu of ["arm9", "arm11"])
      expect(accessesOf(run, cpu).match(/w1@1=\w+/g)).toEqual(["w1@1=ff", "w1@1=13"]);
  });
});

test.each(["legacy", "legacy-fixed"])(
  "%s: synchronous work precedes BUSY and asynchronous work follows it",
  (protocol) => {
    for (const synchronous of [true, false]) {
      const device = createDevice({ onInterrupt: (_, irq) => receiver.interrupt(irq) });
      const seen = [];
      const handler = (args) => void seen.push([args, device.arm9.read(0, 1)]);
      const table = legacy.add({ name: "WORK", id: 5, argumentCount: 2, synchronous, handler });
      const [sender, receiver] = [
        createSender(table, [table.call("WORK", [7, 8])], { protocol }),
        createReceiver(table, { protocol }),
      ];
      for (let i = 0; i < 100; i++) {
        sender.step(device.arm9);
        receiver.step(device.arm11);
      }
      expect(seen).toEqual([[[7, 8], synchronous ? 1 : 2]]);
      expect([sender.done, receiver.done]).toEqual([true, true]);
    }
  },
);

test("the sender runs against a bus that is not ours", () => {
  const pushed = [];
  const bus = {
    read: (offset) => ({ 0: 21, 4: 0x8001, 12: -2 })[offset],
    write: (offset, _, value) => offset === 8 && pushed.push(value),
  };
  const sender = createSender(latest);
  while (sender.step(bus));
  expect(sender.done).toBe(true);

  sender.send(latest.call("NVRAM_WRITE", [0x100, 4]));
  const steps = [];
  while (!sender.done) steps.push([sender.state.phase, sender.step(bus).completed?.reply]);
  expect(pushed).toEqual([0x20005, 0x100, 4]);
  expect(steps.slice(-2)).toEqual([
    ["await-reply", undefined],
    ["pop-reply", 0xfffffffe],
  ]);
});

test("the receiver serves an ARM9 that is not ours", () => {
  const receiver = createReceiver(latest.handle("NVRAM_READ", (_, { offset, length }) => offset + length));
  const { arm9, arm11 } = createDevice({ onInterrupt: (cpu, irq) => cpu === "arm11" && receiver.interrupt(irq) });
  arm9.write(4, 2, 0x8000);
  arm9.write(1, 1, 21);
  while (receiver.step(arm11));
  expect(arm9.read(0, 1)).toBe(21);

  for (const word of [0x20004, 40, 2]) arm9.write(8, 4, word);
  for (let i = 0; i < 4; i++) receiver.step(arm11);
  expect(receiver.state).toMatchObject({ phase: "await-word", id: 4, count: 2, args: [40] });
  while (receiver.step(arm11));
  expect(arm9.read(12, 4)).toBe(42);
});

test("a protocol must fit its table", () => {
  expect(() => createReceiver(latest, { protocol: "legacy" })).toThrow(/Use fifo/);
  expect(() => createSender(legacy, [], { protocol: "fifo" })).toThrow(/Use legacy or legacy-fixed/);
  expect(() => createSender(legacy, [{ id: 0, args: [] }], { protocol: "legacy-fixed" })).toThrow(/cannot send id 0/);
});
