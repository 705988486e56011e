import { CtrkitError } from "@ctrkit/core";
import { checkArgument } from "@ctrkit/core/utils";

export interface Sound {
  /** Frames a second. */
  readonly rate: number;
  /** The 16-bit samples of each channel, left first. All have the same length. */
  readonly channels: readonly Int16Array[];
}

const MOST_CHANNELS = 32;
const HIGHEST_RATE = 768_000;
/** Over all channels: 11 minutes of stereo at 48,000 Hz. */
const MOST_SAMPLES = 2 ** 26;

/** Silence to fill in. Numbers from a file are safe to pass. */
export function blankSound(rate: number, channelCount: number, frames: number): Sound {
  if (channelCount < 1 || channelCount > MOST_CHANNELS || rate < 1 || rate > HIGHEST_RATE) {
    const limits = `1 to ${MOST_CHANNELS} channels at up to ${HIGHEST_RATE} Hz`;
    throw new CtrkitError("malformed", `The sound has ${channelCount} channels at ${rate} Hz. Save it with ${limits}.`);
  }
  if (frames * channelCount > MOST_SAMPLES) {
    const [seconds, most] = [frames, MOST_SAMPLES / channelCount].map((length) => Math.floor(length / rate));
    throw new CtrkitError("limit", `The sound lasts ${seconds} s; the most is ${most} s. Save a shorter part of it.`);
  }
  return { rate, channels: Array.from({ length: channelCount }, () => new Int16Array(frames)) };
}

/** The samples in each channel of a sound. Throws if there is no channel, or if they differ in length. */
export function frameCount(sound: Sound): number {
  checkArgument(sound, "object", "sound");
  const { channels } = sound;
  checkArgument(channels, "list", "sound.channels");
  const frames = channels[0]?.length;
  if (frames !== undefined && channels.every(({ length }) => length === frames)) return frames;
  throw new CtrkitError("invalid-input", "A sound needs one or more channels, all of the same length.");
}

/** The nearest 16-bit sample. */
export function toSample(level: number): number {
  return Math.max(-0x8000, Math.min(0x7fff, Math.round(level)));
}
