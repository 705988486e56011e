import { backend } from "#backend";
import { join } from "node:path";
import { crc32 } from "node:zlib";
import { bytesSink, bytesSource, createSource, CtrkitError, readAll, readBytes, type Warning } from "@ctrkit/core";
import { unzipSync } from "fflate";
import fc from "fast-check";
import { describe, expect, test, vi } from "vitest";
import { mutations } from "../../../test/mutations.ts";
import { noise, scratchFolder } from "../../../test/support.ts";
import { isZip, openZip, writeZip, type OpenZipOptions } from "../src/index.ts";
import { zipOf, type TestMember } from "./support.ts";

/** Made by Info-ZIP 3.0 with `zip -fz`. */
const ZIP64 = Buffer.from(
  "UEsDBC0AAAAIALqMlV320lM4//////////8FABQAYS50eHQBABAAHQAAAAAAAAALAAAAAAAAAMtIzcnJV8jATgIAUEsBAh4DLQAAAAgAuoyVXfbSUzgLAAAA/////wUADAAAAAAAAQAAAKSBAAAAAGEudHh0AQAIAB0AAAAAAAAAUEsGBiwAAAAAAAAAHgMtAAAAAAAAAAAAAQAAAAAAAAABAAAAAAAAAD8AAAAAAAAAQgAAAAAAAABQSwYHAAAAAIEAAAAAAAAAAQAAAFBLBQYAAAAAAQABAD8AAAD/////AAA=",
  "base64",
);

async function contents(zip: Uint8Array, options?: OpenZipOptions) {
  const { files } = await openZip(bytesSource(zip, "mod.zip"), options);
  const read: Record<string, string> = {};
  for (const { path, data } of files) read[path] = Buffer.from(await readAll(data)).toString();
  return read;
}

