import { concatSource, forEachChunk, type Source, type TaskOptions } from "@ctrkit/core";
import { createSha256 } from "@ctrkit/crypto";

/** What else happens to the bytes in the one pass that hashes them. */
export interface ContentPass extends TaskOptions {
  stage: string;
  /** Gets each piece of a content once it is hashed, and may change it in place. */
  onPiece?: (piece: Uint8Array, position: number) => void;
  /** Then gets the whole chunk, and its offset from the start of the first content. */
  onChunk?: (chunk: Uint8Array, offset: number) => Promise<void>;
}

/** The SHA-256 of each content. They are read as one stream, so that thousands of small ones share its buffers. */
export async function hashContents(contents: readonly Source[], pass: ContentPass): Promise<Uint8Array[]> {
  const hashes: Uint8Array[] = [];
  let hasher = createSha256();
  let hashed = 0;
  const closeFinished = (): void => {
    while (hashed === contents[hashes.length]?.size) {
      hashes.push(hasher.digest());
      [hasher, hashed] = [createSha256(), 0];
    }
  };
  const consume = (chunk: Uint8Array, offset: number): Promise<void> | undefined => {
    for (let at = 0; at < chunk.length; closeFinished()) {
      const piece = chunk.subarray(at, at + Math.min(chunk.length, contents[hashes.length]!.size - hashed));
      hasher.update(piece);
      pass.onPiece?.(piece, hashes.length);
      hashed += piece.length;
      at += piece.length;
    }
    return pass.onChunk?.(chunk, offset);
  };
  closeFinished();
  await forEachChunk(concatSource(contents), consume, pass);
  return hashes;
}
