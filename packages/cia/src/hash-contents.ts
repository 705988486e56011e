import { concatSource, forEachChunk, sliceSource, type Source, type TaskOptions } from "@ctrkit/core";
import { readAlong } from "@ctrkit/core/utils";
import { createSha256 } from "@ctrkit/crypto";

/** What else happens to the bytes in the one pass that hashes them. */
export interface ContentPass extends TaskOptions {
  stage: string;
  /** Gets each piece of a content once it is hashed, and may change it in place. */
  onPiece?: (piece: Uint8Array, position: number) => void;
  /** Reads the contents meanwhile, and shares its reads with the pass. */
  inspect?: (contents: Source[]) => Promise<void>;
  /** Gets each whole chunk, after any such change, and its offset from the start of the first content. */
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
      hasher = createSha256();
      hashed = 0;
    }
  };
  const consume = (chunk: Uint8Array, offset: number): Promise<void> | undefined => {
    // A chunk that stays as it is can be on its way while it is hashed.
    const early = pass.onPiece ? undefined : pass.onChunk?.(chunk, offset);
    for (let at = 0; at < chunk.length; closeFinished()) {
      const piece = chunk.subarray(at, at + Math.min(chunk.length, contents[hashes.length]!.size - hashed));
      hasher.update(piece);
      pass.onPiece?.(piece, hashes.length);
      hashed += piece.length;
      at += piece.length;
    }
    return early ?? pass.onChunk?.(chunk, offset);
  };
  closeFinished();
  const { inspect, onPiece } = pass;
  const whole = concatSource(contents);
  if (inspect && !onPiece) {
    await readAlong(whole, consume, (view) => inspect(split(view, contents)), {
      ...pass,
      held: pass.onChunk ? undefined : 0,
    });
  } else {
    // Pieces that are changed in place cannot be shared.
    await inspect?.([...contents]);
    await forEachChunk(whole, consume, pass);
  }
  return hashes;
}

function split(whole: Source, contents: readonly Source[]): Source[] {
  let end = 0;
  return contents.map(({ size, name }) => ({ ...sliceSource(whole, (end += size) - size, size), name }));
}
