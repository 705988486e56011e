import { createHash } from "node:crypto";
import { expect, test } from "vitest";
import { encodeWav, readSound, resample, toStereo } from "../src/index.ts";
import { distance, fixture, named, riffChunk, tones, u16le, u32le, wav } from "./support.ts";

const floats = (Type, ...values) => Buffer.from(Type.from(values).buffer);
const extensible = (coding) => ({ coding: 0xfffe, tail: [...u16le(22, 32), ...u32le(1, coding), ...Buffer.alloc(12)] });
const SAMPLES = u16le(0x8000, 0x1234, 0x7fff);
const LEVELS = [-0x8000, 0x1234, 0x7fff];

test.each([
  ["unsigned 8 bits", wav([0, 0x80, 0xff], { bits: 8 }), [-0x8000, 0, 0x7f00]],
  ["24 bits", wav([0, 0, 0x80, 0x56, 0x34, 0x12], { bits: 24 }), [-0x8000, 0x1234]],
  ["24 bits in 4 bytes", wav(u32le(0x800000, 0x123456), { bits: 32 }).fill(24, 34, 35), [-0x8000, 0x1234]],
  ["32 bits", wav(u32le(0x12345678), { bits: 32 }), [0x1234]],
  [
    "floats past full scale",
    wav(floats(Float32Array, -2, 0.5, 1, NaN), { coding: 3, bits: 32 }),
    [-0x8000, 0x4000, 0x7fff, 0],
  ],
  ["doubles", wav(floats(Float64Array, 0.25), { coding: 3, bits: 64 }), [0x2000]],
  ["extensible floats", wav(floats(Float32Array, 0.5), { ...extensible(3), bits: 32 }), [0x4000]],
  ["a chunk of odd size", wav(SAMPLES, { between: [riffChunk("iXML", Buffer.from("odd"))] }), LEVELS],
  [
    "one that is not padded",
    wav(SAMPLES, { between: [riffChunk("iXML", Buffer.from("odd")).subarray(0, -1)] }).subarray(0, -1),
    LEVELS,
  ],
  ["a chunk after the samples", Buffer.concat([wav(SAMPLES), riffChunk("id3 ", Buffer.alloc(6))]), LEVELS],
  ["the size that a pipe leaves", wav(SAMPLES, { size: 0xffffffff }), LEVELS],
  ["sizes that were never filled in", wav(SAMPLES, { size: 0 }).fill(0, 4, 8), LEVELS],
  ["a size that counts the header", wav(SAMPLES, { size: 50 }), LEVELS],
  ["no samples", wav([]), []],
])("a WAV with %s", async (_, file, expected) => {
  expect(await readSound(named(file))).toEqual({ rate: 8000, channels: [Int16Array.from(expected)] });
});

test.each([
  ["ima-adpcm.wav", "bcd1f14aaade3c5c5259a468bf6507a96cca9d08182d8cfc2d202b686e3e0356"],
  ["ms-adpcm.wav", "a0e5fd1efc79fca086a6bc6ddbf7d338790f8fa9ed895a88c35245e3a35c010a"],
  ["a-law.wav", "042fceef90ca3a7a350cbb937bfd58ff32cfa482270fc3aa6418b07837c546a9"],
  ["u-law.wav", "b7cb40019a2c6129ba5e91d69dbc27d01e393ede78f00c707a85a836c996e9f7"],
])("%s gives the samples that sox gives", async (name, digest) => {
  const samples = encodeWav(await readSound(named(fixture(name)))).subarray(44);
  expect(createHash("sha256").update(samples).digest("hex")).toBe(digest);
});

test("Ogg Vorbis gives the tones that went in, to the frame", async () => {
  const { rate, channels } = await readSound(named(fixture("tones.ogg"), "a.wav"));
  expect([rate, ...channels.map(({ length }) => length)]).toEqual([8000, 2000, 2000]);
  tones(8000, 1800).channels.forEach((wanted, i) =>
    expect(distance(channels[i].subarray(0, 1800), wanted)).toBeLessThan(1500),
  );
});

test("a WAV is written with the plain header", () => {
  const file = encodeWav({ rate: 8000, channels: [Int16Array.of(1, 3), Int16Array.of(2, -4)] });
  expect(Buffer.from(file)).toEqual(wav(u16le(1, 2, 3, -4), { channels: 2 }));
  expect(() => encodeWav({ rate: 8000, channels: [Int16Array.of(1), Int16Array.of()] })).toThrow("the same length");
});

test.each([
  ["truncated", "before its samples", wav(SAMPLES).subarray(0, 36)],
  ["truncated", "cut short", wav(SAMPLES, { size: 5000 })],
  ["malformed", "0 channels", wav(SAMPLES, { channels: 0 })],
  ["malformed", "at 0 Hz", wav(SAMPLES, { rate: 0 })],
  ["malformed", "ADPCM format", wav(SAMPLES, { coding: 0x11 })],
  ["unsupported", "coding 0x0055", wav(SAMPLES, { coding: 0x55 })],
  ["unsupported", "This is an MP3", Buffer.from("ID3\x04")],
  ["truncated", "cut short", fixture("tones.ogg").subarray(0, -9)],
  ["damaged", "checksums", Buffer.from(fixture("tones.ogg")).fill(7, 3000, 3004)],
])("a sound is refused by name as %s: %s", async (code, text, file) => {
  await expect(readSound(named(file))).rejects.toMatchObject({
    code,
    message: expect.stringMatching(`^a.bin: .*${text}`),
  });
});

test("mono is doubled, and further channels go into both sides", () => {
  const levels = (...values) =>
    toStereo({ rate: 1, channels: values.map((value) => Int16Array.of(value)) }).channels.map(([v]) => v);
  expect([levels(5), levels(1, 2), levels(300, 0, 600)]).toEqual([
    [5, 5],
    [1, 2],
    [400, 200],
  ]);
});

test("resampling keeps a tone, and takes out one that is too high", () => {
  const { channels } = resample(tones(96000, 2000, [1000, 40000]), 48000);
  const middle = (samples) => samples.subarray(50, 950);
  expect(channels[0].length).toBe(1000);
  expect(distance(middle(channels[0]), middle(tones(48000, 1000, [1000]).channels[0]))).toBeLessThan(20);
  expect(distance(middle(channels[1]), new Int16Array(900))).toBeLessThan(20);
});
