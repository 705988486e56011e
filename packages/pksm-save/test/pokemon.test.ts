import { toHex, viewOf } from "@ctrkit/core";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { noise } from "../../../test/support.ts";
import {
  decodePokemon,
  encodePokemon,
  formCount,
  isAvailable,
  lastAvailable,
  maxPp,
  formatInfo,
  speciesName,
  withPartyStats,
  type PokemonField,
  type PokemonFormat,
} from "../src/index.ts";
import { differences, failure, FORMATS } from "./support.ts";

const blank = (format: PokemonFormat) => decodePokemon(new Uint8Array(formatInfo(format).boxSize), format);
const ORDERS =
  "ABCD ABDC ACBD ACDB ADBC ADCB BACD BADC BCAD BCDA BDAC BDCA CABD CADB CBAD CBDA CDAB CDBA DABC DACB DBAC DBCA DCAB DCBA";

/** Encryption as the format's public descriptions give it, without the source's helpers. */
function encrypt(plain: Buffer, core: number) {
  const key = plain.readUInt32LE(0);
  const size = (core - 8) / 4;
  const blocks = [...ORDERS.split(" ")[((key & 0x3e000) >> 13) % 24]!].map((letter) => "ABCD".indexOf(letter));
  const body = blocks.map((block) => plain.subarray(8 + block * size, 8 + (block + 1) * size));
  const result = Buffer.concat([plain.subarray(0, 8), ...body, plain.subarray(core)]);
  let seed = BigInt(core === 136 ? plain.readUInt16LE(6) : key);
  for (let at = 8; at < result.length; at += 2) {
    seed = ((at === core ? BigInt(key) : seed) * 0x41c64e6dn + 0x6073n) % 2n ** 32n;
    result.writeUInt16LE(result.readUInt16LE(at) ^ Number(seed >> 16n), at);
  }
  return result;
}

describe.each(FORMATS)("%s", (format) => {
  const core = formatInfo(format).generation < 6 ? 136 : 232;

  test("is encrypted in each of the block orders, and the checksum tells whether it is", () => {
    for (let order = 0; order < 32; order++) {
      const plain = Buffer.from(noise(order % 2 ? core : formatInfo(format).partySize, order));
      plain.writeUInt32LE(((plain.readUInt32LE(0) & ~0x3e000) | (order << 13)) >>> 0, 0);
      let sum = 0;
      for (let at = 8; at < core; at += 2) sum += plain.readUInt16LE(at);
      plain.writeUInt16LE(sum & 0xffff, 6);
      const encrypted = encrypt(plain, core);
      expect(toHex(encodePokemon(decodePokemon(plain, format)))).toBe(toHex(encrypted));
      expect(toHex(decodePokemon(encrypted, format).bytes)).toBe(toHex(plain));
    }
  });

  test("with a stale checksum is still read the right way round", () => {
    const pokemon = blank(format).set("species", 25).set("pid", 0x12345678);
    const encrypted = encodePokemon(pokemon);
    pokemon.bytes[0x22]! ^= 1;
    encrypted[0x22]! ^= 1;
    for (const record of [pokemon.bytes, encrypted]) {
      const read = decodePokemon(record, format);
      expect([read.get("species"), read.intact]).toEqual([25, false]);
    }
  });

  test("keeps nature, gender, colour and ability while any one of them changes", () => {
    const traits = fc.record({
      nature: fc.nat(24),
      gender: fc.nat(1),
      shiny: fc.boolean(),
      abilitySlot: fc.nat(format === "pk4" ? 1 : 2),
    });
    fc.assert(
      fc.property(traits, fc.nat(0xffff), fc.double({ min: 0, max: 1, noNaN: true }), (wanted, tid, draw) => {
        const origin = { pk4: 10, pk5: 21, pk6: 24, pk7: 30, pb7: 42 }[format];
        const eevee = blank(format).set("species", 133).set("tid", tid).set("sid", 7).set("originGame", origin);
        const fields = Object.keys(wanted) as (keyof typeof wanted)[];
        for (const field of [...fields.slice(tid % 4), ...fields.slice(0, tid % 4)]) {
          eevee.set(field, wanted[field], { random: () => draw });
        }
        expect(Object.fromEntries(fields.map((field) => [field, eevee.get(field)]))).toEqual(wanted);
        expect(eevee.get("ability")).toBe([50, 91, 107][wanted.abilitySlot]);
        const pid = eevee.get("pid");
        expect((tid ^ 7 ^ (pid >>> 16) ^ (pid & 0xffff)) < (core === 136 ? 8 : 16)).toBe(wanted.shiny);
        if (core === 136) expect(pid % 256 < 31).toBe(wanted.gender === 1);
        if (format === "pk4") expect([pid % 25, pid % 2]).toEqual([wanted.nature, wanted.abilitySlot]);
      }),
    );
  });
});