describe("reading", () => {
  test("gives files and implied folders, without litter", async () => {
    const zip = zipOf([
      { name: "Mod\\romfs\\a.bin", data: "a" },
      { name: "/Mod/./empty/", stored: true },
      { name: "Mod/español.txt", data: "b", stored: true },
      { name: "Mod/.DS_Store", data: "x" },
      { name: "Mod/Icon\r" },
      { name: "__MACOSX/Mod/._a.bin", data: "x" },
    ]);
    expect(await isZip(bytesSource(zip))).toBe(true);
    expect(await contents(zip)).toEqual({ "/Mod/romfs/a.bin": "a", "/Mod/español.txt": "b" });
    expect((await openZip(bytesSource(zip))).folders).toEqual(["/Mod", "/Mod/romfs", "/Mod/empty"]);
  });

  test("takes zip64, and a program in front", async () => {
    expect(await contents(ZIP64)).toEqual({ "/a.txt": "hello hello hello hello hello" });
    expect(await contents(Buffer.concat([Buffer.alloc(99), zipOf([{ name: "a", data: "1" }])]))).toEqual({ "/a": "1" });
  });

  test.each([
    ["506f6b826d6f6e", "/Pokémon"],
    // The second byte of 表 in Shift JIS is that of a backslash.
    ["612f955c2e62696e", "/a/ò%5C.bin"],
    ["615c825c62", "/a/é/b"],
  ])("reads %s in code page 437, and says so", async (name, path) => {
    const warnings: Warning[] = [];
    const zip = zipOf([{ name: Buffer.from(name, "hex") }]);
    expect(await contents(zip, { onWarning: (warning) => warnings.push(warning) })).toEqual({ [path]: "" });
    expect(warnings).toMatchObject([{ code: "zip-code-page", fields: { paths: [path] } }]);
  });

  test("on Unix, the mode says what is a folder", async () => {
    const zip = zipOf([
      { name: "file", claims: { attributes: 0x81a40010 } },
      { name: "folder", claims: { attributes: 0x41ed0000 } },
    ]);
    expect(await openZip(bytesSource(zip))).toMatchObject({ files: [{ path: "/file" }], folders: ["/folder"] });
  });

  test("takes a given code page, and Info-ZIP's Unicode name", async () => {
    const name = Buffer.from("c7d1b1db", "hex");
    expect(await contents(zipOf([{ name }]), { encoding: "euc-kr" })).toEqual({ "/한글": "" });
    const extra = Buffer.concat([Buffer.from("75700b000100000000", "hex"), Buffer.from("한글")]);
    extra.writeUInt32LE(crc32(name), 5);
    expect(await contents(zipOf([{ name, extra }]))).toEqual({ "/한글": "" });
  });

  test("leaves links out, and says so", async () => {
    const codes: string[] = [];
    const zip = zipOf([{ name: "link", data: "../x", claims: { attributes: 0xa1ff0000 } }]);
    expect(await contents(zip, { onWarning: ({ code }) => codes.push(code) })).toEqual({});
    expect(codes).toEqual(["zip-link"]);
  });

  const large = Buffer.from(Uint32Array.from({ length: 2.5 * 2 ** 20 }, (_, i) => i >> 6).buffer);

  test.each([false, true])("reads a large member anywhere, and checks it (stored: %s)", async (stored) => {
    const zip = zipOf([{ name: "big", data: large, stored }]);
    const { data } = (await openZip(bytesSource(zip))).files[0]!;
    const offsets = [9_000_000, 8_000_000, 5, large.length - 70_000, 3_000_000];
    const parts = await Promise.all(offsets.map((offset) => readBytes(data, offset, 70_000)));
    expect(parts.map((part, i) => large.subarray(offsets[i], offsets[i]! + 70_000).equals(part))).not.toContain(false);

    zip[zip.lastIndexOf("PK\x01\x02") + 16] ^= 1;
    const damaged = (await openZip(bytesSource(zip, "mod.zip"))).files[0]!.data;
    for (let i = 0; i < 2; i++) await expect(readAll(damaged)).rejects.toThrow(/^mod.zip\/big: .*CRC/);
    await expect(readBytes(damaged, 9_000_000, 1)).rejects.toThrow(/CRC/);
  });

  /** A zip that counts how many times over it has been read. */
  function counting(zip) {
    const source = createSource(zip.length, (target, offset) => {
      source.passes += zip.copy(target, 0, offset) / zip.length;
    });
    return Object.assign(source, { passes: 0 });
  }

  test("steps back in a deflated member without starting again", async () => {
    // Stored, fixed and dynamic blocks, with matches that reach across the checkpoints.
    const words = Buffer.from(noise(3_000_000).map((byte) => byte & 3));
    const data = Buffer.concat([words, large, words, noise(2_000_000), large, words]);
    const zip = counting(zipOf([{ name: "big", data, level: 1 }]));
    const big = (await openZip(zip)).file("big");
    for (let end = data.length; end > 0; end -= 4_500_000) {
      expect(data.subarray(end - 99_999, end).equals(await readBytes(big, end - 99_999, 99_999))).toBe(true);
    }
    expect(zip.passes).toBeLessThan(3);
  });

  test("can keep what it has unpacked, and does without where it cannot", async () => {
    const members = Array.from({ length: 9 }, (_, i) => ({ name: `${i}`, data: noise(100_000, i) }));
    const passes = async () => {
      const zip = counting(zipOf(members));
      const { files } = await openZip(zip, { keepUnpacked: true });
      for (const { path, data } of [...files, ...files]) {
        expect(Buffer.from(await readAll(data)).equals(members[path.slice(1)].data)).toBe(true);
      }
      return Math.round(zip.passes);
    };
    expect(await passes()).toBe(backend.openScratch ? 1 : 2);
    const missing = join(scratchFolder(), "missing");
    for (const name of ["TMPDIR", "TEMP"]) vi.stubEnv(name, missing);
    expect(await passes()).toBe(2);
  });
});

