import { CtrkitError, layout, u32le, u8 } from "@ctrkit/core";
import { decodeOgg } from "./ogg.ts";
import { blankSound, toSample, type Sound } from "./sound.ts";

const Identification = layout("Vorbis header", 30, { channelCount: [11, u8], rate: [12, u32le] });
const HEADER_PACKETS = 3;
const WASM_PAGE = 0x10000;
const MOST_MEMORY = 256 * 2 ** 20;

/** What ogv's build of libvorbis exports. The names are a minifier's, so package.json pins the version. */
interface Exports {
  f: WebAssembly.Memory;
  g: () => void;
  h: () => void;
  i: (address: number, size: number) => number;
  j: (address: number, size: number) => number;
  l: (size: number) => number;
  m: (address: number) => void;
}

/** Takes the packets in order. */
type Decoder = (packet: Uint8Array, isHeader: boolean) => void;

function damaged(cause?: unknown): CtrkitError {
  return new CtrkitError("malformed", "The Vorbis sound is damaged. Save it again, or as a WAV.", { cause });
}

/** ogv's own loader needs `require` and prints to the console, so its five imports are given here instead. */
async function startDecoder(onSamples: (channels: Float32Array[]) => void): Promise<Decoder> {
  const growMemory = (size: number): boolean =>
    size >>> 0 <= MOST_MEMORY && memory.grow(Math.ceil((size - memory.buffer.byteLength) / WASM_PAGE)) > 0;
  const copy = (to: number, from: number, size: number): void =>
    void new Uint8Array(memory.buffer).copyWithin(to, from, from + size);
  const exit = (): never => {
    throw damaged();
  };
  const onAudio = (list: number, count: number, frames: number): void => {
    const addresses = frames === 0 ? [] : [...new Uint32Array(memory.buffer, list, count)];
    onSamples(addresses.map((address) => new Float32Array(memory.buffer, address, frames)));
  };
  const onFormat = (): void => {};

  const { wasm } = await import("./vorbis.lazy.ts");
  const imports = { a: { a: growMemory, b: copy, c: exit, d: onAudio, e: onFormat } };
  const exports = (await WebAssembly.instantiate(wasm, imports)).instance.exports as unknown as Exports;
  const { f: memory, g: construct, h: init, i: takeHeader, j: takeAudio, l: malloc, m: free } = exports;
  construct();
  init();
  return (packet, isHeader) => {
    const address = malloc(packet.length);
    if (address === 0) throw damaged();
    new Uint8Array(memory.buffer).set(packet, address);
    const taken = (isHeader ? takeHeader : takeAudio)(address, packet.length);
    free(address);
    // An audio packet may well give no samples: the first never does.
    if (isHeader && taken === 0) throw damaged();
  };
}

export async function decodeVorbis(file: Uint8Array): Promise<Sound> {
  const { packets, granule } = decodeOgg(file, "\x01vorbis");
  if (packets.length === 0) {
    const found = decodeOgg(file, "OpusHead").packets.length > 0 ? "Opus, not Vorbis" : "no Vorbis sound";
    throw new CtrkitError("unsupported", `This Ogg file holds ${found}. Save it as Ogg Vorbis, or as a WAV.`);
  }
  if (packets.length < HEADER_PACKETS) throw damaged();
  const { rate, channelCount } = Identification.decode(packets[0]!);
  const { channels } = blankSound(rate, channelCount, granule);

  let filled = 0;
  const decode = await startDecoder((decoded) => {
    const frames = Math.min(decoded[0]?.length ?? 0, granule - filled);
    decoded.forEach((levels, channel) => {
      for (let i = 0; i < frames; i++) channels[channel]![filled + i] = toSample(levels[i]! * 0x8000);
    });
    filled += frames;
  });
  try {
    for (const [i, packet] of packets.entries()) {
      if (i >= HEADER_PACKETS && filled === granule) break;
      decode(packet, i < HEADER_PACKETS);
    }
  } catch (error) {
    throw error instanceof CtrkitError ? error : damaged(error);
  }
  if (filled === 0 && granule > 0) throw damaged();
  // A part cut out of a longer stream keeps counting from where it stood.
  return { rate, channels: inWavOrder(channels).map((samples) => samples.subarray(0, filled)) };
}

/** In surround sound, Vorbis puts the centre between left and right. */
function inWavOrder(channels: readonly Int16Array[]): readonly Int16Array[] {
  const [left, centre, right, ...others] = channels;
  return right && channels.length !== 4 ? [left!, right, centre!, ...others] : channels;
}
