import { bytesSource, readBytes, toHex } from "@ctrkit/core";
import fc from "fast-check";
import { createCipheriv, createHash } from "node:crypto";
import { afterEach, describe, expect, test, vi } from "vitest";
import { noise } from "../../../test/support.ts";
import { aesCbcDecryptSource, aesCbcEncryptSource, aesCtrSource, createSha256, hashBlocks } from "../src/index.ts";

const data = noise(200_000);
const nodeHash = (bytes) => createHash("sha256").update(bytes).digest("hex");
const blockHashes = (bytes, size) =>
  Array.from({ length: bytes.length / size }, (_, i) => nodeHash(bytes.subarray(i * size, (i + 1) * size))).join("");

afterEach(() => {
  vi.unstubAllGlobals();
  vi.resetModules();
});

test("two hashes, fed in turn in pieces of any sizes, equal OpenSSL's", () => {
  const size = fc.oneof(fc.nat(200), fc.constantFrom(55, 56, 64, 256, 65536), fc.nat(140_000));
  fc.assert(
    fc.property(fc.array(fc.tuple(fc.nat(1), fc.nat(999), size), { maxLength: 8 }), (pieces) => {
      const pairs = [0, 1].map(() => [createSha256(), createHash("sha256")]);
      for (const [which, start, length] of pieces)
        for (const hasher of pairs[which]) hasher.update(data.subarray(start, start + length));
      for (const [ours, theirs] of pairs) expect(toHex(ours.digest())).toBe(theirs.digest("hex"));
    }),
  );
});

test("every length around the padding's edges", () => {
  for (let length = 0; length < 330; length++) {
    const hasher = createSha256();
    hasher.update(data.subarray(0, length));
    expect(toHex(hasher.digest())).toBe(nodeHash(data.subarray(0, length)));
    expect(() => hasher.digest()).toThrow();
  }
});

test.each([64, 512, 4096, 16384, 32768])("any number of blocks of %d bytes", async (size) => {
  for (let count = 1; count <= 6; count++) {
    const blocks = data.subarray(0, count * size);
    expect(toHex(await hashBlocks(bytesSource(blocks), size))).toBe(blockHashes(blocks, size));
  }
});

test.each([
  ["an ordinary counter", "00112233445566770100000000000000"],
  ["a counter that carries into its high half", "0011223344556677ffffffffffffff00"],
])("large reads under AES equal OpenSSL's, with %s", async (_, counter) => {
  const [key, iv] = [noise(16), Buffer.from(counter, "hex")];
  const cipher = (mode) => createCipheriv(`aes-128-${mode}`, key, iv).setAutoPadding(false).update(data);
  for (const [view, expected] of [
    [aesCtrSource(bytesSource(data), key, iv), cipher("ctr")],
    [aesCbcEncryptSource(bytesSource(data), key, iv), cipher("cbc")],
    [aesCbcDecryptSource(bytesSource(cipher("cbc")), key, iv), data],
  ]) {
    expect(nodeHash(await readBytes(view, 37, 150_001))).toBe(nodeHash(expected.subarray(37, 150_038)));
    const shared = new Uint8Array(new SharedArrayBuffer(65536));
    await view.read(shared, 0);
    expect(nodeHash(shared)).toBe(nodeHash(expected.subarray(0, 65536)));
  }
});

describe("the portable backend", () => {
  test("works without WebAssembly", async () => {
    vi.resetModules();
    vi.stubGlobal("WebAssembly", undefined);
    const { backend } = await import("../src/portable-backend.ts");
    const hasher = backend.createHasher("sha256");
    hasher.update(data);
    expect(toHex(hasher.digest())).toBe(nodeHash(data));
    const hashes = new Uint8Array(64);
    await backend.hashBlocks(data.subarray(0, 8192), hashes, 4096, 1);
    expect(toHex(hashes)).toBe(blockHashes(data.subarray(0, 8192), 4096));
  });
});
