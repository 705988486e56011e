import {
  BANNER_PIXELS,
  decodeBanner,
  decodeCwav,
  encodeBanner,
  encodeCwav,
  encodeFlatModel,
  fitBannerSound,
  LARGEST_BANNER,
  readModel,
} from "@ctrkit/banner";
import { hasMagic, readAll, within, type Bytes, type Source } from "@ctrkit/core";
import { warningsWithin } from "@ctrkit/core/utils";
import { blankSound, readPicture, readSound, type Picture } from "@ctrkit/media";
import type { WarningOptions } from "../title.ts";
import { bannerFrom } from "./draw.ts";
import type { PackInputs } from "./inputs.ts";

const SILENCE = { rate: 44_100, frames: 11_025 };

/** A finished sound that a console plays is kept as it is. */
function fittedCwav(cwav: Bytes, { name }: Source, options: WarningOptions): Promise<Bytes> {
  return within(name, () => {
    const sound = decodeCwav(cwav);
    const fitted = fitBannerSound(sound, { onWarning: warningsWithin(name, options.onWarning) });
    return fitted === sound ? cwav : encodeCwav(fitted);
  });
}

export async function soundOf(audio: Source | undefined, options: WarningOptions): Promise<Bytes> {
  if (!audio) return encodeCwav(blankSound(SILENCE.rate, 2, SILENCE.frames));
  if (await hasMagic(audio, "CWAV")) return fittedCwav(await readAll(audio, LARGEST_BANNER), audio, options);
  const onWarning = warningsWithin(audio.name, options.onWarning);
  return encodeCwav(fitBannerSound(await readSound(audio, options), { onWarning }));
}

async function modelOf(banner: Source | undefined, icon: Picture, options: WarningOptions): Promise<Bytes> {
  if (!banner) return encodeFlatModel(bannerFrom(icon));
  if (await hasMagic(banner, "CGFX")) return readModel(banner);
  return encodeFlatModel(await readPicture(banner, { ...options, fit: BANNER_PIXELS }));
}

/** The banner of a packed title. A finished one is kept as it is, unless its sound has to change. */
export async function packBanner(
  { banner, audio, keepBanner }: PackInputs,
  icon: Picture,
  options: WarningOptions,
): Promise<Bytes> {
  if (banner && keepBanner) return readAll(banner, LARGEST_BANNER);
  if (!banner || !(await hasMagic(banner, "CBMD"))) {
    const common = await modelOf(banner, icon, options);
    return encodeBanner({ models: { common }, sound: await soundOf(audio, options) });
  }
  const finished = await readAll(banner, LARGEST_BANNER);
  const { models, sound: own } = await within(banner.name, () => decodeBanner(finished));
  const sound = await (own && !audio ? fittedCwav(own, banner, options) : soundOf(audio, options));
  return sound === own ? finished : encodeBanner({ models, sound });
}
