import { CtrkitError, equalBytes, toHex } from "@ctrkit/core";
import fc from "fast-check";
import { expect, test } from "vitest";
import { mutations, offsetIn } from "../../../test/mutations.ts";
import * as library from "../src/index.ts";
import { encryptGbaRecord, GBA_GAMES, KEY, makeGbaRecord, makeGbaSave, sectionAt } from "./make-gba-save.ts";
import { create, failure } from "./support.ts";

const { decodePokemon, encodePokemon, openAnySave, verifySave } = library;
const treecko = (pid?) => decodePokemon(makeGbaRecord(pid), "pk3");

test.each(GBA_GAMES)("%s is read from its newer slot, and signed as the game does", (game) => {
  for (const counter of [6, 13]) {
    const save = openAnySave(makeGbaSave(game, { counter }));
    const trainer = { name: "ASH", tid: 12345, sid: 54321, money: 3000, language: 2, hours: 12, seconds: 56 };
    expect(save).toMatchObject({ game, generation: 3, version: { RS: 1, E: 3, FRLG: 4 }[game], trainer });
    expect([save.sections[4], verifySave(save)]).toEqual([sectionAt(4, counter), []]);
    save.bytes[save.sections[13] + 8] = 0xfe;
    expect(verifySave(save)).toMatchObject([
      { code: "save-checksum", part: ["section 13"], remedy: "resign" },
      { code: "bad-egg", part: ["Box 14, slot 7"] },
    ]);
    save.resign();
    expect(equalBytes(save.bytes, makeGbaSave(game, { counter, edit: (all) => (all[13][8] = 0xfe) }))).toBe(true);
  }
});

test("a slot that was not saved to its end is passed over, and a file that was cut is refused", () => {
  const file = makeGbaSave("E");
  expect(() => openAnySave(file.subarray(0, 0x18000))).toThrow(failure("malformed", /no known save/));
  expect(openAnySave(file.fill(0xff, sectionAt(9, 5), sectionAt(9, 5) + 0x1000)).trainer.money).toBe(1);
});

test("the Hall of Fame gets a checksum once the game has written it", () => {
  const save = openAnySave(makeGbaSave("RS").fill(0, 0x1c000, 0x1d000));
  save.bytes.set([1, 0, 2, 0], 0x1c000);
  save.bytes.set([0x25, 0x20, 1, 8], 0x1cff8);
  save.resign();
  expect([0x1cff4, 0x1dff4].map((at) => toHex(save.bytes.subarray(at, at + 2)))).toEqual(["0300", "ffff"]);
});

test("a record has the values that PKSM-Core reads", () => {
  // prettier-ignore
  const expected = {
    otName: "ASH", nickname: "PAL", tid: 12345, shiny: false, language: 2, metLocation: 16, ball: 4, level: 22, gender: 0,
    ability: 65, ivHp: 5, ivSpecialDefense: 18, item: 234, metYear: 1900, evSpecialDefense: 6, species: 252, nature: 17,
    nicknamed: true, metLevel: 5, originGame: 3, move2: 15, pp2: 30, ppUps2: 1,
  };
  expect(Object.fromEntries(Object.keys(expected).map((field) => [field, treecko().get(field)]))).toEqual(expected);
  expect(() => treecko().set("species", 387)).toThrow(failure("invalid-input", /no species 387/));
  expect(toHex(treecko().set("egg", true).bytes.subarray(8, 0x14))).toBe("606f8bff0000000000000106");
});

test("a record is encrypted as the games do, and survives in any slot, even across two sections", () => {
  const sharesKey = 54321 * 0x10000 + 12345;
  fc.assert(
    fc.property(
      fc.oneof(fc.nat(2 ** 32 - 1), fc.constant(sharesKey)),
      fc.constantFrom(0, 49, 148, 419),
      (pid, index) => {
        const [save, encrypted] = [openAnySave(makeGbaSave("E")), encryptGbaRecord(makeGbaRecord(pid))];
        const [box, slot] = [Math.floor(index / 30), index % 30];
        save.boxes.set(box, slot, treecko(pid));
        save.boxes.decrypt();
        expect(toHex(save.boxes.get(box, slot).bytes)).toBe(toHex(makeGbaRecord(pid)));
        save.resign();
        const joined = Buffer.concat(save.sections.slice(5).map((start) => save.bytes.subarray(start, start + 0xf80)));
        expect([joined.subarray(4 + index * 80).subarray(0, 80), encodePokemon(treecko(pid))].map(toHex)).toEqual(
          Array(2).fill(toHex(encrypted)),
        );
      },
    ),
    { numRuns: 15 },
  );
});

test("a new PID keeps all else that follows from it, Unown's letter too", () => {
  fc.assert(
    fc.property(fc.nat(2 ** 32 - 1), fc.nat(27), fc.nat(24), fc.boolean(), (pid, form, nature, shiny) => {
      const unown = treecko(pid).set("species", 201).set("form", form).set("nature", nature).set("shiny", shiny);
      expect([unown.get("form"), unown.get("pid") % 25, unown.get("shiny")]).toEqual([form, nature, shiny]);
      expect(treecko(pid).set("gender", 1).set("nature", nature).get("pid") & 0xff).toBeLessThan(31);
    }),
  );
});

test("the party, the bag and the Pokédex", () => {
  const save = openAnySave(makeGbaSave("FRLG", { edit: (all) => all[1].writeInt32LE(13 | ((7 ^ KEY) << 16), 0x310) }));
  const at = (section, offset, size = 1) =>
    toHex(save.bytes.subarray(save.sections[section] + offset).subarray(0, size));
  save.party.set(3, treecko());
  library.registerInPokedex(save, create(save, 9));
  expect(library.readPouch(save, "items")[0]).toEqual({ item: 17, count: 7 });
  // Level 22, no mail, and 50 HP of 50.
  expect([at(1, 0x34), at(1, 0x38 + 0x54, 6)]).toEqual(["01", "16ff32003200"]);
  expect([at(0, 0x29), at(0, 0x5d), at(1, 0x5f9), at(4, 0xb99)]).toEqual(Array(4).fill("01"));
});

test("text has a Western and a Japanese character set", () => {
  const { encodeGameText, decodeGameText } = library;
  expect(toHex(encodeGameText("A é♀0", "pk3", 7))).toBe("bb001bb6a1ff00");
  expect(toHex(encodeGameText("あンA", "pk3", 3, { japanese: true }))).toBe("017ebb");
  expect(decodeGameText(Uint8Array.of(0x01, 0x7e, 0xbb, 0xff, 1), "pk3", { japanese: true })).toBe("あンＡ");
});

test("a damaged save gives only our own errors", () => {
  const footers = Array.from({ length: 28 }, (_, place) => [place * 0x1000 + 0xff4, (place + 1) * 0x1000]);
  const opened = [...mutations(makeGbaSave("E"), 40, offsetIn(footers))].filter((mutant) => {
    try {
      const save = openAnySave(mutant);
      save.boxes.set(13, 29, treecko());
      save.resign();
      return verifySave(save).length === 0;
    } catch (error) {
      expect(error).toBeInstanceOf(CtrkitError);
      return false;
    }
  });
  expect(opened.length).toBeGreaterThan(20);
});
