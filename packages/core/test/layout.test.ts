import { expect, test } from "vitest";
import {
  array,
  ascii,
  bits,
  bytes,
  flag,
  fromHex,
  layout,
  magic,
  named,
  size64be,
  size64le,
  toHex,
  u16be,
  u16le,
  u32be,
  u32le,
  u64be,
  u64le,
  u8,
} from "../src/index.ts";

const Pair = layout("pair", 3, { small: [0, u8], large: [1, u16be] });
const Header = layout("test header", 0x20, {
  magic: [0x00, magic("TEST")],
  name: [0x04, ascii(4)],
  on: [0x08, flag(0)],
  kind: [0x08, named(bits(4, 3), { one: 1, five: 5 })],
  pairs: [0x09, array(Pair, 2)],
  size: [0x10, size64le],
  raw: [0x18, bytes(2)],
});
const values = {
  name: "ab",
  on: true,
  kind: "five",
  pairs: [
    { small: 1, large: 0x203 },
    { small: 4, large: 0x506 },
  ],
  size: 0x1_0000_0002,
  raw: Uint8Array.of(8, 9),
};
const stored = "54455354" + "61620000" + "51" + "010203040506" + "00" + "0200000001000000" + "0809000000000000";

test("a header is written and read as its table says", () => {
  expect(toHex(Header.encode(values))).toBe(stored);
  expect(Header.decode(fromHex(`ff${stored}`), 1)).toEqual({ ...values, magic: "TEST" });
});

test.each([
  [u16le, 0x102, "0201"],
  [u32le, 0xf1020304, "040302f1"],
  [u32be, 0xf1020304, "f1020304"],
  [u64le, 0xf102030405060708n, "08070605040302f1"],
  [u64be, 0xf102030405060708n, "f102030405060708"],
  [size64be, 0x5_0000_0006, "0000000500000006"],
])("byte order %#", (field, value, digits) => {
  const One = layout("one", field.size, { value: [0, field] });
  expect(toHex(One.encode({ value }))).toBe(digits);
  expect(One.decode(fromHex(digits))).toEqual({ value });
});

test("a patch leaves the other bits and bytes alone, and a value without a name survives", () => {
  const data = fromHex(stored.replace("51", "7f"));
  Header.patch(data, { on: false });
  expect(toHex(data)).toBe(stored.replace("51", "7e"));
  expect(Header.decode(data).kind).toBe(7);
});

test.each([
  [{ name: "abcde" }, /test header: name cannot be "abcde"/],
  [{ kind: 8 }, /kind cannot be 8/],
  [{ kind: "toString" }, /Use one or five/],
  [{ size: -1 }, /size cannot be -1/],
  [{ pairs: [{ small: 256 }] }, /pair: small cannot be 256/],
  [{ raw: new Uint8Array(3) }, /raw takes 2 bytes/],
])("a value that does not fit is refused by name: %o", (wrong, message) => {
  expect(() => Header.encode(wrong)).toThrow(message);
});

test("bad bytes are refused by name", () => {
  expect(() => Header.decode(new Uint8Array(0x1f))).toThrow(/test header needs 0x20 bytes/);
  expect(() => Header.decode(new Uint8Array(0x20))).toThrow(/magic is not "TEST"/);
  expect(() => Header.decode(fromHex(stored.replace("01000000", "010000ff")))).toThrow(/size is 0xff/);
});
