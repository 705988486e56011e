import { crc32, deflateRawSync } from "node:zlib";

export interface TestMember {
  name: string | Buffer;
  data?: string | Uint8Array;
  stored?: boolean;
  level?: number;
  /** Values for the directory entry, in place of the true ones. */
  claims?: { flags?: number; method?: number; size?: number; offset?: number; attributes?: number };
  extra?: Buffer;
}

function words(...fields: [size: number, value: number][]) {
  return Buffer.concat(
    fields.map(([size, value]) => {
      const bytes = Buffer.alloc(size);
      bytes.writeUIntLE(value, 0, size);
      return bytes;
    }),
  );
}

/** A zip made with zlib, as a streaming writer makes it: the local headers hold no sizes. */
export function zipOf(members: TestMember[]) {
  const body: Buffer[] = [];
  const directory: Buffer[] = [];
  let offset = 0;
  for (const { name, data = "", stored, level = 6, claims = {}, extra = Buffer.alloc(0) } of members) {
    const [nameBytes, plain] = [Buffer.from(name), Buffer.from(data)];
    const packed = stored ? plain : deflateRawSync(plain, { level });
    const header = [Buffer.from("PK\x03\x04"), Buffer.alloc(22), words([2, nameBytes.length], [2, 0]), nameBytes];
    const local = Buffer.concat([...header, packed, Buffer.from("PK\x07\x08"), Buffer.alloc(12)]);
    directory.push(
      Buffer.from("PK\x01\x02"),
      words([2, 0x314], [2, 20], [2, claims.flags ?? 8], [2, claims.method ?? (stored ? 0 : 8)], [4, 0]),
      words([4, crc32(plain)], [4, packed.length], [4, claims.size ?? plain.length]),
      words([2, nameBytes.length], [2, extra.length], [6, 0], [4, claims.attributes ?? 0]),
      words([4, claims.offset ?? offset]),
      nameBytes,
      extra,
    );
    body.push(local);
    offset += local.length;
  }
  const listing = Buffer.concat(directory);
  const end = words([4, 0], [2, members.length], [2, members.length], [4, listing.length], [4, offset], [2, 0]);
  return Buffer.concat([...body, listing, Buffer.from("PK\x05\x06"), end]);
}
