import { expect, test } from "vitest";
import { registerInPokedex, type Pokemon, type Save } from "../src/index.ts";
import { create, differences, newSave } from "./support.ts";

/** The bytes that registering changes, as `offset:value` within the Pokédex at `start`. */
function changes(save: Save, start: number, pokemon: Pokemon) {
  const before = save.bytes.slice();
  registerInPokedex(save, pokemon);
  const offsetOf = (at: number) => (at - start - save.generalOffset).toString(16);
  return differences(before, save.bytes)
    .map((at) => `${offsetOf(at)}:${save.bytes[at]!.toString(16)}`)
    .join(" ");
}

test.each([
  ["DP", 0x12dc, "7:1 47:1 87:1 c7:1 12a:2"],
  ["PT", 0x1328, "7:1 47:1 87:1 c7:1 141:2"],
  ["HGSS", 0x12b8, "7:1 47:1 87:1 c7:1 15d:2"],
  ["BW", 0x21600, "b:1 15b:1 2ab:1 335:2"],
  ["B2W2", 0x21400, "b:1 15b:1 2ab:1 33d:2"],
  ["XY", 0x15000, "b:1 18b:1 30b:1 3dd:2"],
  ["ORAS", 0x15000, "b:1 18b:1 30b:1 3a5:20 3f1:20 415:2 6b6:1"],
  ["SM", 0x2a00, "8b:1 297:1 4c7:1 56b:2"],
  ["USUM", 0x2c00, "8b:1 297:1 4c7:1 56b:2"],
  ["LGPE", 0x2a00, "8b:1 297:1 4c7:1 56b:2"],
] as const)("%s notes a shiny female Pikachu once, and no egg", (game, start, expected) => {
  const save = newSave(game);
  const pikachu = create(save, 25).set("gender", 1).set("shiny", true);
  expect(changes(save, start, pikachu.set("egg", true))).toBe("");
  expect(changes(save, start, pikachu.set("egg", false))).toBe(expected);
  expect(changes(save, start, pikachu)).toBe("");
});

test("Generation 4 lists forms and genders in the order they were seen", () => {
  const save = newSave("PT");
  const register = (species: number, form: number, gender = 0) =>
    changes(save, 0x1328, create(save, species).set("form", form).set("gender", gender));
  expect(register(412, 2)).toContain("10a:3e");
  expect(register(412, 0, 1)).toBe("f7:8 10a:32");
  expect(register(422, 1)).toContain("108:3");
  expect(register(422, 0)).toBe("108:1");
  expect(register(386, 3, 2)).toMatch(/43:f3 .*83:ff/);
  expect(register(386, 1, 2)).toBe("43:13");
});

test("X and Y mark a transferred Pokémon apart", () => {
  const save = newSave("XY");
  expect(changes(save, 0x15000, create(save, 1).set("originGame", 21))).toBe("68:1 1e8:1 3c8:2 64c:1");
});

test.each([
  ["SM", 0x2a00, 802 + 15],
  ["USUM", 0x2c00, 807 + 16],
  ["LGPE", 0x2a00, 809 + 17],
] as const)("%s has a flag of its own for Alolan Raichu", (game, start, flag) => {
  const save = newSave(game);
  const seen = `${(0xf0 + (flag >> 3)).toString(16)}:${(1 << (flag & 7)).toString(16)}`;
  expect(changes(save, start, create(save, 26).set("form", 1))).toContain(seen);
});
