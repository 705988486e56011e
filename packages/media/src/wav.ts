import {
  ascii,
  checkRange,
  CtrkitError,
  hex,
  layout,
  magic,
  u16le,
  u32le,
  viewOf,
  type Bytes,
  type ValuesOf,
  type Warning,
} from "@ctrkit/core";
import { decodeAdpcmBlocks, IMA_BLOCKS, MICROSOFT_BLOCKS } from "./adpcm.ts";
import { blankSound, frameCount, toSample, type Sound } from "./sound.ts";

const ChunkHeader = layout("WAV chunk", 8, { type: [0, ascii(4)], size: [4, u32le] });

// prettier-ignore
const Format = layout("WAV format", 16, {
  coding:       [0, u16le],
  channelCount: [2, u16le],
  rate:         [4, u32le],
  byteRate:     [8, u32le],
  blockSize:    [12, u16le],
  bits:         [14, u16le],
});
type Format = ValuesOf<typeof Format>;

const Extension = layout("extensible WAV format", 26, { coding: [24, u16le] });

// prettier-ignore
const PlainHeader = layout("WAV header", 44, {
  riff:        [0, ChunkHeader],
  kind:        [8, magic("WAVE")],
  formatChunk: [12, ChunkHeader],
  format:      [20, Format],
  dataChunk:   [36, ChunkHeader],
});

const CODING = { pcm: 1, microsoftAdpcm: 2, float: 3, aLaw: 6, muLaw: 7, imaAdpcm: 0x11, extensible: 0xfffe };
/** A program that writes to a pipe cannot go back to fill the size in, and leaves one near 2 or 4 GiB. */
const UNKNOWN_SIZE = 0x7fff0000;

function fromALaw(byte: number): number {
  const exponent = ((byte ^ 0x55) >> 4) & 7;
  const mantissa = (byte ^ 0x55) & 15;
  const level = exponent === 0 ? mantissa * 16 + 8 : (mantissa * 16 + 0x108) << (exponent - 1);
  return byte & 0x80 ? level : -level;
}

function fromMuLaw(byte: number): number {
  const level = (((~byte & 15) * 8 + 0x84) << ((~byte >> 4) & 7)) - 0x84;
  return byte & 0x80 ? level : -level;
}

/** By coding, and then by the bytes in a sample. */
const SAMPLE_READERS: Partial<Record<number, Partial<Record<number, (view: DataView, at: number) => number>>>> = {
  [CODING.pcm]: {
    1: (view, at) => (view.getUint8(at) - 0x80) << 8,
    2: (view, at) => view.getInt16(at, true),
    3: (view, at) => view.getInt16(at + 1, true),
    4: (view, at) => view.getInt16(at + 2, true),
  },
  [CODING.float]: {
    4: (view, at) => toSample(view.getFloat32(at, true) * 0x8000),
    8: (view, at) => toSample(view.getFloat64(at, true) * 0x8000),
  },
  [CODING.aLaw]: { 1: (view, at) => fromALaw(view.getUint8(at)) },
  [CODING.muLaw]: { 1: (view, at) => fromMuLaw(view.getUint8(at)) },
};

function findChunks(file: Uint8Array, warn: (warning: Warning) => void): { format: Format; data: Uint8Array } {
  let format: Format | undefined;
  let data: Uint8Array | undefined;
  const neverClosed = ChunkHeader.decode(file).size < PlainHeader.size;
  for (let at = PlainHeader.offsetOf("formatChunk"); at + ChunkHeader.size <= file.length;) {
    const { type, size } = ChunkHeader.decode(file, at);
    at += ChunkHeader.size;
    const body = file.subarray(at, at + size);
    if (type === "fmt ") {
      format = Format.decode(body);
      if (format.coding === CODING.extensible) format.coding = Extension.decode(body).coding;
    } else if (type === "data") {
      const toTheEnd = size >= UNKNOWN_SIZE || (size === 0 && neverClosed);
      data = toTheEnd ? file.subarray(at) : body;
      // Some programs count the header as samples.
      if (!toTheEnd && size - body.length > PlainHeader.size) checkRange({ size: file.length }, at, size, "The sound");
      if (!toTheEnd && size > body.length) warn({ code: "wav-size", message: "The WAV ends a few samples early." });
    }
    if (format && data) return { format, data };
    at += size;
    // A chunk is padded to an even size, but not by every program.
    if (size % 2 === 1 && !/^(fmt |data)$/.test(String.fromCharCode(...file.subarray(at, at + 4)))) at++;
  }
  throw new CtrkitError("truncated", `The WAV ends before its ${format ? "samples" : "format"}. Save it again.`);
}

export function decodeWav(file: Uint8Array, warn: (warning: Warning) => void): Sound {
  const { format, data } = findChunks(file, warn);
  const { coding, channelCount, rate, bits, blockSize } = format;
  if (coding === CODING.imaAdpcm) return decodeAdpcmBlocks(IMA_BLOCKS, format, data);
  if (coding === CODING.microsoftAdpcm) return decodeAdpcmBlocks(MICROSOFT_BLOCKS, format, data);

  const width = Math.ceil(bits / 8);
  const read = SAMPLE_READERS[coding]?.[width];
  if (!read) {
    const message = `The WAV has coding ${hex(coding, 4)} with ${bits} bits, which cannot be read. Save it as 16-bit PCM.`;
    throw new CtrkitError("unsupported", message);
  }
  // `arecord -f S24_LE` keeps 24 bits at the start of 4 bytes. A block too small for its samples is only a wrong field.
  const step = Math.max(width, Math.floor(blockSize / channelCount));
  const frameSize = step * channelCount;
  const sound = blankSound(rate, channelCount, Math.floor(data.length / frameSize));
  const view = viewOf(data);
  sound.channels.forEach((samples, channel) => {
    for (let i = 0; i < samples.length; i++) samples[i] = read(view, i * frameSize + channel * step);
  });
  return sound;
}

/** A sound as a WAV file of 16-bit PCM. */
export function encodeWav(sound: Sound): Bytes {
  const { rate, channels } = sound;
  const blockSize = 2 * channels.length;
  const size = frameCount(sound) * blockSize;
  const file = new Uint8Array(PlainHeader.size + size);
  PlainHeader.patch(file, {
    riff: { type: "RIFF", size: file.length - ChunkHeader.size },
    formatChunk: { type: "fmt ", size: Format.size },
    format: {
      coding: CODING.pcm,
      channelCount: channels.length,
      rate,
      byteRate: rate * blockSize,
      blockSize,
      bits: 16,
    },
    dataChunk: { type: "data", size },
  });
  const view = viewOf(file.subarray(PlainHeader.size));
  channels.forEach((samples, channel) =>
    samples.forEach((sample, i) => view.setInt16(i * blockSize + 2 * channel, sample, true)),
  );
  return file;
}
