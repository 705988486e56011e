import { createSource, readAll, readBytes, within, type Bytes, type Source } from "@ctrkit/core";
import { checkArgument, ifSound } from "@ctrkit/core/utils";
import { Footer, MAX_CODE_SIZE } from "./backward-lz.ts";
import { decompressCode, streamOf } from "./decompress.ts";

/** Code unpacked, or nothing if it is plain. Plain code all but never ends in a footer and a stream that fit each other. */
export async function unpackIfPacked(code: Source): Promise<Bytes | undefined> {
  checkArgument(code, "source", "code");
  if (code.size > MAX_CODE_SIZE) return undefined;
  const stored = await readAll(code);
  return ifSound(() => decompressCode(stored));
}

/**
 * Packed code as a source that unpacks it at the first read. Only its footer is read now, for the size. That comes from
 * `unchecked`, the same bytes without a hash over them, since checking any byte of an ExeFS file takes all of it.
 */
export async function unpackedCode(packed: Source, unchecked: Source = packed): Promise<Source> {
  checkArgument(packed, "source", "packed");
  const length = Math.min(Footer.size, packed.size);
  const footer = await readBytes(unchecked, packed.size - length, length);
  // A footer that makes no sense is refused at the first read, after the hash has had its say.
  const size = ifSound(() => streamOf(footer, packed.size).size) ?? packed.size;
  let code: Bytes | undefined;
  const fill = async (target: Uint8Array, offset: number): Promise<void> => {
    code ??= await within(packed.name, async () => decompressCode(await readAll(packed, MAX_CODE_SIZE)));
    target.set(code.subarray(offset, offset + target.length));
  };
  return createSource(size, fill, packed.name);
}
