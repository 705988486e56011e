import { fromHex, toHex } from "@ctrkit/core";

/** Big-endian bytes as a number. */
export function toBigInt(data: Uint8Array): bigint {
  return BigInt(`0x0${toHex(data)}`);
}

/** The low `size` bytes of a number, big-endian. */
export function fromBigInt(value: bigint, size: number): Uint8Array {
  return fromHex(
    BigInt.asUintN(size * 8, value)
      .toString(16)
      .padStart(size * 2, "0"),
  );
}
