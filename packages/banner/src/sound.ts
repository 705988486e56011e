import type { Warning, WarningOptions } from "@ctrkit/core";
import { frameCount, resample, toStereo, type Sound } from "@ctrkit/media";

const LONGEST_SECONDS = 3;
/** No limit is documented. This is the highest rate that published banners use. */
const HIGHEST_RATE = 48_000;
/** A cut in the middle of a wave would click. */
const FADE_SECONDS = 0.05;

export interface SoundFormat {
  readonly rate: number;
  readonly frames: number;
  readonly channelCount: number;
}

/** What is wrong with each of the two things that a console minds. */
function faultsOf({ rate, frames, channelCount }: SoundFormat): { channels?: string; length?: string } {
  return {
    ...(channelCount !== 2 && { channels: channelCount === 1 ? "is mono" : `has ${channelCount} channels` }),
    ...(frames > LONGEST_SECONDS * rate && { length: `lasts ${Math.ceil((frames * 100) / rate) / 100} s` }),
  };
}

/** Why a console would beep instead of playing a sound. Empty if it would play it. */
export function soundWarnings(format: SoundFormat): Warning[] {
  const faults = Object.values(faultsOf(format)).join(" and ");
  if (!faults) return [];
  const rule = `A console plays only stereo of at most ${LONGEST_SECONDS} s; otherwise it beeps, or shows no banner.`;
  const fields = { channels: format.channelCount, seconds: format.frames / format.rate };
  return [{ code: "banner-beeps", message: `The banner's sound ${faults}. ${rule}`, remedy: "fit-sound", fields }];
}

function fadedOut({ rate, channels }: Sound): Sound {
  const frames = LONGEST_SECONDS * rate;
  const fade = FADE_SECONDS * rate;
  const cut = (samples: Int16Array): Int16Array =>
    samples.subarray(0, frames).map((sample, i) => sample * Math.min(1, (frames - 1 - i) / fade));
  return { rate, channels: channels.map(cut) };
}

/**
 * Makes a sound fit for a banner: stereo, at most 3 s long, and at most 48,000 Hz. Each change is a warning, and a sound
 * that needs none is returned itself.
 */
export function fitBannerSound(sound: Sound, { onWarning }: WarningOptions = {}): Sound {
  const frames = frameCount(sound);
  const { length, channels } = faultsOf({ rate: sound.rate, frames, channelCount: sound.channels.length });
  if (length) {
    const message = `The sound ${length}, and was shortened to the ${LONGEST_SECONDS} s that a banner can play.`;
    onWarning?.({ code: "sound-shortened", message, fields: { seconds: frames / sound.rate } });
    sound = fadedOut(sound);
  }
  if (channels) {
    const message = `The sound ${channels}, and was made stereo, as a banner needs.`;
    onWarning?.({ code: "sound-made-stereo", message, fields: { channels: sound.channels.length } });
    sound = toStereo(sound);
  }
  if (sound.rate > HIGHEST_RATE) {
    const message = `The sound has ${sound.rate} Hz, and was resampled to ${HIGHEST_RATE} Hz.`;
    onWarning?.({ code: "sound-resampled", message, fields: { rate: sound.rate } });
    sound = resample(sound, HIGHEST_RATE);
  }
  return sound;
}
