import { backend } from "#backend";
import {
  alignUp,
  assembleSource,
  CtrkitError,
  forEachChunk,
  hex,
  type Bytes,
  type Source,
  type TaskOptions,
} from "@ctrkit/core";
import { checkArgument } from "@ctrkit/core/utils";
import type { Hasher } from "./backend.ts";
import { HASH_SIZE } from "./constants.ts";

const LARGEST_BLOCK = 2 ** 20;

export interface HashBlocksOptions extends TaskOptions {
  /** The `stage` that progress is reported under. */
  stage?: string;
}

export function sha256(data: Uint8Array): Bytes {
  checkArgument(data, "bytes", "data");
  return backend.sha256(data);
}

export function sha1(data: Uint8Array): Bytes {
  checkArgument(data, "bytes", "data");
  return backend.sha1(data);
}

/** A SHA-256 that is fed in pieces. */
export function createSha256(): Hasher {
  return createHasher("sha256");
}

/** A SHA-1 that is fed in pieces. */
export function createSha1(): Hasher {
  return createHasher("sha1");
}

function createHasher(algorithm: "sha1" | "sha256"): Hasher {
  const hasher = backend.createHasher(algorithm);
  return {
    update(data) {
      checkArgument(data, "bytes", "data");
      hasher.update(data);
    },
    digest: () => hasher.digest(),
  };
}

/** The SHA-256, or on request the SHA-1, of a source of any size. */
export async function hashSource(
  source: Source,
  options: TaskOptions & { algorithm?: "sha1" | "sha256" } = {},
): Promise<Bytes> {
  await backend.hashersLoaded;
  const hasher = backend.createHasher(options.algorithm ?? "sha256");
  await forEachChunk(source, (chunk) => hasher.update(chunk), { ...options, stage: "Hashing", shared: true, held: 1 });
  return hasher.digest();
}

/** The SHA-256 of each block of a source, one after another, on all cores. The last block is padded with zeros. */
export async function hashBlocks(source: Source, blockSize: number, options: HashBlocksOptions = {}): Promise<Bytes> {
  checkArgument(source, "source", "source");
  checkBlockSize(blockSize);
  const size = alignUp(source.size, blockSize);
  const hashes = new Uint8Array((size / blockSize) * HASH_SIZE);
  const padded = size === source.size ? source : assembleSource(size, [{ offset: 0, data: source }]);
  const consume = async (chunk: Uint8Array, offset: number): Promise<void> =>
    hashes.set(await hashEachBlock(chunk, blockSize, options), (offset / blockSize) * HASH_SIZE);
  await forEachChunk(padded, consume, { stage: "Hashing", ...options, shared: true });
  return hashes;
}

/** The same for whole blocks in memory, as one job of the pool of threads. Leave them unchanged until it settles. */
export async function hashEachBlock(
  blocks: Uint8Array,
  blockSize: number,
  { threads }: Pick<TaskOptions, "threads"> = {},
): Promise<Bytes> {
  checkArgument(blocks, "bytes", "blocks");
  checkBlockSize(blockSize);
  if (blocks.length % blockSize !== 0) {
    throw new CtrkitError("invalid-input", `${blocks.length} bytes are not whole blocks of ${blockSize}. Pad them.`);
  }
  const hashes = new Uint8Array((blocks.length / blockSize) * HASH_SIZE);
  await backend.hashBlocks(blocks, hashes, blockSize, threads);
  return hashes;
}

function checkBlockSize(blockSize: number): void {
  checkArgument(blockSize, "number", "blockSize");
  if (Number.isInteger(Math.log2(blockSize)) && blockSize >= 64 && blockSize <= LARGEST_BLOCK) return;
  const advice = `Use a power of two from 0x40 to ${hex(LARGEST_BLOCK)}.`;
  throw new CtrkitError("invalid-input", `A block cannot be ${blockSize} bytes. ${advice}`);
}
