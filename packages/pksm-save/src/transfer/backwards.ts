import { viewOf } from "@ctrkit/core";
import { lastAvailable } from "../data/available.ts";
import { defaultNickname } from "../data/species.ts";
import { MOVE_PLACES } from "../pokemon/fields.ts";
import { LANGUAGES } from "../pokemon/names.ts";
import { genderOf, infoOf } from "../pokemon/pid.ts";
import { LATER, writeBits } from "../pokemon/places.ts";
import type { Pokemon } from "../pokemon/pokemon.ts";
import { contestRibbons, CONTESTS, hasRibbon } from "../pokemon/ribbons.ts";
import { DS_ENCOUNTER_KIND } from "../save/pal-park.ts";
import {
  ARCEUS,
  CONTEST_RANKS_AT,
  copyMarks,
  copyNames,
  CUT,
  forgetMoves,
  FROM_GENERATION_5_ON,
  GENERATION_4_HMS,
  GENERATION_6_ENCOUNTER_KIND,
  NEW_FRIENDSHIP,
  rebuilt,
  relabelled,
  rememberTrade,
  updateAbility,
  type Journey,
  type Step,
} from "./carry.ts";

// No game can do this. PKSM can, and scripts rely on it for banks of mixed generations.

function tooNew({ save }: Journey): (move: number) => boolean {
  return (move) => move > lastAvailable(save.game, "move");
}

/** Earlier games derive more from the PID, so it is drawn again where it would tell another story. */
function keepTraits(pokemon: Pokemon, old: Pokemon, { random }: Journey): Pokemon {
  if (genderOf(pokemon.get("pid"), infoOf(pokemon).genderThreshold) !== old.get("gender")) {
    pokemon.set("gender", old.get("gender"), { random, cut: true });
  }
  for (const field of ["nature", "shiny"] as const) {
    if (pokemon.get(field) !== old.get(field)) pokemon.set(field, old.get(field), { random, cut: true });
  }
  return pokemon;
}

export const from7To6: Step = (old, journey) => {
  const pokemon = relabelled(old, "pk6");
  // Generation 7's marks and Hyper Training.
  pokemon.bytes.fill(0, 0x16, 0x18)[LATER.hyperTraining] = 0;
  copyMarks(pokemon, old);
  updateAbility(pokemon, old);
  rememberTrade(pokemon, journey);
  const relearn = viewOf(pokemon.bytes.subarray(LATER.relearnMoves));
  const kept = MOVE_PLACES.map((_, i) => relearn.getUint16(i * 2, true)).filter(
    (move) => move && !tooNew(journey)(move),
  );
  MOVE_PLACES.forEach((_, i) => relearn.setUint16(i * 2, kept[i] ?? 0, true));
  return forgetMoves(pokemon, tooNew(journey));
};

export const from6To5: Step = (old, journey) => {
  const pokemon = copyNames(rebuilt(old, "pk5", FROM_GENERATION_5_ON), old);
  pokemon.bytes[DS_ENCOUNTER_KIND] = old.bytes[GENERATION_6_ENCOUNTER_KIND]!;
  if (old.get("abilitySlot") === 2) pokemon.set("abilitySlot", 2).set("ability", old.get("ability"));
  return keepTraits(forgetMoves(pokemon, tooNew(journey)), old, journey).set("friendship", infoOf(pokemon).friendship);
};

export const from5To4: Step = (old, journey) => {
  const pokemon = copyNames(relabelled(old, "pk4"), old);
  // Generation 5's nature, and its flags for a hidden ability and for N's Pokémon.
  pokemon.bytes.fill(0, 0x41, 0x43);
  return keepTraits(forgetMoves(pokemon, tooNew(journey)), old, journey)
    .set("form", old.get("species") === ARCEUS ? 0 : old.get("form"))
    .set("ball", old.get("ball"))
    .set("item", 0)
    .set("friendship", NEW_FRIENDSHIP);
};

const GIFT_EGG = 253;

export const from4To3: Step = (old, journey) => {
  const pokemon = rebuilt(old, "pk3", ["ability", "item", "ball"]);
  const named = !old.get("egg") && (old.get("nicknamed") || old.get("language") !== LANGUAGES.english);
  copyNames(pokemon, old, named ? old.get("nickname") : defaultNickname("pk3", old.get("species")));
  CONTESTS.forEach((contest, i) => {
    const ranks = contestRibbons(3, contest).filter((ribbon) => hasRibbon(old, ribbon));
    writeBits(pokemon, [CONTEST_RANKS_AT, 3, i * 3], ranks.length);
  });
  if (pokemon.get("form") !== old.get("form")) pokemon.set("form", old.get("form"), CUT);
  forgetMoves(pokemon, (move) => GENERATION_4_HMS.includes(move));
  return keepTraits(pokemon, old, journey)
    .set("friendship", NEW_FRIENDSHIP)
    .set("metLevel", old.get("level"))
    .set("metLocation", GIFT_EGG);
};
