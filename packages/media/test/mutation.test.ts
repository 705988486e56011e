import { crc32 } from "node:zlib";
import { expect, test } from "vitest";
import { mutations } from "../../../test/mutations.ts";
import { noise } from "../../../test/support.ts";
import { tolerate } from "../../ncch/test/damage.ts";
import { frameCount, readPicture, readSound } from "../src/index.ts";
import { fixture, named, png, pngChunk, wav } from "./support.ts";

const PALETTED = png({
  width: 8,
  height: 2,
  type: 3,
  depth: 2,
  rows: [
    [1, 7, 9],
    [4, 3, 200],
  ],
  extra: [pngChunk("PLTE", noise(12)), pngChunk("tRNS", [1])],
});

/** Without new checksums, no mutant would get past them to the decoder. */
function withPageChecksums(mutant) {
  const file = Buffer.from(mutant);
  for (let at = 0; at + 27 <= file.length;) {
    const sizes = file.subarray(at + 27, at + 27 + file[at + 26]);
    const page = file.subarray(at, (at += sizes.reduce((sum, size) => sum + size, 27 + sizes.length)));
    let crc = 0;
    for (const byte of page.fill(0, 22, 26)) {
      crc ^= byte << 24;
      for (let bit = 0; bit < 8; bit++) crc = crc < 0 ? (crc << 1) ^ 0x04c11db7 : crc << 1;
    }
    page.writeInt32LE(crc, 22);
  }
  return file;
}

function withChunkChecksums(mutant) {
  const file = Buffer.from(mutant);
  for (
    let at = 8, end;
    at + 12 <= file.length && (end = at + 8 + file.readUInt32BE(at)) + 4 <= file.length;
    at = end + 4
  )
    file.writeUInt32BE(crc32(file.subarray(at + 4, end)), end);
  return file;
}

test.each([
  ["PNG", PALETTED, withChunkChecksums],
  ["JPEG", fixture("progressive.jpg"), (mutant) => mutant],
])("a mutated %s is a whole picture, or gets our own error", async (_, file, seal) => {
  for (const mutant of mutations(file, 150)) {
    const picture = await tolerate(() => readPicture(named(seal(mutant))));
    if (picture) expect(picture.pixels.length).toBe(4 * picture.width * picture.height);
  }
});

test.each([
  ["WAV", wav(noise(16), { channels: 2 }), (mutant) => mutant],
  ["IMA ADPCM WAV", fixture("ima-adpcm.wav").subarray(0, 90).fill(0xff, 56, 60), (mutant) => mutant],
  ["Microsoft ADPCM WAV", fixture("ms-adpcm.wav").subarray(0, 120).fill(0xff, 86, 90), (mutant) => mutant],
  ["Ogg", fixture("tones.ogg"), withPageChecksums],
])("a mutated %s is a whole sound, or gets our own error", async (_, file, seal) => {
  expect(frameCount(await readSound(named(seal(file))))).toBeGreaterThan(0);
  for (const mutant of mutations(file, 100)) {
    const sound = await tolerate(() => readSound(named(seal(mutant))));
    if (sound) expect(frameCount(sound)).toBeGreaterThanOrEqual(0);
  }
});

test("an Ogg file that claims days of sound is refused before it is decoded", async () => {
  const file = fixture("tones.ogg");
  file.writeUInt32LE(9, file.lastIndexOf("OggS") + 10);
  await expect(readSound(named(withPageChecksums(file)))).rejects.toMatchObject({ code: "limit" });
});

test("Vorbis is found behind another stream", async () => {
  const file = fixture("tones.ogg");
  const cover = withPageChecksums(Buffer.from(file.subarray(0, 58)).fill(7, 14, 18).fill("theora", 29, 35));
  expect(await readSound(named(Buffer.concat([cover, file])))).toEqual(await readSound(named(file)));
});
