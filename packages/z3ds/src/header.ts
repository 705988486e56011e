import { alignUp, bytes, concatBytes, CtrkitError, layout, magic, size64le, u16le, u32le, u8 } from "@ctrkit/core";

export const VERSION = 1;

export const Header = layout("Z3DS header", 0x20, {
  magic: [0x00, magic("Z3DS")],
  innerMagic: [0x04, bytes(4)],
  version: [0x08, u8],
  headerSize: [0x0a, u16le],
  metadataSize: [0x0c, u32le],
  packedSize: [0x10, size64le],
  size: [0x18, size64le],
});

const Item = layout("Z3DS metadata item", 4, { type: [0, u8], nameSize: [1, u8], valueSize: [2, u16le] });
const METADATA_VERSION = 1;
const END_ITEM = 0;
const DATA_ITEM = 1;

/** Nothing needs the metadata, so what cannot be understood is skipped, as Azahar skips it. */
export function decodeMetadata(data: Uint8Array): Map<string, Uint8Array<ArrayBuffer>> {
  const items = new Map<string, Uint8Array<ArrayBuffer>>();
  if (data[0] !== METADATA_VERSION) return items;
  for (let at = 1; at + Item.size <= data.length;) {
    const { type, nameSize, valueSize } = Item.decode(data, at);
    const value = at + Item.size + nameSize;
    const name = new TextDecoder().decode(data.subarray(at + Item.size, value));
    at = value + valueSize;
    if (type === END_ITEM || at > data.length) break;
    if (type === DATA_ITEM) items.set(name, data.slice(value, at));
  }
  return items;
}

export function encodeMetadata(items: Readonly<Record<string, string | Uint8Array>>): Uint8Array {
  const parts = Object.entries(items).flatMap(([key, given]) => {
    const name = new TextEncoder().encode(key);
    const value = typeof given === "string" ? new TextEncoder().encode(given) : given;
    if (name.length > 0xff || value.length > 0xffff) {
      throw new CtrkitError("limit", `The metadata item "${key}" is over 255 bytes of name or 65535 bytes of value.`);
    }
    return [Item.encode({ type: DATA_ITEM, nameSize: name.length, valueSize: value.length }), name, value];
  });
  const list = concatBytes([Uint8Array.of(METADATA_VERSION), ...parts, Item.encode({ type: END_ITEM })]);
  return concatBytes([list, new Uint8Array(alignUp(list.length, 16) - list.length)]);
}
