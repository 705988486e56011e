import {
  alignUp,
  array,
  checkRange,
  CtrkitError,
  flag,
  layout,
  magic,
  named,
  u16le,
  u32le,
  u8,
  viewOf,
  type Bytes,
  type Field,
} from "@ctrkit/core";
import { blankSound, frameCount, imaDecoder, type Sound } from "@ctrkit/media";
import type { SoundFormat } from "./sound.ts";

const REFERENCE = { samples: 0x1f00, info: 0x7000, data: 0x7001, channel: 0x7100 };
const NO_REFERENCE = { type: 0, offset: 0xffffffff };
const BYTE_ORDER_MARK = 0xfeff;
const VERSION = 0x02010000;
const ALIGNMENT = 0x20;
const BLOCK_HEADER_SIZE = 8;

const s16le: Field<number> = {
  size: 2,
  get: (view, offset) => view.getInt16(offset, true),
  set: (view, offset, value) => view.setInt16(offset, value, true),
};
const Reference = layout("CWAV reference", 8, { type: [0, u16le], offset: [4, u32le] });
const Block = layout("CWAV block", 12, { type: [0, u16le], offset: [4, u32le], size: [8, u32le] });

// prettier-ignore
const Header = layout("CWAV header", 0x40, {
  magic:      [0x00, magic("CWAV")],
  byteOrder:  [0x04, u16le],
  headerSize: [0x06, u16le],
  version:    [0x08, u32le],
  fileSize:   [0x0c, u32le],
  blockCount: [0x10, u16le],
  info:       [0x14, Block],
  data:       [0x20, Block],
});

// prettier-ignore
const Info = layout("CWAV's INFO block", 0x20, {
  magic:        [0x00, magic("INFO")],
  size:         [0x04, u32le],
  coding:       [0x08, named(u8, { pcm8: 0, pcm16: 1, dspAdpcm: 2, imaAdpcm: 3 })],
  loops:        [0x09, flag(0)],
  rate:         [0x0c, u32le],
  loopStart:    [0x10, u32le],
  frames:       [0x14, u32le],
  channelCount: [0x1c, u32le],
});
const Channel = layout("CWAV channel", 0x14, { samples: [0, Reference], adpcm: [8, Reference] });
const DataStart = layout("CWAV's DATA block", ALIGNMENT, { magic: [0, magic("DATA")], size: [4, u32le] });
const DspState = layout("DSP ADPCM state", 0x26, { weights: [0, array(s16le, 16)], history: [0x22, array(s16le, 2)] });
const ImaState = layout("IMA ADPCM state", 4, { sample: [0, s16le], stepIndex: [2, u8] });

interface Coding {
  /** The bytes that one channel takes. */
  size(frames: number): number;
  /** Starts on one channel. The result is called for each frame in turn. */
  reader(samples: DataView, state: Uint8Array): (frame: number) => number;
}

const CODINGS: Partial<Record<string, Coding>> = {
  pcm8: { size: (frames) => frames, reader: (samples) => (frame) => samples.getInt8(frame) << 8 },
  pcm16: { size: (frames) => 2 * frames, reader: (samples) => (frame) => samples.getInt16(2 * frame, true) },
  imaAdpcm: {
    size: (frames) => Math.ceil(frames / 2),
    reader(samples, state) {
      const { sample, stepIndex } = ImaState.decode(state);
      const next = imaDecoder(sample, stepIndex);
      return (frame) => next((samples.getUint8(frame >> 1) >> (4 * (frame & 1))) & 15);
    },
  },
  // Groups of 8 bytes: one that picks two weights and a scale, and 14 samples of 4 bits.
  dspAdpcm: {
    size: (frames) => Math.ceil(frames / 14) + Math.ceil(frames / 2),
    reader(samples, state) {
      const { weights, history } = DspState.decode(state);
      let [last = 0, beforeLast = 0] = history;
      return (frame) => {
        const group = 8 * Math.floor(frame / 14);
        const place = frame % 14;
        const pair = 2 * ((samples.getUint8(group) >> 4) & 7);
        const scale = samples.getUint8(group) & 15;
        const nibble = (samples.getInt8(group + 1 + (place >> 1)) << (place & 1 ? 28 : 24)) >> 28;
        const predicted = Math.round((weights[pair]! * last + weights[pair + 1]! * beforeLast) / 2048);
        beforeLast = last;
        return (last = Math.max(-0x8000, Math.min(0x7fff, predicted + (nibble << scale))));
      };
    },
  },
};

