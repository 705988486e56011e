let ccittTable: Uint16Array | undefined;
let reflectedTable: Uint16Array | undefined;

function tableOf(first: (byte: number) => number, step: (crc: number) => number): Uint16Array {
  return Uint16Array.from({ length: 256 }, (_, byte) => {
    let crc = first(byte);
    for (let bit = 0; bit < 8; bit++) crc = step(crc);
    return crc;
  });
}

/** CRC-16/CCITT-FALSE, of Generations 4 to 6. */
export function crcCcitt(data: Uint8Array): number {
  const table = (ccittTable ??= tableOf(
    (byte) => byte << 8,
    (crc) => (crc << 1) ^ (crc & 0x8000 ? 0x1021 : 0),
  ));
  let crc = 0xffff;
  for (let i = 0; i < data.length; i++) crc = ((crc << 8) & 0xffff) ^ table[(crc >> 8) ^ data[i]!]!;
  return crc;
}

/** CRC-16/ARC, of Let's Go. */
export function crcArc(data: Uint8Array, initial = 0): number {
  const table = (reflectedTable ??= tableOf(
    (byte) => byte,
    (crc) => (crc >> 1) ^ (crc & 1 ? 0xa001 : 0),
  ));
  let crc = initial;
  for (let i = 0; i < data.length; i++) crc = (crc >> 8) ^ table[(crc ^ data[i]!) & 0xff]!;
  return crc;
}

/** CRC-16/USB, of Generation 7 on the 3DS. */
export function crcUsb(data: Uint8Array): number {
  return crcArc(data, 0xffff) ^ 0xffff;
}
