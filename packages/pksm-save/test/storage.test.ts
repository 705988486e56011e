import { viewOf } from "@ctrkit/core";
import { describe, expect, test } from "vitest";
import { noise } from "../../../test/support.ts";
import {
  decodePokemon,
  encodePokemon,
  generatePokemon,
  isAvailable,
  openAnySave,
  formatInfo,
  readPouch,
  registerInPokedex,
  tradePokemon,
  unavailableValues,
  verifySave,
  wonderCardSlots,
  type Save,
} from "../src/index.ts";
import { GAMES, makeSave } from "./make-save.ts";
import { create, date, differences, failure, newSave } from "./support.ts";

const partyOf = (save: Save) => Array.from({ length: save.party.count }, (_, i) => save.party.get(i).get("species"));

/** Where the second box starts, and the number of slots. */
// prettier-ignore
const BOXES = {
  DP: [0xd0f4, 540], PT: [0xdf20, 540], HGSS: [0x10700, 540], BW: [0x1400, 720], B2W2: [0x1400, 720],
  XY: [0x24130, 930], ORAS: [0x34b30, 930], SM: [0x6930, 960], USUM: [0x6d30, 960], LGPE: [0x7a78, 1000],
} as const;

describe.each(GAMES)("%s", (game) => {
  const [secondBox, slotCount] = BOXES[game];

  test("stores a Pokémon encrypted, and touches no other slot", () => {
    const save = newSave(game);
    const before = save.bytes.slice();
    const pokemon = create(save, 25);
    save.boxes.set(1, 0, pokemon);
    const end = secondBox + pokemon.bytes.length;
    expect(save.bytes.slice(secondBox, end)).toEqual(encodePokemon(pokemon));
    const elsewhere = differences(before, save.bytes).filter((at) => at < secondBox || at >= end);
    expect(elsewhere).toEqual({ HGSS: [0x21704], LGPE: [0x5a0e] }[game as string] ?? []);
    expect(save.boxes.slotCount).toBe(slotCount);
    expect(() => save.boxes.get(Math.floor(slotCount / 30), slotCount % 30)).toThrow(failure("invalid-input", /box/));
  });

  test("gives every slot back after decrypting, damaged and blank ones too, but keeps edits", () => {
    const save = newSave(game);
    const { boxSize } = formatInfo(save.format);
    save.boxes.set(1, 0, create(save, 25));
    save.bytes.set(noise(boxSize), secondBox + boxSize);
    save.resign();
    const before = save.bytes.slice();
    save.boxes.decrypt();
    expect(save.bytes[secondBox + 8]).toBe(25);
    save.boxes.set(1, 0, save.boxes.get(1, 0));
    save.boxes.set(0, 0, undefined);
    save.resign();
    expect(differences(before, save.bytes)).toEqual([]);

    save.boxes.decrypt();
    save.bytes[secondBox + 8] = 26;
    save.boxes.encrypt();
    expect(save.bytes.slice(secondBox, secondBox + boxSize)).toEqual(encodePokemon(save.boxes.get(1, 0)));
    expect(save.boxes.get(1, 0).get("species")).toBe(26);
  });

  test("keeps the party free of gaps", () => {
    const save = newSave(game);
    for (const species of [1, 4, 7]) save.party.set(5, create(save, species));
    save.party.set(0, undefined);
    save.party.set(4, undefined);
    save.party.set(1, create(save, 150, 70));
    save.resign();
    const reopened = openAnySave(save.bytes);
    expect(partyOf(reopened)).toEqual([4, 150]);
    expect(reopened.party.get(1).bytes[save.generation < 6 ? 0x8c : 0xec]).toBe(70);
    expect(reopened.party.get(2).exists).toBe(false);
    expect(() => save.party.get(6)).toThrow(failure("invalid-input", /0 to 5, not 6/));
  });

  test("takes a generated Pokémon of every species, and stays valid", () => {
    const save = newSave(game);
    const ranges = save.checksummedRanges();
    const before = save.bytes.slice();
    for (let species = 1, index = 0; species <= 809; species++) {
      if (!isAvailable(game, "species", species)) continue;
      const pokemon = create(save, species);
      expect(unavailableValues(save, pokemon)).toEqual([]);
      save.boxes.set(Math.floor(index / 30), index++ % 30, pokemon);
      registerInPokedex(save, pokemon);
    }
    const covered = (at: number) => ranges.some(({ offset, size }) => at >= offset && at < offset + size);
    expect(differences(before, save.bytes).filter((at) => !covered(at))).toEqual([]);
    save.resign();
    expect(verifySave(save)).toEqual([]);
  });
});

