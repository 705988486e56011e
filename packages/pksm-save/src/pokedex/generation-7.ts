import { lastAvailable } from "../data/available.ts";
import { formCount } from "../data/forms.ts";
import type { Game } from "../data/games.ts";
import { hasFlag, hasFlagInAny, setFlag, setLanguageFlag, setSpindaSpots, SPINDA, type Entry } from "./entry.ts";

// Four tables of what was seen (male, female, shiny male, shiny female), then four of what is shown. In each, the
// flags of the species are followed by those of their further forms.
const SPINDA_SEEN = 0x84;
const CAUGHT = 0x88;
const SEEN = 0xf0;
const TABLE_SIZE = 0x8c;
const SHOWN = SEEN + 4 * TABLE_SIZE;
const LANGUAGES = SHOWN + 4 * TABLE_SIZE;
const SPINDA_SPOTS = 0x8e8;

/** Where the Pokédex has room for fewer forms than the game has. */
const FEWER_FORMS: Partial<Record<Game, Readonly<Record<number, number>>>> = {
  SM: { 664: 1, 665: 1 },
  LGPE: { 133: 1 },
};
/** Totem Pokémon and other forms without an entry of their own, as `species-form`, and the form that stands for them. */
// prettier-ignore
const LISTED_AS: Readonly<Record<string, number>> = {
  "20-2": 1, "25-8": 0, "105-2": 1, "718-2": 1, "718-3": 0, "735-1": 0, "738-1": 0, "743-1": 0, "744-1": 0,
  "752-1": 0, "754-1": 0, "758-1": 0, "777-1": 0, "778-2": 0, "778-3": 1, "784-1": 0,
};

function listedForms(game: Game, species: number): number {
  if (game === "LGPE" && species > 151) return 1;
  return FEWER_FORMS[game]?.[species] ?? formCount(game, species);
}

function flagOf(game: Game, species: number, form: number): number {
  if (form === 0 || form >= listedForms(game, species)) return species - 1;
  let flag = lastAvailable(game, "species") + form - 1;
  for (let earlier = 1; earlier < species; earlier++) flag += listedForms(game, earlier) - 1;
  return flag;
}

export function registerInGeneration7(dex: Uint8Array, game: Game, entry: Entry): void {
  const { species } = entry;
  const look = entry.female + 2 * entry.shiny;
  if (species === SPINDA && !hasFlag(dex, SPINDA_SEEN, look)) {
    setFlag(dex, SPINDA_SEEN, look);
    setSpindaSpots(dex, SPINDA_SPOTS + look * 4, entry);
  }
  setFlag(dex, CAUGHT, species - 1);
  const flag = flagOf(game, species, LISTED_AS[`${species}-${entry.form}`] ?? entry.form);
  setFlag(dex, SEEN + look * TABLE_SIZE, flag);
  const flags = Array.from({ length: listedForms(game, species) }, (_, form) => flagOf(game, species, form));
  if (!flags.some((each) => hasFlagInAny(dex, SHOWN, TABLE_SIZE, 4, each)))
    setFlag(dex, SHOWN + look * TABLE_SIZE, flag);
  setLanguageFlag(dex, LANGUAGES, 9, entry);
}
