import { CtrkitError } from "@ctrkit/core";
import { createHash } from "node:crypto";
import { noise } from "../../../test/support.ts";

export const digest = (data) => new Uint8Array(createHash("sha256").update(data).digest());
export const ascii = (text) => new TextEncoder().encode(text);

/** Resolves to what `work` gives, or to `undefined` if it throws our own error. Any other error fails the test. */
export async function unlessRefused(work) {
  try {
    return await work();
  } catch (error) {
    if (error instanceof CtrkitError) return undefined;
    throw error;
  }
}

/** Words from a small vocabulary, which repeat about as often as instructions do. */
export function codeLike(size, seed = 0) {
  const [vocabulary, picks] = [noise(1024, seed), noise(size, `picks ${seed}`)];
  return picks.map((_, i) => vocabulary[((picks[i >> 2] * picks[i >> 3]) >> 8) * 4 + (i & 3)]);
}

export const SAMPLES = {
  zeros: new Uint8Array(20_000),
  period2: new Uint8Array(20_001).map((_, i) => i % 2),
  period7: new Uint8Array(20_002).map((_, i) => i % 7),
  farthestMatch: new Uint8Array([...noise(4098), ...noise(4098), ...noise(4098)]),
  bits: noise(20_003).map((byte) => byte & 1),
  fourSymbols: noise(20_000).map((byte) => byte & 3),
  sparse: noise(20_000).map((byte) => (byte < 16 ? byte : 0)),
  counter: new Uint8Array(20_000).map((_, i) => (i % 8 < 2 ? (i >> 3) >> (8 * (i % 8)) : 0)),
  code: codeLike(30_000),
  noiseFirst: new Uint8Array([...noise(9000), ...codeLike(9000)]),
  noiseLast: new Uint8Array([...codeLike(20_000), ...noise(3000)]),
  noiseBetween: new Uint8Array([...new Uint8Array(300), ...noise(9000), ...new Uint8Array(3000)]),
};
