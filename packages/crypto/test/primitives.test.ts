import {
  bytesSource,
  concatSource,
  createSource,
  fromHex,
  paddingSource,
  readAll,
  readBytes,
  toHex,
} from "@ctrkit/core";
import fc from "fast-check";
import {
  checkPrimeSync,
  createCipheriv,
  createHash,
  createPublicKey,
  generateKeyPairSync,
  sign,
  verify,
} from "node:crypto";
import { describe, expect, test } from "vitest";
import { backend } from "#backend";
import { noise } from "../../../test/support.ts";
import {
  aesCbcDecrypt,
  aesCbcDecryptSource,
  aesCbcEncrypt,
  aesCbcEncryptSource,
  aesCtrSource,
  createSha256,
  hashBlocks,
  hashSource,
  rsaModulus,
  rsaRaw,
  rsaSign,
  rsaVerify,
  sha1,
  sha256,
  TEST_SIGNING_KEY,
} from "../src/index.ts";
import { backend as portable } from "../src/portable-backend.ts";

const nodeHash = (data) => createHash("sha256").update(data).digest();
const nodeCipher = (mode, key, iv, data) =>
  createCipheriv(`aes-128-${mode}`, key, iv).setAutoPadding(false).update(data);

test("each project runs the backend that it is named for", ({ task }) => {
  expect(backend === portable).toBe(task.file.projectName === "portable");
});

describe("hashes", () => {
  test("FIPS 180 examples", async () => {
    const abc = Buffer.from("abc");
    expect(toHex(sha1(abc))).toBe("a9993e364706816aba3e25717850c26c9cd0d89d");
    expect(toHex(sha256(abc))).toBe("ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad");
    expect(toHex(await hashSource(paddingSource(1e6, 0x61)))).toBe(
      "cdc76e5c9914fb9281a1c7e284d73e67f1809a48a497200e046d39ccc7112cd0",
    );
    expect(await hashSource(bytesSource(abc), { algorithm: "sha1" })).toEqual(sha1(abc));
    const hasher = createSha256();
    for (const byte of abc) hasher.update(Uint8Array.of(byte));
    expect(hasher.digest()).toEqual(sha256(abc));
  });

  test("the last block is padded with zeros", async () => {
    const data = noise(4096 + 5);
    const expected = [data.subarray(0, 4096), Buffer.concat([data.subarray(4096)], 4096)].map(nodeHash);
    expect(toHex(await hashBlocks(bytesSource(data), 4096))).toBe(Buffer.concat(expected).toString("hex"));
    expect((await hashBlocks(paddingSource(0), 4096)).length).toBe(0);
    await expect(hashBlocks(bytesSource(data), 1000)).rejects.toThrow(/power of two/);
  });

  // The portable backend has no threads, and would take seconds over this.
  describe.skipIf(backend === portable)("on several threads", () => {
    const piece = noise(257 * 4096);
    const large = concatSource(Array(260).fill(bytesSource(piece)));
    const pieceHashes = Array.from({ length: 257 }, (_, i) => nodeHash(piece.subarray(i * 4096, (i + 1) * 4096)));
    // Reads that wait leave the workers time to start, so that they do take chunks.
    const slow = (limit = Infinity) =>
      createSource(large.size, async (target, offset) => {
        await new Promise((done) => setTimeout(done, 2));
        if (offset > limit) throw new Error("bad sector");
        await large.read(target, offset);
      });

    test.each([1, 2, 4])("%d threads give the same hashes", async (threads) => {
      const hashes = await hashBlocks(slow(), 4096, { threads });
      expect(Buffer.from(hashes).equals(Buffer.concat(Array(260).fill(pieceHashes).flat()))).toBe(true);
    });

    test("a failed read ends the call", async () => {
      await expect(hashBlocks(slow(1e8), 4096, { threads: 2 })).rejects.toThrow("bad sector");
    });
  });
});

