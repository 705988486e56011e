import { oneOf, usageError, type Flag } from "@ctrkit/cli";
import { hasMagic } from "@ctrkit/core";
import { readPicture } from "@ctrkit/media";
import {
  ICON_FLAGS,
  ICON_LANGUAGES,
  ICON_PIXELS,
  ICON_REGIONS,
  iconWarnings,
  makeIcon,
  type IconLanguage,
  type IconSettings,
  type IconTitle,
  type RatingBody,
} from "@ctrkit/smdh";
import { defineTool, numberFlag, required, warn } from "./command.ts";

type Spellings = readonly [letters: string, word: string];

// prettier-ignore
const LANGUAGES: Record<IconLanguage, Spellings> = {
  ja: ["j", "japanese"], en: ["e", "english"], fr: ["f", "french"], de: ["g", "german"], it: ["i", "italian"],
  es: ["s", "spanish"], "zh-Hans": ["sc", "simplifiedchinese"], ko: ["k", "korean"], nl: ["d", "dutch"],
  pt: ["p", "portuguese"], ru: ["r", "russian"], "zh-Hant": ["tc", "traditionalchinese"],
};

const TEXTS = [
  { field: "name", letter: "s", word: "shorttitle", help: "The title, of at most 64 characters." },
  { field: "description", letter: "l", word: "longtitle", help: "The description, of at most 128." },
  { field: "publisher", letter: "p", word: "publisher", help: "The author, of at most 64." },
] as const;

/** bannertool's help says -cr where it reads -cor. */
// prettier-ignore
const RATINGS: Record<RatingBody, string[]> = {
  cero: ["-cer"], esrb: ["-er"], usk: ["-ur"], pegiGen: ["-pgr"], pegiPtr: ["-ppr"], pegiBbfc: ["-pbr"],
  cob: ["-cor", "-cr"], grb: ["-gr"], cgsrr: ["-cgr"],
};

/** A flag for a list of the names of some bits, in lower case. */
function bitsFlag(names: string[], bits: Record<string, number>, byDefault: string): Flag<number> {
  const choices = new Map(Object.entries(bits).map(([name, bit]) => [name.toLowerCase(), bit]));
  const choose = oneOf([...choices.keys()]);
  return {
    names,
    value: "LIST",
    help: `Any of ${[...choices.keys()].join(", ")}, with commas. The default is ${byDefault}.`,
    parse: (list) => (list.match(/[^,\s]+/g) ?? []).reduce((all, name) => all | choices.get(choose(name))!, 0),
  };
}

function frame(word: string): number {
  const value = parseFloat(word) || 0;
  if (value !== Number(word)) warn({ message: `-obf takes a number, so "${word}" counts as ${value}.` });
  return value;
}

function textFlags(language?: IconLanguage): [string, Flag][] {
  const [letters, prefix] = language ? LANGUAGES[language] : ["", ""];
  return TEXTS.map(({ field, letter, word, help }) => {
    const names = [`-${letters}${letter}`, `--${prefix}${word}`];
    const row = language ? { help: `-${letter} for ${language}.`, group: "For one language" } : { help };
    return [`${field} ${language}`, { names, value: "TEXT", ...row }];
  });
}

const SETTINGS = {
  regions: bitsFlag(["-r", "--regions"], ICON_REGIONS, "regionfree"),
  flags: bitsFlag(["-f", "--flags"], ICON_FLAGS, "visible,allow3d,recordusage"),
  matchMakerId: numberFlag(["-mmid", "--matchmakerid"], 32, "The id for online play."),
  matchMakerBitId: numberFlag(["-mmbid", "--matchmakerbitid"], 64, "The second id for online play."),
  eulaVersion: numberFlag(["-ev", "--eulaversion"], 16, "The EULA version that the user must have accepted."),
  bannerFrame: { names: ["-obf", "--optimalbannerframe"], value: "N", parse: frame, help: "The banner's best frame." },
  streetPassId: numberFlag(["-spid", "--streetpassid"], 32, "The id for StreetPass."),
} satisfies Record<Exclude<keyof IconSettings, "ratings">, Flag>;

const FLAGS: Record<string, Flag> = {
  icon: { names: ["-i", "--icon"], value: "FILE", help: "A PNG or JPEG of 48 by 48 pixels. Another size is fitted." },
  ...Object.fromEntries(textFlags()),
  ...SETTINGS,
  ...Object.fromEntries(
    Object.entries(RATINGS).map(([body, names]) => {
      const flag = numberFlag([...names, `--${body.toLowerCase()}`], 8, `The ${body.toUpperCase()} rating.`);
      return [body, { ...flag, group: "Ratings: 128 plus the age, or 160 for any age" }];
    }),
  ),
  ...Object.fromEntries(ICON_LANGUAGES.flatMap(textFlags)),
};

export const makesmdh = defineTool({
  name: "makesmdh",
  summary: "Make an icon (SMDH): the picture, names and settings that the HOME Menu shows.",
  usage: "-s TITLE -l DESCRIPTION -p AUTHOR -i PICTURE -o OUT",
  flags: FLAGS,
  done: "Created SMDH",
  isOwnKind: (old) => hasMagic(old, "SMDH"),
  async make(flags: Record<string, unknown>, inputs) {
    const valuesOf = (table: object): object => Object.fromEntries(Object.keys(table).map((key) => [key, flags[key]]));
    const titleIn = (language?: IconLanguage): Partial<IconTitle> =>
      Object.fromEntries(TEXTS.map(({ field }) => [field, flags[`${field} ${language}`]]));
    for (const { field, letter, word } of TEXTS) {
      if ([undefined, ...ICON_LANGUAGES].some((language) => titleIn(language)[field])) continue;
      throw usageError(`-${letter} TEXT is missing, which is --${word} in full.`);
    }
    const source = await inputs.open(required(flags.icon as string | undefined, "-i PICTURE"));
    const icon = makeIcon(
      {
        title: titleIn(),
        titles: Object.fromEntries(ICON_LANGUAGES.map((language) => [language, titleIn(language)])),
        picture: await readPicture(source, { fit: { width: ICON_PIXELS, height: ICON_PIXELS }, onWarning: warn }),
        settings: { ...valuesOf(SETTINGS), ratings: valuesOf(RATINGS) },
      },
      { onWarning: warn },
    );
    iconWarnings(icon).forEach(warn);
    return icon;
  },
});
