import { spawnSync } from "node:child_process";
import { join } from "node:path";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { repository } from "../../../test/support.ts";
import { commandTable, formatCall, RELEASES } from "../src/index.ts";

const latest = commandTable("v2.2.3");
const legacy = commandTable("v1.8.0");

test.each([
  ["v1.4.2", "3 BRIGHTNESS/1"],
  ["v1.4.3", "3 SCREENINIT/0 4 BRIGHTNESS/1"],
  [
    "v1.9.1",
    "0 LEGACY_MODE/0 1 GET_SHMEM/0 2 SET_VMODE/1 3 I2C_READ/4 4 I2C_WRITE/4 5 NVRAM_ONLINE/0 6 NVRAM_READ/3 7 NOTIFY_LED/2 8 BRIGHTNESS/1 9 XALLOC/1",
  ],
  [
    "v1.9.2pre1",
    "0 LEGACY_MODE/0 1 GET_SHMEM/0 2 SET_VMODE/1 3 I2C_READ/1 4 I2C_WRITE/1 5 NVRAM_ONLINE/0 6 NVRAM_READ/2 7 NOTIFY_LED/2 8 BRIGHTNESS/1",
  ],
  [
    "v2.2.1",
    "0 LEGACY_BOOT/0 1 GET_SHMEM_ADDRESS/0 2 I2C_OP/1 3 NVRAM_ONLINE/0 4 NVRAM_READ/2 5 SET_NOTIFY_LED/2 6 SET_BRIGHTNESS/1 7 NONE/0",
  ],
  [
    "v2.2.2",
    "0 LEGACY_BOOT/0 1 GET_SHMEM_ADDRESS/0 2 I2C_OP/1 3 NVRAM_ID/0 4 NVRAM_READ/2 5 NVRAM_WRITE/2 6 SET_NOTIFY_LED/2 7 SET_BRIGHTNESS/1 8 NONE/0",
  ],
])("the commands of %s", (release, expected) => {
  const rows = commandTable(release).commands.map(({ id, name, argumentCount }) => `${id} ${name}/${argumentCount}`);
  expect(rows.join(" ")).toBe(expected);
});

test("releases are named as people write them", () => {
  expect(["1.8.0", "V1.8.0", "latest"].map((name) => commandTable(name).release)).toEqual([
    "v1.8.0",
    "v1.8.0",
    "v2.2.3",
  ]);
  for (const name of ["v1.3.4", "v9", "", "constructor"]) expect(() => commandTable(name)).toThrow(/Use v1.3.5, /);
});

test("calls become the firmware's words", () => {
  const i2c = latest.call("I2C_OP", { device: 3, register: 0x29, size: 100, write: 1 });
  expect(latest.encode(i2c)).toEqual({ words: [0x00010002, 0x80642903] });
  expect(latest.encode(latest.call("SET_BRIGHTNESS", [-1]))).toEqual({ words: [0x00010007, 0xffffffff] });
  expect(legacy.encode(legacy.call("BRIGHTNESS", { level: 0xd2 }))).toEqual({ mailbox: 4, words: [0xd2] });
  expect(legacy.encode({ id: 9, args: Array(20).fill(1) }).words).toHaveLength(16);
});

test("the same words are different calls in different releases", () => {
  const message = { words: [0x00020005, 1000, 0xff00] };
  expect(commandTable("v2.2.1").decode(message)).toMatchObject({ name: "SET_NOTIFY_LED", fields: { period: 1000 } });
  expect(commandTable("v2.2.2").decode(message)).toMatchObject({ name: "NVRAM_WRITE", fields: { offset: 1000 } });
  expect(latest.decode({ words: [99] })).toEqual({ id: 99, name: undefined, args: [], fields: {} });
});

test("every command's fields survive encoding and decoding", () => {
  fc.assert(
    fc.property(fc.constantFrom(...RELEASES), fc.nat(2 ** 32 - 1), (release, bits) => {
      const table = commandTable(release);
      for (const { name, parameters } of table.commands) {
        const fields = Object.fromEntries(parameters.map((p, i) => [p.name, (bits + i) % 2 ** (p.bits ?? 32)]));
        expect(table.decode(table.encode(table.call(name, fields)))).toMatchObject({ name, fields });
      }
    }),
  );
});

test("formatCall uses names only where they hide nothing", () => {
  expect(formatCall(latest, { id: 2, args: [0x80012003] })).toBe(
    "I2C_OP(device=0x3, register=0x20, size=0x1, write=0x1)",
  );
  expect(formatCall(latest, { id: 2, args: [0x40012003] })).toBe("I2C_OP(0x40012003)");
  expect(formatCall(latest, { id: 7, args: [1, 2] })).toBe("SET_BRIGHTNESS(0x1, 0x2)");
});

describe("mistakes", () => {
  const add = (table, command) => () =>
    table.add({ name: "X", id: 20, argumentCount: 1, synchronous: true, ...command });
  const overlapping = [
    { name: "a", word: 0, bits: 8 },
    { name: "b", word: 0, shift: 7 },
  ];
  test.each([
    [/Did you mean NVRAM_ID/, () => latest.call("NVRAM_DI")],
    [/no command "__proto__"/, () => latest.handle("__proto__", () => 0)],
    [/takes 2 arguments, not 1/, () => latest.call("NVRAM_READ", [1])],
    [/takes { offset, length }/, () => latest.call("NVRAM_READ", { offset: 1, size: 2 })],
    [/size cannot be 2048/, () => latest.call("I2C_OP", { device: 0, register: 0, size: 2048, write: 0 })],
    [/cannot be 4294967296/, () => latest.call("SET_BRIGHTNESS", [2 ** 32])],
    [/cannot be 256/, () => legacy.encode({ id: 256, args: [] })],
    [/is empty/, () => latest.decode({ words: [] })],
    [/announces 2 arguments, but the message has 1/, () => latest.decode({ words: [0x20004, 1] })],
    [/mailbox byte/, () => legacy.decode({ words: [1] })],
    [/already has NONE with id 8/, add(latest, { id: 8 })],
    [/already has I2C_OP/, add(latest, { name: "i2c_op" })],
    [/cannot be named/, add(latest, { name: "a;b" })],
    [/from 3 to 255/, add(legacy, { id: 2 })],
    [/from 0 to 16/, add(legacy, { argumentCount: 17 })],
    [/from 0 to 63/, add(commandTable("v1.9.1"), { argumentCount: 64 })],
    [/cannot be asynchronous/, add(latest, { synchronous: false })],
    [/bits of an earlier one/, add(latest, { parameters: overlapping })],
    [/word of X's parameter/, add(latest, { parameters: [{ name: "a", word: 1 }] })],
  ])("%s", (message, attempt) => {
    expect(attempt).toThrow(expect.objectContaining({ name: "CtrkitError", message: expect.stringMatching(message) }));
  });
});

test("add leaves the first table as it was", () => {
  const extended = latest.add({ name: "PING", id: 9, argumentCount: 0, synchronous: true });
  expect([extended.find("ping").id, latest.find(9)]).toEqual([9, undefined]);
});

test("the compiler knows each table's names and arguments", () => {
  const tsc = [join(repository, "node_modules/typescript/bin/tsc"), "-p", join(repository, "packages/pxi/test")];
  expect(spawnSync(process.execPath, tsc, { encoding: "utf8" })).toMatchObject({ stdout: "", status: 0 });
});