// prettier-ignore
test.each<[PokemonField, number | boolean | string, string, number, number]>([
  ["species", 0x123, "2301", 0x08, 0x08], ["item", 0x123, "2301", 0x0a, 0x0a], ["tid", 0x1234, "3412", 0x0c, 0x0c],
  ["sid", 0x1234, "3412", 0x0e, 0x0e], ["pid", 0xf2345678, "785634f2", 0, 0x18], ["ability", 9, "09", 0x15, 0x14],
  ["language", 3, "03", 0x17, 0xe3], ["evHp", 252, "fc", 0x18, 0x1e], ["evSpeed", 4, "04", 0x1b, 0x21],
  ["move4", 0x123, "2301", 0x2e, 0x60], ["pp2", 35, "23", 0x31, 0x63], ["ppUps3", 3, "03", 0x36, 0x68],
  ["ivAttack", 31, "e003", 0x38, 0x74], ["ivSpecialDefense", 31, "3e", 0x3b, 0x77], ["egg", true, "40", 0x3b, 0x77],
  ["nicknamed", true, "80", 0x3b, 0x77], ["fateful", true, "01", 0x40, 0x1d], ["form", 27, "d8", 0x40, 0x1d],
  ["nature", 24, "18", 0x41, 0x1c], ["originGame", 21, "15", 0x5f, 0xdf], ["eggYear", 2011, "0b", 0x78, 0xd1],
  ["eggDay", 31, "1f", 0x7a, 0xd3], ["metMonth", 12, "0c", 0x7c, 0xd5], ["eggLocation", 60002, "62ea", 0x7e, 0xd8],
  ["metLocation", 30003, "3375", 0x80, 0xda], ["pokerusStrain", 3, "30", 0x82, 0x2b], ["ball", 25, "19", 0x83, 0xdc],
  ["pokerusDays", 4, "04", 0x82, 0x2b], ["metLevel", 100, "64", 0x84, 0xdd], ["otGender", 1, "80", 0x84, 0xdd],
  ["friendship", 255, "ff", 0x14, 0xca],
])("%s = %s is %s at %i on the DS and at %i later", (field, value, digits, early, late) => {
  for (const [format, at] of [["pk5", early], ["pk7", late]] as const) {
    const pokemon = blank(format).set(field, value);
    expect(pokemon.get(field)).toBe(value);
    expect(toHex(pokemon.bytes.fill(0, 6, 8))).toBe(("00".repeat(at) + digits).padEnd(pokemon.bytes.length * 2, "0"));
  }
});

test("names are cut to what each generation holds", () => {
  const names = (format: PokemonFormat) => {
    const pokemon = blank(format).set("nickname", "ABCDEFGHIJKLMN").set("otName", "abcdefghijklmn");
    return [pokemon.get("nickname"), pokemon.get("otName")];
  };
  expect(names("pk4")).toEqual(["ABCDEFGHIJ", "abcdefg"]);
  expect(names("pk6")).toEqual(["ABCDEFGHIJKL", "abcdefghijkl"]);
});

test("Generation 4 hides newer places and balls from Diamond and Pearl", () => {
  const pokemon = blank("pk4").set("originGame", 7).set("metLocation", 149).set("ball", 17);
  const view = viewOf(pokemon.bytes);
  expect([view.getUint16(0x46, true), view.getUint16(0x80, true)]).toEqual([149, 3002]);
  expect([pokemon.bytes[0x86], pokemon.bytes[0x83]]).toEqual([17, 4]);
  expect([pokemon.get("metLocation"), pokemon.get("ball")]).toEqual([149, 17]);
  expect(pokemon.set("ball", 1).get("ball")).toBe(1);
});

