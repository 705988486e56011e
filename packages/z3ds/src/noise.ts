const counts = /* @__PURE__ */ new Uint32Array(256);
const seen = /* @__PURE__ */ new Uint32Array(2 ** 15);

/**
 * Whether zstd would gain next to nothing on a frame: its bytes are evenly spread, and nothing longer than 4 KiB repeats.
 * Much of a game is video, sound and packed archives, which a sample shows far sooner.
 */
export function isNoise(frame: Uint8Array): boolean {
  if (frame.length < 0x10000) return false;

  counts.fill(0);
  let sampled = 0;
  for (let at = 0; at + 64 <= frame.length; at += 1024, sampled += 64) {
    for (let i = at; i < at + 64; i++) counts[frame[i]!]!++;
  }
  const expected = sampled / 256;
  const chiSquare = counts.reduce((sum, count) => sum + (count - expected) ** 2 / expected, 0);
  // Chance gives about 255. Twice that is worth under 1% to an entropy coder.
  if (chiSquare > 512) return false;

  // Steps of 64 and of 63 meet in any repeat of 64 times 63 bytes, at whatever distance it lies.
  const view = new DataView(frame.buffer, frame.byteOffset, frame.length);
  seen.fill(0);
  for (let at = 0; at + 4 <= frame.length; at += 64) seen[view.getUint32(at) >>> 17] = at;
  for (let at = 0; at + 4 <= frame.length; at += 63) {
    const word = view.getUint32(at);
    const other = seen[word >>> 17]!;
    if (other !== at && view.getUint32(other) === word) return false;
  }
  return true;
}
