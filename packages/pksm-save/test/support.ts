import { expect } from "vitest";
import { generatePokemon, openAnySave, type Save } from "../src/index.ts";
import { makeSave, type TestGame } from "./make-save.ts";

export const FORMATS = ["pk4", "pk5", "pk6", "pk7", "pb7"] as const;
export const date = { year: 2020, month: 2, day: 29 };

export const newSave = (game: TestGame) => openAnySave(makeSave(game, { generalOffset: 0x40000 }));

export const create = (save: Save, species: number, level = 5) =>
  generatePokemon(save, species, { random: () => 0.75, date, level });

export const failure = (code: string, message: RegExp) =>
  expect.objectContaining({ code, message: expect.stringMatching(message) });

/** The offsets at which two arrays differ. */
export function differences(a: Uint8Array, b: Uint8Array) {
  const offsets = [];
  for (let at = 0; at < a.length; at++) if (a[at] !== b[at]) offsets.push(at);
  return offsets;
}
