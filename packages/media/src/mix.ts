import { blankSound, frameCount, toSample, type Sound } from "./sound.ts";

/** The waves of the resampling filter on each side of a sample. */
const LOBES = 16;

/** A sound with two channels. Mono is doubled; channels past left and right are mixed into both, at half their level. */
export function toStereo(sound: Sound): Sound {
  frameCount(sound);
  const [left, right = left, ...others] = sound.channels as [Int16Array, ...Int16Array[]];
  const mix = (side: Int16Array): Int16Array =>
    side.map((own, i) => toSample(others.reduce((sum, other) => sum + other[i]! / 2, own) / (1 + others.length / 2)));
  return { rate: sound.rate, channels: others.length === 0 ? [left, right] : [mix(left), mix(right)] };
}

function sinc(x: number): number {
  return x === 0 ? 1 : Math.sin(Math.PI * x) / (Math.PI * x);
}

/** A sound at another rate, through a Lanczos filter that takes out the tones which that rate cannot hold. */
export function resample(sound: Sound, rate: number): Sound {
  const frames = frameCount(sound);
  const step = sound.rate / rate;
  const stretch = Math.max(1, step);
  const result = blankSound(rate, sound.channels.length, Math.floor((frames * rate) / sound.rate));
  const sums = new Float64Array(sound.channels.length);
  for (let frame = 0; frame < result.channels[0]!.length; frame++) {
    const centre = frame * step;
    const last = Math.min(frames - 1, centre + LOBES * stretch);
    sums.fill(0);
    for (let i = Math.max(0, Math.ceil(centre - LOBES * stretch)); i <= last; i++) {
      const distance = (i - centre) / stretch;
      const weight = (sinc(distance) * sinc(distance / LOBES)) / stretch;
      for (let channel = 0; channel < sums.length; channel++) sums[channel]! += sound.channels[channel]![i]! * weight;
    }
    result.channels.forEach((samples, channel) => (samples[frame] = toSample(sums[channel]!)));
  }
  return result;
}