test.each([
  [290, 125_000, 600_000],
  [35, 100_000, 800_000],
  [25, 125_000, 1_000_000],
  [1, 117_360, 1_059_860],
  [150, 156_250, 1_250_000],
  [285, 142_500, 1_640_000],
])("species %i needs %i experience for level 50 and %i for 100", (species, half, full) => {
  const pokemon = blank("pk6").set("species", species);
  expect([50, 100].map((level) => pokemon.set("level", level).get("experience"))).toEqual([half, full]);
  expect([0, half - 1, half, full + 1].map((at) => pokemon.set("experience", at).get("level"))).toEqual([
    1, 49, 50, 100,
  ]);
});

test("stats are those of the well-known level 78 Garchomp", () => {
  const garchomp = blank("pk4").set("species", 445).set("level", 78).set("nature", 3);
  const values = {
    Hp: [24, 74],
    Attack: [12, 190],
    Defense: [30, 91],
    SpecialAttack: [16, 48],
    SpecialDefense: [23, 84],
    Speed: [5, 23],
  };
  for (const [stat, [iv, ev]] of Object.entries(values)) {
    garchomp.set(`iv${stat}` as "ivHp", iv!).set(`ev${stat}` as "evHp", ev!);
  }
  const { bytes } = withPartyStats(garchomp);
  expect([bytes[0x8c], ...new Uint16Array(bytes.buffer, 0x8e, 7)]).toEqual([78, 289, 289, 278, 193, 171, 135, 171]);
});

test("stats follow the generation, the form and Hyper Training", () => {
  const stats = (format: PokemonFormat, species: number, form = 0, trained = 0) => {
    const pokemon = blank(format).set("species", species).set("form", form).set("level", 100);
    if (trained) pokemon.bytes[0xde] = trained;
    return [...new Uint16Array(withPartyStats(pokemon).bytes.buffer, format === "pk5" ? 0x90 : 0xf2, 6)];
  };
  expect(stats("pk5", 25)).toEqual([180, 115, 65, 185, 105, 85]);
  expect(stats("pk6", 25)).toEqual([180, 115, 85, 185, 105, 105]);
  expect(stats("pk7", 25, 0, 0x20)).toEqual([180, 115, 85, 216, 105, 105]);
  expect(stats("pb7", 25, 8)).toEqual([200, 165, 105, 245, 155, 125]);
  expect(stats("pk7", 386, 1)[1]).toBe(365);
  expect(stats("pk7", 292)[0]).toBe(1);
});

test.each<[PokemonField, number]>([
  ["ivHp", 32],
  ["level", 0],
  ["nature", 25],
  ["metYear", 19],
  ["item", -1],
  ["tid", 1.5],
  ["constructor" as PokemonField, 1],
])("%s = %d is refused and changes nothing", (field, value) => {
  const pokemon = blank("pk7").set("species", 1);
  const before = pokemon.bytes.slice();
  expect(() => pokemon.set(field, value)).toThrow(failure("invalid-input", new RegExp(field)));
  expect(differences(before, pokemon.bytes)).toEqual([]);
});

test("other sizes and formats are refused", () => {
  expect(() => decodePokemon(new Uint8Array(136), "pk7")).toThrow(failure("malformed", /232 or 260 bytes, not 136/));
  expect(() => decodePokemon(new Uint8Array(80), "pk9" as "pk4")).toThrow(failure("unsupported", /pk9 is unsupported/));
});

test("game data", () => {
  expect([0, 1, 386, 387, 650, 809].map(speciesName).join()).toBe("Egg,Bulbasaur,Deoxys,Turtwig,Chespin,Melmetal");
  expect(() => speciesName(899)).toThrow(failure("invalid-input", /1 to 898/));
  expect([maxPp("pk5", 14), maxPp("pk6", 14), maxPp("pk4", 33, 3), maxPp("pb7", 71)]).toEqual([30, 20, 56, 15]);
  expect(() => maxPp("pk4", 468)).toThrow(failure("invalid-input", /0 to 467/));
  expect([formCount("DP", 479), formCount("PT", 479), formCount("HGSS", 172), formCount("BW", 172)]).toEqual([
    1, 6, 2, 1,
  ]);
  expect([151, 152, 808].map((species) => isAvailable("LGPE", "species", species))).toEqual([true, false, true]);
  expect([lastAvailable("SM", "species"), lastAvailable("LGPE", "move")]).toEqual([802, 742]);
});
