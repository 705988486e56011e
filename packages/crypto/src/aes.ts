import { backend } from "#backend";
import { alignUp, createSource, CtrkitError, readBytes, type Bytes, type Source } from "@ctrkit/core";
import { checkArgument } from "@ctrkit/core/utils";
import { AES_BLOCK } from "./constants.ts";
import { fromBigInt, toBigInt } from "./integer.ts";

/** How far apart an encrypting view remembers its chain, which bounds the cost of a seek backwards. */
const CHECKPOINT_INTERVAL = 2 ** 20;

function checkSizes(key: Uint8Array, iv: Uint8Array, size = 0): void {
  checkArgument(key, "bytes", "key");
  checkArgument(iv, "bytes", "iv");
  if (key.length !== AES_BLOCK || iv.length !== AES_BLOCK) {
    throw new CtrkitError(
      "invalid-input",
      `An AES key and its IV take 16 bytes each, not ${key.length} and ${iv.length}.`,
    );
  }
  if (size % AES_BLOCK !== 0) {
    throw new CtrkitError(
      "malformed",
      `AES-CBC needs a multiple of 16 bytes, not ${size}. Pad the data, or get a fresh copy.`,
    );
  }
}

/** AES-128-CBC without padding, into a new array. One block under a zero IV is plain AES. */
export function aesCbcEncrypt(key: Uint8Array, iv: Uint8Array, data: Uint8Array): Bytes {
  checkArgument(data, "bytes", "data");
  checkSizes(key, iv, data.length);
  const result = new Uint8Array(data);
  backend.ciphers.cbcEncrypt(key, iv, result);
  return result;
}

/** The reverse of `aesCbcEncrypt`. */
export function aesCbcDecrypt(key: Uint8Array, iv: Uint8Array, data: Uint8Array): Bytes {
  checkArgument(data, "bytes", "data");
  checkSizes(key, iv, data.length);
  const result = new Uint8Array(data);
  backend.ciphers.cbcDecrypt(key, iv, result);
  return result;
}

/** A source whose reads all start and end on block boundaries. Only the ragged ends of a read are copied. */
function blockwise(source: Source, fill: (target: Uint8Array, offset: number) => Promise<void>): Source {
  const fillPartOfBlock = async (target: Uint8Array, offset: number): Promise<void> => {
    if (target.length === 0) return;
    const start = offset - (offset % AES_BLOCK);
    const block = new Uint8Array(Math.min(AES_BLOCK, source.size - start));
    await fill(block, start);
    target.set(block.subarray(offset - start, offset - start + target.length));
  };
  const read = async (target: Uint8Array, offset: number): Promise<void> => {
    const head = Math.min(target.length, alignUp(offset, AES_BLOCK) - offset);
    const tail = target.length - ((target.length - head) % AES_BLOCK);
    if (head > 0) await fillPartOfBlock(target.subarray(0, head), offset);
    if (tail > head) await fill(target.subarray(head, tail), offset + head);
    await fillPartOfBlock(target.subarray(tail), offset + tail);
  };
  return createSource(source.size, read, source.name);
}

/** A seekable view of a source under AES-128-CTR, which both encrypts and decrypts. `counter` is that of offset 0. */
export function aesCtrSource(source: Source, key: Uint8Array, counter: Uint8Array): Source {
  checkArgument(source, "source", "source");
  checkArgument(counter, "bytes", "counter");
  checkSizes(key, counter);
  const first = toBigInt(counter);
  return blockwise(source, async (target, offset) => {
    await source.read(target, offset);
    await backend.bulkCiphers.ctr(key, fromBigInt(first + BigInt(offset / AES_BLOCK), AES_BLOCK), target);
  });
}

/** A seekable, decrypted view of a source under AES-128-CBC. */
export function aesCbcDecryptSource(source: Source, key: Uint8Array, iv: Uint8Array): Source {
  checkArgument(source, "source", "source");
  checkSizes(key, iv, source.size);
  return blockwise(source, async (target, offset) => {
    const [chain] = await Promise.all([
      offset === 0 ? iv : readBytes(source, offset - AES_BLOCK, AES_BLOCK),
      source.read(target, offset),
    ]);
    await backend.bulkCiphers.cbcDecrypt(key, chain, target);
  });
}

/**
 * A seekable, encrypted view of a source under AES-128-CBC. Each block depends on all before it, so the first read of
 * a far offset encrypts everything up to there.
 */
export function aesCbcEncryptSource(source: Source, key: Uint8Array, iv: Uint8Array): Source {
  checkArgument(source, "source", "source");
  checkSizes(key, iv, source.size);
  const checkpoints = [iv];
  let latest = { offset: 0, chain: iv };

  const encrypt = async (target: Uint8Array, offset: number, start: Uint8Array): Promise<Uint8Array> => {
    await source.read(target, offset);
    await backend.bulkCiphers.cbcEncrypt(key, start, target);
    const chainAt = (end: number): Uint8Array =>
      new Uint8Array(target.subarray(end - offset - AES_BLOCK, end - offset));
    const end = offset + target.length;
    while (checkpoints.length * CHECKPOINT_INTERVAL <= end)
      checkpoints.push(chainAt(checkpoints.length * CHECKPOINT_INTERVAL));
    latest = { offset: end, chain: chainAt(end) };
    return latest.chain;
  };

  return blockwise(source, async (target, offset) => {
    const index = Math.min(checkpoints.length - 1, Math.floor(offset / CHECKPOINT_INTERVAL));
    let at = index * CHECKPOINT_INTERVAL;
    let chain = checkpoints[index]!;
    if (latest.offset > at && latest.offset <= offset) {
      at = latest.offset;
      chain = latest.chain;
    }
    while (at < offset) {
      const skipped = new Uint8Array(Math.min(CHECKPOINT_INTERVAL, offset - at));
      chain = await encrypt(skipped, at, chain);
      at += skipped.length;
    }
    await encrypt(target, offset, chain);
  });
}
