import { viewOf } from "@ctrkit/core";
import { constantOf } from "../tree/constants.ts";
import type { Store } from "../tree/nodes.ts";

const MIN_ENTRIES = 16;
/** A table that is mostly gaps is cheaper as code. */
const MAX_BYTES_PER_ENTRY = 16;

/** The bytes of a variable whose initialiser is a long list of numbers. Copying them beats compiling each store. */
export function tableBytes(stores: readonly Store[], size: number): Uint8Array | undefined {
  if (stores.length < MIN_ENTRIES || size > stores.length * MAX_BYTES_PER_ENTRY) return undefined;
  const bytes = new Uint8Array(size);
  const view = viewOf(bytes);
  for (const { offset, type, bits, value } of stores) {
    const constant = constantOf(value);
    if (constant === undefined || bits) return undefined;
    if (type.kind === "integer") {
      for (let index = 0; index < type.size; index++)
        bytes[offset + index] = Number((BigInt(constant) >> BigInt(index * 8)) & 0xffn);
    } else if (type.kind === "float")
      view[type.size === 4 ? "setFloat32" : "setFloat64"](offset, Number(constant), true);
    else return undefined;
  }
  return bytes;
}
