import type { Game } from "./games.ts";
import { formCount } from "./forms.ts";

const TYPES =
  "Default, Fighting, Flying, Poison, Ground, Rock, Bug, Ghost, Steel, Fire, Water, Grass, Electric, Psychic, Ice, " +
  "Dragon, Dark, Fairy";
const PATTERNS =
  "Icy Snow, Polar, Tundra, Continental, Garden, Elegant, Meadow, Modern, Marine, Archipelago, High Plains, Sandstorm, " +
  "River, Monsoon, Savanna, Sun, Ocean, Jungle, Fancy, Poke Ball";
const CORES = ["Red", "Orange", "Yellow", "Green", "Blue", "Indigo", "Violet"];
const COSTUMES = "Default, Rock Star, Belle, Pop Star, Ph.D, Libre, Cosplay";

/** Species and the names of their forms, as PKSM spells them. Any other second form is a Mega Evolution. */
// prettier-ignore
const NAMES: readonly (readonly [species: readonly number[], names: string])[] = [
  [[6, 150], "Default, Mega X, Mega Y"],
  [[19, 20, 26, 27, 28, 37, 38, 50, 51, 52, 53, 74, 75, 76, 88, 89, 103, 105], "Default, Alolan, Totem"],
  [[25], "Default, Original, Hoenn, Sinnoh, Unova, Kalos, Alola, Partner, Default"],
  [[133], "Default, Default"], [[172], "Default, Spiky-Eared"], [[201], [..."ABCDEFGHIJKLMNOPQRSTUVWXYZ!?"].join(", ")],
  [[351], "Default, Sunny, Rainy, Snowy"], [[382, 383], "Default, Primal"], [[386], "Normal, Attack, Defense, Speed"],
  [[412, 413, 414], "Plant, Sandy, Trash"], [[421], "Overcast, Sunshine"], [[422, 423], "West Sea, East Sea"],
  [[479], "Default, Heat, Wash, Fridge, Fan, Mow"], [[487], "Altered, Origin"], [[492], "Land, Sky"], [[493, 773], TYPES],
  [[550], "Red-Striped, Blue-Striped"], [[555], "Default, Zen"], [[585, 586], "Spring, Summer, Autumn, Winter"],
  [[641, 642, 645], "Incarnate, Therian"], [[646], "Default, White, Black"], [[647], "Ordinary, Resolute"],
  [[648], "Aria, Pirouette"], [[649], "Default, Water, Electric, Fire, Ice"], [[658], "Default, Battle Bond, Ash"],
  [[664, 665, 666], PATTERNS], [[669, 670, 671], "Red, Yellow, Orange, Blue, White, Eternal Flower"],
  [[676], "Natural, Heart, Star, Diamond, Debutante, Matron, Dandy, La Reine, Kabuki, Pharaoh"],
  [[678], "Default, Female"], [[681], "Shield, Blade"], [[710, 711], "Average, Small, Large, Super"],
  [[716], "Default, Active"], [[718], "50%, 10%, 10%-PC, 50%-PC, 100%"], [[720], "Confined, Unbound"],
  [[735, 738, 743, 752, 754, 758, 777, 784], "Default, Totem"], [[741], "Baile, Pom-Pom, Pa'u, Sensu"],
  [[744], "Default, Dusk"], [[745], "Midday, Midnight, Dusk"], [[746], "Solo, School"],
  [[774], [...CORES.map((core) => `Covered ${core}`), ...CORES].join(", ")], [[778], "Default, Default, Totem, Totem"],
  [[800], "Default, Dusk Mane, Dawn Wings, Ultra"], [[801], "Default, Original Color"],
];

/** The English names of a species' forms in a game, in order. A species with one form has `Default`. */
export function formNames(game: Game, species: number): string[] {
  const [, usual = "Default, Mega"] = NAMES.find(([all]) => all.includes(species)) ?? [];
  const names = (species === 25 && game === "ORAS" ? COSTUMES : usual).split(", ");
  // In Generation 4, Arceus has a form for the type of Curse.
  if (species === 493 && ["DP", "PT", "HGSS"].includes(game)) names.splice(9, 0, "???");
  return names.slice(0, formCount(game, species));
}
