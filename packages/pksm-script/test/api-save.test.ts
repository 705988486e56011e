import { equalBytes, toHex } from "@ctrkit/core";
import { decodePokemon, openAnySave, verifySave } from "@ctrkit/pksm-save";
import { memoryDrive } from "@ctrkit/script-host";
import { describe, expect, test } from "vitest";
import { noise } from "../../../test/support.ts";
import { GAMES, makeSave, VERSIONS } from "../../pksm-save/test/make-save.ts";
import { runBody } from "./support.ts";

const GENERATIONS = { pk4: "GEN_FOUR", pk5: "GEN_FIVE", pk6: "GEN_SIX", pk7: "GEN_SEVEN", pb7: "GEN_LGPE" };
const saveOf = (game, options = {}) => openAnySave(makeSave(game, options));
const printed = (expressions, options) =>
  runBody(expressions.map((each) => `printf("%d ", ${each});`).join("\n"), options)
    .stdout.trim()
    .split(" ")
    .map(Number);

describe("the save's bytes", () => {
  test("are read and written at off1 + off2, and re-signed", () => {
    const save = saveOf("PT", { generalOffset: 0x40000 });
    const { stdout } = runBody(
      `int at = sav_gbo() + 0x200; char out[2];
      sav_set_int(0x80402010, at, 0); sav_set_short(-2, at, 4); sav_set_byte(200, at, 6);
      sav_set_bit(1, at, 7, 3); sav_set_bit(0, at, 6, 7); sav_set_data("hi", 2, at, 8); sav_get_data(out, 2, at, 2);
      printf("%x %d %d %d %d %x", sav_get_int(at, 0), sav_get_short(at, 4), sav_get_byte(at, 3), sav_get_bit(at, 7, 3), out[1], sav_sbo());`,
      { save },
    );
    expect(stdout).toBe("80402010 -2 128 1 128 0");
    expect(toHex(save.bytes.subarray(0x40200, 0x4020a))).toBe("10204080feff48086869");
    expect(verifySave(save)).toEqual([]);
  });

  test.each([
    ["DP", 0x64, "2b014601ffffffff"],
    ["BW", 0x19404, "41006200ffff0000"],
    ["XY", 0x14048, "4100620000000000"],
  ])("hold text in the encoding of %s", (game, offset, digits) => {
    const save = saveOf(game);
    const body = `printf("%s", sav_get_string(0, ${offset}, 8)); sav_set_string("Ab", ${offset}, 0, 4);`;
    expect(runBody(body, { save }).stdout).toBe("Ash");
    expect(toHex(save.bytes.subarray(offset, offset + 8))).toBe(digits);
  });

  test.each([
    ["return 3;", undefined],
    ["sav_set_int(0, 0x655fd, 0);", /^test\.c:6: sav_set_int: Out of bounds/],
    ["sav_get_byte(0, -1);", /Out of bounds: 0x1 bytes at -0x1/],
    ["char p[231]; sav_get_pkx(p, 0, 0);", /^test\.c:6: sav_get_pkx: /],
    ["char p[232]; sav_get_pkx(p, 31, 0);", /sav_get_pkx: The box/],
    ["sav_set_int(0, 0x65410, 0);", /breaks the save's structure/],
    ["char card[264]; sav_inject_wcx(card, GEN_SIX, 24, 0);", /sav_inject_wcx: The slot .* 0 to 23/],
    ["pkx_box_size(9);", /9 is not one of GEN_FOUR to GEN_TWO/],
    ["sav_get_max(MAX_FORM);", /MAX_FORM takes 1 more argument here, not 0/],
    ["sav_get_value(99);", /99 is not one of SAV_OT_NAME to SAV_ITEM/],
    ["free(i18n_species(1));", /^test\.c:6: /],
  ])("stay as they were after %s", (ending, message) => {
    const file = makeSave("XY");
    const save = openAnySave(file);
    const run = () => runBody(`sav_set_byte(9, 0, 0); sav_box_decrypt();\n${ending}`, { save });
    if (message) expect(run).toThrow(message);
    else expect(run().exitCode).toBe(3);
    expect(equalBytes(save.bytes, file)).toBe(true);
  });
});

describe("the trainer and the game", () => {
  test.each(GAMES)("of %s", (game) => {
    const fields = ["TID", "SID", "LANGUAGE", "MONEY", "HOURS", "MINUTES", "SECONDS"];
    const values = printed(["argc", "*argv[0]", ...fields.map((name) => `sav_get_value(SAV_${name})`)], {
      save: saveOf(game),
    });
    expect(values).toEqual([1, VERSIONS[game], 12345, 54321, 2, 3000, 12, 34, 56]);
  });

  test("limits, the bag and wonder cards", () => {
    const edit = (file) => [file.writeUInt32LE(0x0005_0011, 0xd6c), (file[0x1bd00] = 1)];
    const expected = {
      "sav_get_max(MAX_SLOTS)": 930,
      "sav_get_max(MAX_BOXES)": 31,
      "sav_get_max(MAX_WONDER_CARDS)": 24,
      "sav_get_max(MAX_FORM, 201)": 28,
      "sav_get_max(MAX_IN_POUCH, TM)": 105,
      "sav_get_max(MAX_IN_POUCH, Candy)": 0,
      "sav_get_value(SAV_ITEM, Medicine, 1)": 17,
      "sav_check_value(SAV_VALUE_SPECIES, 721)": 1,
      "sav_check_value(SAV_VALUE_SPECIES, 722)": 0,
      "sav_wcx_free_slot()": 1,
      "max_pp(GEN_SIX, 1, 3)": 56,
    };
    expect(printed(Object.keys(expected), { save: saveOf("XY", { edit }) })).toEqual(Object.values(expected));
  });
});

describe("Pokémon", () => {
  test.each(GAMES)("are generated, edited and injected in %s", (game) => {
    const save = saveOf(game, { storageOffset: 0x40000 });
    const gen = GENERATIONS[save.format];
    runBody(
      `char* p = malloc(pkx_party_size(${gen})); pkx_generate(p, 25);
      pkx_set_value(p, ${gen}, LEVEL, 50); pkx_set_value(p, ${gen}, SHINY, 2); pkx_set_value(p, ${gen}, MOVE, 3, 85);
      sav_box_decrypt(); sav_inject_pkx(p, ${gen}, 0, 0, 0); party_inject_pkx(p, ${gen}, 4);`,
      { save },
    );
    const written = openAnySave(save.bytes);
    for (const pokemon of [written.boxes.get(0, 0), written.party.get(0)]) {
      const fields = ["species", "experience", "shiny", "move4", "otName"].map((field) => pokemon.get(field));
      expect([...fields, pokemon.intact]).toEqual([25, 125000, true, 85, "PKSM", true]);
    }
    expect(verifySave(written)).toEqual([]);
  });

  // The offsets are those of Project Pokémon's table of the Generation 6 and 7 record.
  // prettier-ignore
  test.each([
    ["SPECIES", "300", 0x08, "2c01"], ["ITEM", "301", 0x0a, "2d01"], ["TID", "65535", 0x0c, "ffff"],
    ["SID", "258", 0x0e, "0201"], ["ABILITY", "9", 0x14, "09"], ["PID", "0xfedcba98", 0x18, "98badcfe"],
    ["NATURE", "24", 0x1c, "18"], ["FATEFUL", "1", 0x1d, "01"], ["GENDER", "2", 0x1d, "04"], ["FORM", "3", 0x1d, "18"],
    ["EV_HP", "1", 0x1e, "01"], ["EV_ATK", "2", 0x1f, "02"], ["EV_DEF", "3", 0x20, "03"], ["EV_SPEED", "4", 0x21, "04"],
    ["EV_SPATK", "5", 0x22, "05"], ["EV_SPDEF", "6", 0x23, "06"], ["MOVE, 1", "500", 0x5c, "f401"],
    ["PP, 2", "7", 0x64, "07"], ["PP_UPS, 3", "3", 0x69, "03"], ["IV_HP", "31", 0x74, "1f000000"],
    ["IV_ATK", "31", 0x74, "e0030000"], ["IV_DEF", "31", 0x74, "007c0000"], ["IV_SPEED", "31", 0x74, "00800f00"],
    ["IV_SPATK", "31", 0x74, "0000f001"], ["IV_SPDEF", "31", 0x74, "0000003e"], ["EGG", "1", 0x77, "40"],
    ["NICKNAMED", "1", 0x77, "80"], ["EGG_YEAR", "2017", 0xd1, "11"], ["EGG_MONTH", "12", 0xd2, "0c"],
    ["EGG_DAY", "31", 0xd3, "1f"], ["MET_YEAR", "2018", 0xd4, "12"], ["MET_MONTH", "2", 0xd5, "02"],
    ["MET_DAY", "3", 0xd6, "03"], ["EGG_LOCATION", "60002", 0xd8, "62ea"], ["MET_LOCATION", "8", 0xda, "0800"],
    ["BALL", "26", 0xdc, "1a"], ["MET_LEVEL", "100", 0xdd, "64"], ["OT_GENDER", "1", 0xdd, "80"],
    ["ORIGINAL_GAME", "33", 0xdf, "21"], ["LANGUAGE", "9", 0xe3, "09"],
  ])("keep %s in its place", (field, value, offset, digits) => {
    const { stdout } = runBody(
      `char* p = calloc(232, 1); pkx_set_value(p, GEN_SEVEN, ${field}, ${value});
      for (int i = 0; i < ${digits.length / 2}; i++) printf("%02x", p[${offset} + i]);
      printf(" %u", pkx_get_value(p, GEN_SEVEN, ${field}));`,
    );
    expect(stdout).toBe(`${digits} ${Number(value)}`);
  });

  test("have names and Pokérus, and are decrypted by being read", () => {
    const { stdout } = runBody(
      `char* p = calloc(232, 1); pkx_set_value(p, GEN_SIX, NICKNAME, "Zoé"); pkx_set_value(p, GEN_SIX, OT_NAME, "Red");
      pkx_set_value(p, GEN_SIX, POKERUS, 10, 3); pkx_set_value(p, GEN_SIX, TID, -2); pkx_set_value(p, GEN_SIX, LANGUAGE, 9);
      pkx_encrypt(p, GEN_SIX, 0); printf("%02x%02x ", p[8], p[9]); pkx_decrypt(p, GEN_SIX, 0); printf("%c ", p[0x40]);
      pkx_encrypt(p, GEN_SIX, 0);
      printf("%s %s %x", (char*)pkx_get_value(p, GEN_SIX, NICKNAME), (char*)pkx_get_value(p, GEN_SIX, OT_NAME), pkx_get_value(p, GEN_SIX, POKERUS));
      pkx_encrypt(p, GEN_SIX, 0); printf(" %d", pkx_is_valid(p, GEN_SIX)); printf(" %x%x %d", p[12], p[13], p[0xe3]);`,
    );
    expect(stdout).toBe("0000 Z Zoé Red a3 0 feff 2");
  });

  test("slots that are only decrypted and encrypted keep their bytes, even if they hold noise", () => {
    const file = makeSave("XY", { edit: (bytes) => bytes.set(noise(232 * 3), 0x22600) });
    const save = openAnySave(file);
    runBody("char p[232]; sav_box_decrypt(); sav_get_pkx(p, 0, 1); sav_box_encrypt(); sav_box_decrypt();", { save });
    expect(equalBytes(save.bytes, file)).toBe(true);
  });

  test("injection fills in the Pokédex, but skips what the game lacks", () => {
    const save = saveOf("XY");
    const { warnings } = runBody(
      `char p[232]; pkx_generate(p, 1); sav_inject_pkx(p, GEN_SIX, 0, 0, 0); pkx_generate(p, 3); sav_register_pkx_dex(p, GEN_SIX);
      pkx_generate(p, 2); pkx_set_value(p, GEN_SIX, MOVE, 0, 700); sav_inject_pkx(p, GEN_SIX, 0, 1, 0);`,
      { save },
    );
    expect(save.bytes[0x15008]).toBe(0b101);
    expect(save.boxes.get(0, 1).exists).toBe(false);
    expect(warnings).toEqual(["test.c:6: sav_inject_pkx: The Pokémon is skipped: X/Y has no move 700."]);
  });

  test("the seed decides the PID", () => {
    const pidOf = (seed) =>
      runBody('char p[232]; pkx_generate(p, 1); printf("%u", pkx_get_value(p, GEN_SIX, PID));', {
        save: saveOf("XY"),
        seed,
      }).stdout;
    expect(new Set([pidOf(1), pidOf(1), pidOf(2)]).size).toBe(2);
  });
});

describe("the bank", () => {
  const PATH = "/3ds/PKSM/banks/pksm_1.bnk";
  const deposit = "char p[232]; pkx_generate(p, 25); bank_inject_pkx(p, GEN_SIX, 1, 2);";

  test("is a file in PKSM's format, which the next run reads", () => {
    const sd = memoryDrive();
    runBody(deposit, { save: saveOf("XY"), sd });
    const file = new Uint8Array(16 + 50 * 30 * 0x150);
    sd.read(PATH, file, 0);
    const entry = file.subarray(16 + 32 * 0x150);
    expect(toHex(file.subarray(0, 20))).toBe("504b534d42414e4b0300000032000000ffffffff");
    expect([entry[0], decodePokemon(entry.subarray(4, 236), "pk6").get("species")]).toEqual([2, 25]);
    const { stdout } = runBody(
      `enum Generation g; bank_select(); char* p = bank_get_pkx(&g, 1, 2); printf("%d %d ", g, pkx_get_value(p, g, SPECIES));
      p = bank_get_pkx(&g, 0, 0); printf("%d %d", pkx_is_valid(p, g), bank_get_size()); bank_inject_pkx(p, g, 1, 2);`,
      { sd },
    );
    expect(stdout).toBe("2 25 0 50");
    expect(sd.stat("/3ds/PKSM/backups/pksm_1.bnk.bak").size).toBe(file.length);
  });

  test("is not written if the script fails", () => {
    const sd = memoryDrive();
    runBody(`${deposit} return 1;`, { save: saveOf("XY"), sd });
    expect(sd.list("/")).toEqual([]);
  });

  test("is chosen by name, and refused if damaged", () => {
    const sd = memoryDrive({ [PATH]: "", "/3ds/PKSM/banks/cut.bnk": "PKSMBANK\x03\0\0\0\x01\0\0\0" });
    expect(() => runBody("bank_select(); bank_get_size();", { sd, answers: ["cut"] })).toThrow(
      /cut\.bnk: it does not hold 1/,
    );
    expect(() => runBody("bank_get_size();", { sd })).toThrow(/pksm_1\.bnk: this is not a PKSM bank/);
  });
});

test("the convention of 2019 hands over the save itself", () => {
  const save = saveOf("USUM");
  const { stdout } = runBody(
    `char* data = argv[0]; char p[232]; *(int*)(data + 0x4404) = 777; sav_set_string("Red", 0x1438, 13);
    pkx_generate(p, 1); pkx_encrypt(p, GEN_SEVEN); pkx_decrypt(p, GEN_SEVEN); pkx_set_value(p, GEN_SEVEN, MET_YEAR, 19);
    printf("%d %d %d %d %d %d %s %s", argc, atoi(argv[1]), *argv[2], sav_get_max(MAX_SPECIES), MAX_FORM,
      pkx_get_value(p, GEN_SEVEN, MET_YEAR), cfg_default_ot(), utf16_to_utf8(data + 0x1438));`,
    { save, api: "2019" },
  );
  expect(stdout).toBe(`3 ${0x6cc00} 32 807 8 19 PKSM Red`);
  expect([save.trainer.money, verifySave(save)]).toEqual([777, []]);
});
