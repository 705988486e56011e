import {
  BANNER_PIXELS,
  BANNER_SLOTS,
  bannerWarnings,
  encodeBanner,
  encodeCwav,
  encodeFlatModel,
  type BannerSlot,
} from "@ctrkit/banner";
import { usageError } from "@ctrkit/cli";
import { bytesSource, hasMagic } from "@ctrkit/core";
import { warningsWithin } from "@ctrkit/core/utils";
import { readPicture, readSound, toStereo } from "@ctrkit/media";
import { defineTool, required, warn, type Inputs } from "./command.ts";

// prettier-ignore
const SLOTS: Partial<Record<BannerSlot, readonly [letters: string, word: string]>> = {
  common: ["", ""], "eur-en": ["ee", "eurenglish"], "eur-fr": ["ef", "eurfrench"], "eur-de": ["eg", "eurgerman"],
  "eur-it": ["ei", "euritalian"], "eur-es": ["es", "eurspanish"], "eur-nl": ["ed", "eurdutch"],
  "eur-pt": ["ep", "eurportuguese"], "eur-ru": ["er", "eurrussian"], "jpn-ja": ["jj", "jpnjapanese"],
  "usa-en": ["ue", "usaenglish"], "usa-fr": ["uf", "usafrench"], "usa-es": ["us", "usaspanish"],
  "usa-pt": ["up", "usaportuguese"],
};

const MODEL_KINDS = [
  { letter: "i", word: "image", help: "A PNG or JPEG of 256 by 128 pixels. Another size is fitted." },
  { letter: "ci", word: "cgfximage", help: "A finished CGFX, which wins over -i." },
];

const FLAGS: Record<string, { names: string[]; value: string; help: string }> = {
  ...Object.fromEntries(
    Object.entries(SLOTS).flatMap(([slot, [letters, language]]) =>
      MODEL_KINDS.map(({ letter, word, help }) => {
        const names = [`-${letters}${letter}`, `--${language}${word}`];
        const row = slot === "common" ? { help } : { help: `-${letter} for ${slot}.`, group: "For one language" };
        return [`${word} ${slot}`, { names, value: "FILE", ...row }];
      }),
    ),
  ),
  audio: { names: ["-a", "--audio"], value: "FILE", help: "A WAV or Ogg Vorbis sound, in stereo and of at most 3 s." },
  cwav: { names: ["-ca", "--cwavaudio"], value: "FILE", help: "A finished CWAV, which wins over -a." },
};

async function finishedModel(path: string, inputs: Inputs): Promise<Uint8Array> {
  const model = await inputs.read(path);
  if (!(await hasMagic(bytesSource(model), "CGFX"))) {
    warn({ message: `${path}: This is no CGFX, so a console cannot show it. Name a picture with -i.` });
  }
  return model;
}

/** Doubling a channel loses nothing, so it is done. Whether to cut or mix a sound is left to its maker. */
async function convertedSound(path: string, inputs: Inputs): Promise<Uint8Array> {
  const sound = await readSound(await inputs.open(path), { onWarning: warn });
  if (sound.channels.length > 1) return encodeCwav(sound);
  warn({ message: `${path}: The sound is mono, and was made stereo, as a banner needs.` });
  return encodeCwav(toStereo(sound));
}

export const makebanner = defineTool({
  name: "makebanner",
  summary: "Make a banner (CBMD): the picture or model, and the sound, of the HOME Menu's top screen.",
  usage: "-i PICTURE -a SOUND -o OUT",
  details: "A mono sound is made stereo. One that is too long or has more channels is kept, with a warning.",
  flags: FLAGS,
  done: "Created banner",
  isOwnKind: (old) => hasMagic(old, "CBMD"),
  async make(flags, inputs) {
    const soundPath = required(flags.cwav || flags.audio, "-a SOUND or -ca CWAV");
    const models: Partial<Record<BannerSlot, Uint8Array>> = {};
    for (const slot of BANNER_SLOTS) {
      const [image, cgfx] = MODEL_KINDS.map(({ word }) => flags[`${word} ${slot}`]);
      if (cgfx) models[slot] = await finishedModel(cgfx, inputs);
      else if (image) {
        const picture = await readPicture(await inputs.open(image), { fit: BANNER_PIXELS, onWarning: warn });
        models[slot] = encodeFlatModel(picture);
      }
    }
    if (Object.keys(models).length === 0) throw usageError("-i PICTURE or -ci CGFX is missing.");
    const sound = await (flags.cwav ? inputs.read(soundPath) : convertedSound(soundPath, inputs));
    const banner = encodeBanner({ models, sound });
    for (const warning of bannerWarnings(banner)) {
      warningsWithin(warning.code === "banner-model-too-large" ? undefined : soundPath, warn)(warning);
    }
    return banner;
  },
});
