import type { Memory } from "@ctrkit/picoc";

/** A copy that the script has to free, followed by `terminator` zero bytes. */
export function giveBytes(memory: Memory, data: Uint8Array, terminator = 0): number {
  const address = memory.allocate(data.length + terminator);
  if (data.length > 0) memory.bytes(address, data.length).set(data);
  return address;
}

/** An array of `count` pointers or ints. */
export function readInts(memory: Memory, address: number, count: number): number[] {
  if (count === 0) return [];
  const view = memory.view(address, count * 4);
  return Array.from({ length: count }, (_, index) => view.getInt32(index * 4, true));
}
