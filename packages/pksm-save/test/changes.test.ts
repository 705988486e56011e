import { expect, test } from "vitest";
import {
  describeChanges,
  encodePokemon,
  listPokemon,
  openAnySave,
  readBag,
  setRibbon,
  verifySave,
} from "../src/index.ts";
import { encryptGbaRecord, makeGbaRecord, makeGbaSave } from "./make-gba-save.ts";
import { makeSave } from "./make-save.ts";
import { create, newSave } from "./support.ts";

const lines = (before, after) =>
  describeChanges(before, after).map(({ place, description }) => `${place}: ${description}`);

test.each(["E", "PT", "BW", "XY", "USUM"])("the Pokémon of %s are described by their fields", (game) => {
  const before = game === "E" ? openAnySave(makeGbaSave(game)) : newSave(game);
  // In Generation 3 this slot spans two sections.
  before.boxes.set(1, 19, create(before, 25));
  before.boxes.set(2, 0, create(before, 1));
  const after = openAnySave(before.bytes);
  const edited = after.boxes.get(1, 19).set("level", 50).set("ivSpecialAttack", 31);
  setRibbon(edited, "Effort", true);
  after.boxes.set(1, 19, edited);
  after.boxes.set(2, 0, undefined);
  after.party.set(0, create(after, 133));
  expect(lines(before, after)).toEqual([
    "Party, slot 1: empty to Eevee (level 5)",
    "Box 2, slot 20: Pikachu, level 5 to 50, IV special attack 0 to 31, gains the ribbon Effort",
    "Box 3, slot 1: Bulbasaur (level 5) to empty",
  ]);
  expect(listPokemon(after).map(({ place }) => place)).toEqual(["Party, slot 1", "Box 2, slot 20"]);
});

test("the bag, the trainer and a Pokémon outside the boxes are described", () => {
  const before = newSave("XY");
  const after = openAnySave(makeSave("XY", { money: 5 }));
  after.bytes.set([17, 0, 99, 0], 0xd68);
  after.bytes.set(encodePokemon(create(after, 25)), 0x17800);
  expect(lines(before, after)).toEqual([
    "At 0x17800: empty to Pikachu (level 5)",
    "Bag, medicine: item 17 from 0 to 99",
    "Trainer: money 3000 to 5",
  ]);
  expect(readBag(after)).toMatchObject({ items: [], medicine: [{ item: 17, count: 99 }] });
});

test("a Bad Egg is found though every block is right, and a file's damage is known until it is re-signed", () => {
  const before = newSave("XY");
  before.boxes.set(0, 2, create(before, 25));
  const after = openAnySave(before.bytes);
  expect(after.damage).toMatchObject([{ code: "save-checksum" }]);
  after.bytes[0x22600 + 2 * 232 + 0xe0] ^= 1;
  after.resign();
  expect(after.damage).toEqual([]);
  expect(verifySave(after)).toMatchObject([{ code: "bad-egg", part: ["Box 1, slot 3"], fields: { box: 0, slot: 2 } }]);
  expect(describeChanges(before, after)).toMatchObject([
    { description: "Pikachu (level 5) to a Bad Egg", broken: true },
  ]);
});

test("Generation 3's mark makes a Bad Egg, though the checksum is right", () => {
  const record = encryptGbaRecord(makeGbaRecord());
  record[0x13] |= 1;
  const save = openAnySave(makeGbaSave("E", { edit: (sections) => sections[5].set(record, 4) }));
  expect(verifySave(save)).toMatchObject([{ code: "bad-egg", part: ["Box 1, slot 1"] }]);
});