describe("refusals", () => {
  test.each<[string, TestMember[], string, RegExp]>([
    ["a parent folder", [{ name: "a/../../b" }], "malformed", /leads out/],
    ["a parent folder on Windows", [{ name: ".. \\b" }], "malformed", /leads out/],
    ["a drive", [{ name: "C:\\b" }], "malformed", /leads out/],
    ["a terminal escape", [{ name: "a\x1b[2J" }], "malformed", /\\u001b/],
    ["a password", [{ name: "a", data: "1", claims: { flags: 1 } }], "unsupported", /password/],
    ["another method", [{ name: "a", data: "1", claims: { method: 14 } }], "unsupported", /LZMA/],
    ["one name twice", [{ name: "a" }, { name: "a", data: "1" }], "malformed", /two things/],
    ["a file as a folder", [{ name: "a" }, { name: "a/b" }], "malformed", /two things/],
    ["overlap", [{ name: "a" }, { name: "b", claims: { offset: 0 } }], "damaged", /overlap/],
    ["too small a size", [{ name: "a", data: "123", claims: { size: 2 } }], "damaged", /longer/],
    ["too large a size", [{ name: "a", data: "123", claims: { size: 4 } }], "damaged", /shorter/],
    ["an impossible size", [{ name: "a", data: "123", claims: { size: 2 ** 30 } }], "damaged", /size/],
    ["deep folders", [{ name: "a/".repeat(5000) }], "limit", /deep/],
  ])("%s", async (_, members, code, message) => {
    await expect(contents(zipOf(members))).rejects.toMatchObject({ code, message: expect.stringMatching(message) });
  });

  test("an error of the source stays that error", async () => {
    const zip = zipOf([{ name: "a", data: noise(600_000) }]);
    let broken = false;
    const source = createSource(zip.length, (target, offset) => {
      if (broken && offset > 100_000) throw new CtrkitError("io", "gone");
      zip.copy(target, 0, offset);
    });
    const { files } = await openZip(source);
    broken = true;
    await expect(readAll(files[0]!.data)).rejects.toMatchObject({ code: "io" });
  });

  test("limits, a cut download and other archives", async () => {
    const zip = zipOf([{ name: "a", data: "123" }, { name: "b" }]);
    await expect(contents(zip, { maxEntries: 1 })).rejects.toMatchObject({ code: "limit" });
    await expect(contents(zip, { maxSize: 2 })).rejects.toMatchObject({ code: "limit" });
    await expect(contents(zip.subarray(0, -30))).rejects.toMatchObject({ code: "truncated" });
    await expect(contents(Buffer.from("Rar!\x1a\x07"))).rejects.toThrow("mod.zip: This is a RAR archive");
  });

  test("a damaged zip gives the right bytes or a CtrkitError", async () => {
    const text = "hello hello hello hello hello";
    for (const original of [
      ZIP64,
      zipOf([
        { name: "a/b", data: text },
        { name: "c", data: text, stored: true },
      ]),
    ]) {
      for (const mutant of mutations(original)) {
        await contents(mutant).then(
          (read) => Object.values(read).forEach((value) => expect(value).toBe(text)),
          (error) => expect(error).toBeInstanceOf(CtrkitError),
        );
      }
    }
  });
});

describe("writing", () => {
  test("another reader gets the files back", async () => {
    const trees = fc.dictionary(fc.stringMatching(/^[a-zñ日]{1,5}(\/[a-z]{1,3})?\.x$/), fc.uint8Array());
    const property = fc.asyncProperty(trees, async (tree) => {
      const sink = bytesSink();
      const files = Object.entries(tree).map(([path, data]) => ({ path: `/${path}`, data: bytesSource(data) }));
      await writeZip(sink, files, { folders: ["/empty", "/a", "/a/b"] });
      expect(unzipSync(sink.bytes)).toEqual({ ...tree, "empty/": new Uint8Array(), "a/b/": new Uint8Array() });
      expect((await openZip(bytesSource(sink.bytes))).files).toHaveLength(files.length);
    });
    await fc.assert(property, { numRuns: 25 });
  });

  test.each([["../a"], ["a", "/a"], ["/"]])("refuses the names %s", async (...paths) => {
    const files = paths.map((path) => ({ path, data: bytesSource("") }));
    await expect(writeZip(bytesSink(), files)).rejects.toBeInstanceOf(CtrkitError);
  });
});
