import { CtrkitError } from "@ctrkit/core";
import fc from "fast-check";
import { expect, test } from "vitest";
import { mutationCount } from "../../../test/mutations.ts";
import { noise } from "../../../test/support.ts";
import * as library from "../src/index.ts";
import { GAMES, makeSave } from "./make-save.ts";
import { date, newSave } from "./support.ts";

/** Runs each step, and lets nothing through but our own errors. */
function attempt(...steps: (() => unknown)[]) {
  for (const step of steps) {
    try {
      step();
    } catch (error) {
      if (!(error instanceof CtrkitError)) throw error;
    }
  }
}

function exercise(save: library.Save, pokemon: library.Pokemon) {
  const fields = ["level", "shiny", "nature", "gender", "abilitySlot", "nickname", "ball", "otGender"] as const;
  attempt(
    ...fields.map((field) => () => pokemon.set(field, pokemon.get(field))),
    () => library.unavailableValues(save, pokemon),
    () => library.registerInPokedex(save, pokemon),
    () => save.boxes.set(0, 1, library.tradePokemon(save, pokemon, { date })),
    () => save.party.set(5, pokemon),
    () => save.party.set(0, undefined),
  );
}

test.each(GAMES)("a damaged save of %s gives only our own errors", (game) => {
  const file = makeSave(game);
  // Footers and tables decide how the rest is read; the party's count and indexes come next.
  const targets = [
    ...library.openAnySave(file).volatileRanges(),
    { offset: 0x90, size: 16 },
    { offset: 0x5a00, size: 16 },
  ];
  const mutation = fc.tuple(fc.constantFrom(...targets), fc.nat(0x1ff), fc.nat(255));
  fc.assert(
    fc.property(fc.array(mutation, { minLength: 1, maxLength: 4 }), fc.boolean(), (mutations, scramble) => {
      const bytes = file.slice();
      if (scramble) bytes.set(noise(0xc000, String(mutations[0]![1])));
      for (const [{ offset, size }, at, value] of mutations) bytes[offset + (at % size)] = value;
      attempt(() => {
        const save = library.openAnySave(bytes);
        attempt(() => [
          save.trainer,
          library.describeChanges(library.openAnySave(file), save),
          library.wonderCardSlots(save),
          library.readPouch(save, "items"),
        ]);
        exercise(save, save.party.get(0));
        save.resign();
        expect(library.verifySave(save).filter(({ code }) => code !== "bad-egg")).toEqual([]);
      });
    }),
    { numRuns: mutationCount(25) },
  );
});

test.each(GAMES)("a Pokémon of random bytes gives only our own errors in %s", (game) => {
  const save = newSave(game);
  const { boxSize } = library.formatInfo(save.format);
  fc.assert(
    fc.property(fc.nat(), fc.nat(900), (seed, species) => {
      // Anything but zeros after the key marks a Bad Egg.
      exercise(save, library.decodePokemon(noise(boxSize, seed).fill(0, 4, 6), save.format).set("species", species));
    }),
  );
  save.resign();
  expect(library.verifySave(save)).toEqual([]);
});