/** Where a CWAV repeats, in frames. */
export interface CwavLoop {
  readonly loops?: boolean;
  /** Where it goes back to. The default is 0. */
  readonly start?: number;
  /** Where it goes back from, or else stops. The default is the end of the sound. */
  readonly end?: number;
}

/** A sound as a CWAV of 16-bit PCM, byte for byte as bannertool makes it. */
export function encodeCwav(sound: Sound, { loops, start = 0, end }: CwavLoop = {}): Bytes {
  const frames = frameCount(sound);
  const channelCount = sound.channels.length;
  const tableAt = Header.size + Info.size;
  const channelsAt = tableAt + channelCount * Reference.size;
  const dataAt = alignUp(channelsAt + channelCount * Channel.size, ALIGNMENT);
  const file = new Uint8Array(dataAt + DataStart.size + 2 * frames * channelCount);
  const info = { type: REFERENCE.info, offset: Header.size, size: dataAt - Header.size };
  const data = { type: REFERENCE.data, offset: dataAt, size: file.length - dataAt };

  const constants = { byteOrder: BYTE_ORDER_MARK, headerSize: Header.size, version: VERSION, blockCount: 2 };
  Header.patch(file, { ...constants, fileSize: file.length, info, data });
  const playback = { rate: sound.rate, loops, loopStart: start, frames: end ?? frames };
  Info.patch(file, { size: info.size, coding: "pcm16", ...playback, channelCount }, info.offset);
  DataStart.patch(file, { size: data.size }, dataAt);
  const view = viewOf(file);
  sound.channels.forEach((samples, i) => {
    const channelAt = channelsAt + i * Channel.size;
    const samplesAt = dataAt + DataStart.size + 2 * frames * i;
    const fromCount = channelAt - info.offset - Info.offsetOf("channelCount");
    Reference.patch(file, { type: REFERENCE.channel, offset: fromCount }, tableAt + i * Reference.size);
    const place = { type: REFERENCE.samples, offset: samplesAt - dataAt - BLOCK_HEADER_SIZE };
    Channel.patch(file, { samples: place, adpcm: NO_REFERENCE }, channelAt);
    samples.forEach((sample, frame) => view.setInt16(samplesAt + 2 * frame, sample, true));
  });
  return file;
}

export function cwavFormat(file: Uint8Array): SoundFormat {
  return Info.decode(file, Header.decode(file).info.offset);
}

/** The sound in a CWAV of 8-bit or 16-bit PCM, DSP ADPCM or IMA ADPCM, up to the end of its loop. */
export function decodeCwav(file: Uint8Array): Sound {
  const { info, data } = Header.decode(file);
  const { coding: name, rate, frames, channelCount } = Info.decode(file, info.offset);
  const coding = CODINGS[name];
  if (!coding) throw new CtrkitError("malformed", `The CWAV has the unknown coding ${name}. Make it again.`);
  const size = coding.size(frames);
  checkRange({ size: file.length }, data.offset, size * channelCount, "The CWAV's sound");

  const sound = blankSound(rate, channelCount, frames);
  const countAt = info.offset + Info.offsetOf("channelCount");
  sound.channels.forEach((out, i) => {
    const channelAt = countAt + Reference.decode(file, info.offset + Info.size + i * Reference.size).offset;
    const { samples, adpcm } = Channel.decode(file, channelAt);
    const samplesAt = data.offset + BLOCK_HEADER_SIZE + samples.offset;
    checkRange({ size: file.length }, samplesAt, size, "The CWAV's channel");
    const read = coding.reader(viewOf(file.subarray(samplesAt)), file.subarray(channelAt + adpcm.offset));
    for (let frame = 0; frame < frames; frame++) out[frame] = read(frame);
  });
  return sound;
}