test("a hurt party member stays hurt until it is changed", () => {
  const save = newSave("XY");
  save.party.set(0, create(save, 25));
  const hurt = save.party.get(0);
  hurt.bytes[0xf0] = 1;
  save.party.set(0, hurt);
  save.party.set(0, decodePokemon(hurt.bytes.subarray(0, 232), "pk6"));
  expect(save.party.get(0).bytes[0xf0]).toBe(1);
  save.party.set(0, hurt.set("level", 100));
  expect(save.party.get(0).bytes[0xf0]).toBe(180);
});

test("Let's Go's party follows its members when the list is compacted", () => {
  const save = newSave("LGPE");
  const header = () => [...new Uint16Array(save.bytes.buffer, 0x5a00, 8)];
  for (const species of [1, 4, 7]) save.party.set(5, create(save, species));
  save.boxes.set(3, 0, create(save, 25));
  save.boxes.set(0, 0, undefined);
  expect(header()).toEqual([1, 2, 1001, 1001, 1001, 1001, 1001, 91]);
  save.boxes.compact();
  expect(header()).toEqual([0, 1, 1001, 1001, 1001, 1001, 1001, 3]);
  expect([...partyOf(save), save.boxes.get(0, 2).get("species")]).toEqual([4, 7, 25]);
});

test("a generated Pokémon belongs to the player, or to whom it is told", () => {
  const save = newSave("HGSS");
  const nidoran = create(save, 29);
  const fields = ["nickname", "gender", "ability", "otName", "tid", "originGame", "metDay", "level", "shiny"] as const;
  expect(fields.map((field) => nidoran.get(field))).toEqual(["NIDORAN♀", 1, 38, "Ash", 12345, 7, 29, 5, false]);
  const other = generatePokemon(save, 81, { random: () => 0, date, trainer: { name: "PKSM", tid: 1 } });
  expect(fields.map((field) => other.get(field))).toEqual(["MAGNEMITE", 2, 42, "PKSM", 1, 7, 29, 1, false]);
});

test("a trade notes the new trainer", () => {
  const save = newSave("ORAS");
  const own = create(save, 25);
  expect(tradePokemon(save, own, { date }).bytes).toEqual(own.bytes);
  const { bytes, intact } = tradePokemon(save, own.set("tid", 1), { date });
  expect([Buffer.from(bytes).toString("utf16le", 0x78, 0x7e), bytes[0x93], bytes[0xa2], intact]).toEqual([
    "Ash",
    1,
    70,
    true,
  ]);
  const egg = tradePokemon(save, own.set("egg", true), { date: { ...date, day: 1 } });
  expect([egg.get("metLocation"), egg.get("metDay"), egg.bytes[0x93]]).toEqual([30002, 1, 0]);
});

test("what a game lacks is named, and other generations need a transfer", () => {
  const save = newSave("SM");
  const pokemon = create(save, 803).set("move2", 720).set("form", 1);
  expect(unavailableValues(save, pokemon)).toEqual(["species 803", "move 720", "form 1"]);
  expect(() => newSave("XY").boxes.set(0, 0, pokemon)).toThrow(
    failure("unsupported", /is a pk7, and the save holds pk6/),
  );
  expect(() => newSave("LGPE").party.set(0, pokemon)).toThrow(
    failure("unsupported", /is a pk7, and the save holds pb7/),
  );
});

test.each([
  ["PT", 0xb4c, 17 | (999 << 16)],
  ["USUM", 0xb74, 17 | (999 << 10) | (1 << 30)],
  ["LGPE", 0, 17 | (999 << 15) | (1 << 30)],
] as const)("%s packs an item and its count", (game, at, word) => {
  const save = openAnySave(makeSave(game));
  viewOf(save.bytes).setUint32(at + 4, word, true);
  expect(readPouch(save, "medicine")[1]).toEqual({ item: 17, count: 999 });
  expect(readPouch(save, "constructor" as "mail")).toEqual([]);
});

test.each([
  ["HGSS", 0x9e3c + 260, 8],
  ["BW", 0x1c900 + 204, 12],
  ["XY", 0x1bd00 + 264, 24],
  ["SM", 0x65d00 + 264, 48],
  ["LGPE", 0, 0],
] as const)("%s tells which wonder card slots are taken", (game, at, length) => {
  const save = openAnySave(makeSave(game));
  save.bytes[at]! ^= 1;
  expect(wonderCardSlots(save)).toEqual(Array.from({ length }, (_, slot) => slot === 1));
});