describe("AES", () => {
  const key = fromHex("2b7e151628aed2a6abf7158809cf4f3c");
  const plain = fromHex("6bc1bee22e409f96e93d7e117393172aae2d8a571e03ac9c9eb76fac45af8e51");

  test("NIST SP 800-38A examples", async () => {
    const iv = fromHex("000102030405060708090a0b0c0d0e0f");
    const chained = "7649abac8119b246cee98e9b12e9197d5086cb9b507219ee95db113a917678b2";
    expect(toHex(aesCbcEncrypt(key, iv, plain))).toBe(chained);
    expect(aesCbcDecrypt(key, iv, fromHex(chained))).toEqual(plain);
    const counted = aesCtrSource(bytesSource(plain), key, fromHex("f0f1f2f3f4f5f6f7f8f9fafbfcfdfeff"));
    expect(toHex(await readAll(counted))).toBe("874d6191b620e3261bef6864990db6ce9806f66b7970fdff8617187bb9fffdff");
  });

  test("any ranges of the views, in any order, equal those of one pass", async () => {
    const data = noise(2 * 2 ** 20 + 64);
    // The counter carries through all of its bytes.
    const iv = fromHex("fffffffffffffffffffffffffffffff0");
    const [counted, chained] = ["ctr", "cbc"].map((mode) => nodeCipher(mode, key, iv, data));
    const views = [
      [aesCtrSource(bytesSource(data.subarray(0, -3)), key, iv), counted],
      [aesCbcEncryptSource(bytesSource(data), key, iv), chained],
      [aesCbcDecryptSource(bytesSource(chained), key, iv), data],
    ];
    await fc.assert(
      fc.asyncProperty(
        fc.constantFrom(0, 2 ** 20 - 40, 2 ** 21 - 40),
        fc.nat(100),
        fc.nat(100),
        async (base, start, most) => {
          for (const [view, expected] of views) {
            const length = Math.min(most, view.size - base - start);
            expect(toHex(await readBytes(view, base + start, length))).toBe(
              toHex(expected.subarray(base + start, base + start + length)),
            );
          }
        },
      ),
    );
  });

  test("the counter is right past 4 GiB", async () => {
    const view = aesCtrSource(paddingSource(2 ** 37), key, new Uint8Array(16));
    const expected = nodeCipher("ctr", key, fromHex("00000000000000000000000100000001"), new Uint8Array(16));
    expect(toHex(await readBytes(view, 2 ** 36 + 16, 16))).toBe(toHex(expected));
  });

  test("wrong sizes are refused", () => {
    expect(() => aesCbcEncrypt(key.subarray(1), key, plain)).toThrow(/16 bytes each/);
    expect(() => aesCbcDecryptSource(paddingSource(17), key, key)).toThrow(/multiple of 16/);
  });
});

describe("RSA", () => {
  const message = noise(300);

  test("signatures equal OpenSSL's", () => {
    const { privateKey } = generateKeyPairSync("rsa", { modulusLength: 2048 });
    const jwk = privateKey.export({ format: "jwk" });
    const [p, q] = [jwk.p, jwk.q].map((part) => BigInt(`0x${Buffer.from(part, "base64url").toString("hex")}`));
    const expected = sign("sha256", message, privateKey);
    for (const key of [
      { p, q },
      { p: q, q: p },
    ])
      expect(toHex(rsaSign(message, key))).toBe(toHex(expected));
    expect(rsaVerify(message, expected, Buffer.from(jwk.n, "base64url"))).toBe(true);
  });

  test("OpenSSL accepts the test key", () => {
    expect([TEST_SIGNING_KEY.p, TEST_SIGNING_KEY.q].map((prime) => checkPrimeSync(prime))).toEqual([true, true]);
    const publicKey = createPublicKey({
      format: "jwk",
      key: { kty: "RSA", e: "AQAB", n: Buffer.from(rsaModulus(TEST_SIGNING_KEY)).toString("base64url") },
    });
    expect(verify("sha256", message, publicKey, rsaSign(message, TEST_SIGNING_KEY))).toBe(true);
  });

  test("another message, and an empty key, do not verify", () => {
    const signature = rsaSign(message, TEST_SIGNING_KEY);
    expect(rsaVerify(message.subarray(1), signature, rsaModulus(TEST_SIGNING_KEY))).toBe(false);
    // The key comes from a file, and may be anything.
    for (const size of [0, 1, 60, 256, 512, 4096])
      for (const byte of [0, 2, 255])
        expect(rsaVerify(message, new Uint8Array(size).fill(1), new Uint8Array(size).fill(byte))).toBe(false);
    expect(rsaVerify(message, new Uint8Array(256), new Uint8Array(256))).toBe(false);
  });

  test("the textbook example: 65 to the 17th is 2790, modulo 3233", () => {
    expect(toHex(rsaRaw(Uint8Array.of(65), Uint8Array.of(17), fromHex("0ca1")))).toBe("0ae6");
  });
});
