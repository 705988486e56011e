import { readdirSync } from "node:fs";
import { join } from "node:path";
import { bytesSink, bytesSource, equalBytes, fromHex, toHex } from "@ctrkit/core";
import { decodePokemon, encodePokemon, openAnySave, verifySave } from "@ctrkit/pksm-save";
import { memoryDrive } from "@ctrkit/script-host";
import { writeZip } from "@ctrkit/zip";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { noise } from "../../../test/support.ts";
import { makeGbaRecord, makeGbaSave, sectionAt } from "../../pksm-save/test/make-gba-save.ts";
import { makeSave } from "../../pksm-save/test/make-save.ts";
import { compress } from "../src/bzip2/compress.ts";
import { decompress } from "../src/bzip2/decompress.ts";
import { applyPatch, checkScript, diffSaves, patchBetween } from "../src/index.ts";
import { bankOf, runBody, script, workplace } from "./support.ts";

const saveOf = (game, options = {}) => openAnySave(game === "E" ? makeGbaSave(game, options) : makeSave(game, options));
const print = (...expressions) => expressions.map((each) => `printf("%d ", ${each});`).join("");
const array = (name, bytes) => `char ${name}[] = {${[...bytes].join()}};`;

describe("Generation 5's album", () => {
  const [START, SEED_AT] = [0x1c800, 0x1d290];
  const withNoise = () => saveOf("BW", { edit: (file) => file.set(noise(0xa90), START) });
  const used = (save) => toHex(save.bytes.subarray(0, 0x24000));

  test("is cleared by a patch of zeros", () => {
    const save = withNoise();
    applyPatch(save, [{ offset: START, payload: Uint8Array.of(0), repeat: 0xa90 }]);
    expect(used(save)).toBe(used(saveOf("BW")));
  });

  test("is plain for a C script, and encrypted with the seed that the script leaves", () => {
    const save = saveOf("BW");
    expect(runBody(`${print(`sav_get_int(${START}, 8)`)} sav_set_int(1, ${SEED_AT}, 0);`, { save }).stdout).toBe("0 ");
    // 0x41c64e6d + 0x6073 starts with 0x41c6.
    expect([toHex(save.bytes.subarray(START, START + 2)), verifySave(save)]).toEqual(["c641", []]);
    expect(diffSaves([saveOf("BW"), save])).toEqual([
      { offset: SEED_AT, values: [Uint8Array.of(0), Uint8Array.of(1)] },
    ]);
  });

  test("is compared plain, and stays encrypted when a script fails", () => {
    const [first, last] = [withNoise(), saveOf("BW")];
    runBody("return 1;", { save: first });
    expect(used(first)).toBe(used(withNoise()));
    const records = patchBetween(first, last);
    expect(records.flatMap(({ payload }) => [...payload]).some(Boolean)).toBe(false);
    applyPatch(first, records);
    expect(used(first)).toBe(used(last));
  });
});

test("a plain record in the boxes is encrypted after a C script, but not after a patch", () => {
  const pokemon = decodePokemon(new Uint8Array(232), "pk6").set("species", 25).set("encryptionConstant", 77);
  const save = saveOf("XY");
  const slot = (index) => toHex(save.bytes.subarray(0x22600 + index * 232).subarray(0, 232));
  applyPatch(save, [{ offset: 0x22600, payload: pokemon.bytes, repeat: 1 }], { keepDamaged: true });
  expect(slot(0)).toBe(toHex(pokemon.bytes));
  runBody(`${array("p", pokemon.bytes)} p[6] = 0; sav_set_data(p, 232, 0x22600, 232);`, { save });
  expect([slot(0), slot(1), slot(2)]).toEqual([...Array(2).fill(toHex(encodePokemon(pokemon))), "00".repeat(232)]);
  runBody("char p[232]; sav_set_data(p, 232, 0x22600, 0);", { save });
  expect(slot(0)).toBe(toHex(encodePokemon(decodePokemon(new Uint8Array(232), "pk6"))));
});

describe("Generation 3", () => {
  test("is reached by section, or by the file's offset", () => {
    const save = saveOf("E");
    const body = `${print("*argv[0]", "sav_get_short(0, 0xa)", `sav_get_byte(-1, ${sectionAt(0, 5)})`, "sav_get_max(MAX_WONDER_CARDS)")}
      sav_set_string("BEA", 0, 0, 8); sav_set_byte(7, 4, 0x10); printf("%s", sav_get_string(0, 0, 7));`;
    expect(runBody(body, { save }).stdout).toBe("3 12345 187 0 BEA");
    const edit = (sections) => [sections[0].set([0xbc, 0xbf, 0xbb]), (sections[4][0x10] = 7)];
    expect(equalBytes(save.bytes, makeGbaSave("E", { edit }))).toBe(true);
    expect(() => runBody("sav_get_byte(14, 0);", { save })).toThrow(/no section 14/);
    expect(runBody("sav_get_byte(0, 0x1000);", { save }).warnings).toEqual([
      expect.stringMatching(/outside section 0/),
    ]);
  });

  test("is compared section by section, though they move", () => {
    const [first, last] = [saveOf("E"), saveOf("E", { counter: 6, money: 3001 })];
    expect(diffSaves([first, last])).toMatchObject([
      { offset: sectionAt(1, 5) + 0x490, section: { number: 1, offset: 0x490 } },
    ]);
    expect(() => patchBetween(first, last)).toThrow(/would spoil any other/);
    applyPatch(first, patchBetween(first, last, { exact: true }));
    expect(first.trainer.money).toBe(3001);
  });

  test("records count as plain with a stale checksum, and go on to later games", () => {
    for (const [game, friendship] of [
      ["E", 0],
      ["PT", 70],
    ]) {
      const save = saveOf(game);
      runBody(`${array("p", makeGbaRecord())} p[0x29] = 0; sav_inject_pkx(p, GEN_THREE, 1, 19, 0);`, { save });
      const stored = save.boxes.get(1, 19);
      expect([stored.get("species"), stored.get("friendship"), stored.intact]).toEqual([252, friendship, true]);
    }
  });
});

describe("pksm.h", () => {
  test("pkx_generate copies the default Pokémon, or that of a fresh install", () => {
    const fields = [
      "SPECIES",
      "LEVEL",
      "MOVE, 0",
      "IV_HP",
      "ORIGINAL_GAME",
      "MET_LOCATION",
      "MET_DAY",
      "TID",
      "GENDER",
    ];
    const body = `char p[232]; pkx_generate(p, 29); ${print(...fields.map((field) => `pkx_get_value(p, GEN_SIX, ${field})`), "p[0xe1]")}`;
    const run = (files) => runBody(body, { save: saveOf("ORAS"), sd: memoryDrive(files) }).stdout;
    const model = decodePokemon(new Uint8Array(232), "pk6")
      .set("species", 150)
      .set("level", 50)
      .set("move1", 94)
      .set("ivHp", 31);
    const template = { "/3ds/PKSM/defaults/default.pk6": model.bytes };
    expect(run({})).toBe("29 1 1 0 25 8 0 12345 1 2 ");
    expect(run(template)).toBe("29 50 94 31 0 0 0 0 1 2 ");
    expect(run({ ...template, "/3ds/PKSM/config.json": '{"useSaveInfo":true}' })).toBe(
      "29 50 94 31 26 204 0 12345 1 2 ",
    );
  });

  test.each([
    ["TID", 123456, 57920],
    ["EV_HP", 300, 44],
    ["IV_HP", 40, 8],
    ["MET_YEAR", 19, 2067],
    ["LEVEL", 0, 100],
    ["LEVEL", 101, 100],
  ])("%s %i reads back as %i, with a warning", (field, value, stored) => {
    const found = [];
    const body = `char p[232]; pkx_set_value(p, GEN_SIX, ${field}, ${value});${print(`pkx_get_value(p, GEN_SIX, ${field})`)}`;
    expect(runBody(body, { onWarning: (each) => found.push(each) }).stdout).toBe(`${stored} `);
    expect(found).toMatchObject([{ line: 5, code: "value-cut", fields: { field, value, stored } }]);
  });

  test("answers where PKSM does", () => {
    const expected = {
      "pkx_box_size(GEN_LGPE)": 232,
      "pkx_party_size(GEN_THREE)": 100,
      "pkx_box_size(GEN_EIGHT)": 328,
      "pkx_box_size(GEN_TWO)": 73,
      "cfg_default_tid(GEN_ONE)": 12345,
      "cfg_default_sid(GEN_EIGHT)": 54321,
      "max_pp(GEN_SIX, 900, 0)": 0,
      "max_pp(GEN_SEVEN, 1, 9)": 98,
      "max_pp(GEN_ONE, 45, 3)": 61,
      "*i18n_species(899)": 0,
      "*i18n_species(898)": 67,
      "*i18n_form(32, 479, 1)": 72,
      "sav_get_value(SAV_ITEM, Medicine, 64)": 149,
      "pkx_ribbon_exists(GEN_FOUR, RIB_G4CoolGreat)": 1,
      "pkx_ribbon_exists(GEN_LGPE, RIB_Effort)": 0,
    };
    const save = saveOf("XY", { edit: (file) => (file[0xe68] = 149) });
    expect(runBody(print(...Object.keys(expected)), { save }).stdout).toBe(`${Object.values(expected).join(" ")} `);
  });

  test("goes on after an empty species, bad Base64, a missing member and slot 30", () => {
    const body = `char p[232]; unsigned char* out; int size; pkx_generate(p, 7); pkx_set_ribbon(p, GEN_SIX, RIB_Effort, 1);
      sav_inject_pkx(p, GEN_SIX, 1, 2, 0); pkx_generate(p, 0); ${print("p[8]")} sav_get_pkx(p, 0, 32); ${print("p[8]", "p[0x30]")}
      base64_decode(&out, &size, "QQ", 2); struct JSON* j = json_new(); json_parse(j, "{}"); json_object_element(j, "a");
      ${print("size", 'json_object_contains(j, "a")')}`;
    expect(runBody(body, { save: saveOf("XY") }).stdout).toBe("0 7 128 0 1 ");
  });

  test("a buffer of pkx_box_size serves in Let's Go, with a warning of PKSM's overflow", () => {
    const save = saveOf("LGPE");
    const { warnings } = runBody(
      "char p[232]; pkx_generate(p, 1); sav_inject_pkx(p, GEN_LGPE, 0, 0, 0); sav_get_pkx(p, 0, 0);",
      { save },
    );
    expect([save.boxes.get(0, 0).bytes[0xec], warnings]).toEqual([1, [expect.stringMatching(/PKSM writes 260 bytes/)]]);
  });

  test("a bank of every generation can be walked and edited", () => {
    const eighth = Buffer.alloc(328).fill(0x2a, 6, 7).fill(3, 7, 8).fill(0x2a, 8, 9).fill(3, 9, 10);
    const first = Buffer.alloc(69, 0x80).fill(1, 0, 4);
    const sd = memoryDrive({
      "/3ds/PKSM/banks/pksm_1.bnk": bankOf([
        [5, eighth],
        [7, first],
        [6, makeGbaRecord()],
        [99, first],
      ]),
    });
    const walk = (work) =>
      `enum Generation g; for (int i = 0; i < 30; i++) { char* p = bank_get_pkx(&g, 0, i); if (pkx_is_valid(p, g)) { ${work} } }`;
    runBody(walk("pkx_set_value(p, g, LEVEL, 42); bank_inject_pkx(p, g, 0, i);"), { sd });
    const { stdout } = runBody(walk(print("pkx_get_value(p, g, SPECIES)", "pkx_get_value(p, g, LEVEL)")), { sd });
    expect(stdout).toBe("810 42 112 42 252 42 ");
  });

  test("cards of another generation are skipped, and Pal Park takes six of Generation 3", () => {
    const save = saveOf("PT");
    const body = `char c[260]; c[0] = 3; sav_inject_wcx(c, GEN_SIX, 1, 0); sav_inject_wcx(c, GEN_FOUR, 0, 0);
      ${array("p", makeGbaRecord())} char* six[6]; enum Generation gens[6]; int count;
      for (int i = 0; i < 6; i++) { six[i] = p; gens[i] = GEN_THREE; }
      ${print("sav_wcx_free_slot()", "sav_get_palpark(six, &count)", "sav_set_palpark(six, gens, 6)", "sav_get_palpark(six, &count)", "pkx_get_value(six[5], GEN_FOUR, SPECIES)")}`;
    expect(runBody(body, { save })).toMatchObject({
      stdout: "1 0 1 1 252 ",
      warnings: [expect.stringMatching(/card is skipped/)],
    });
    expect(decodePokemon(save.bytes.subarray(0xc7f0, 0xc7f0 + 236), "pk4").get("metLocation")).toBe(55);
  });

  test("check names the convention of 2019 and an array given as text", () => {
    const source = script("char p[232], name[9]; pkx_set_value(p, GEN_SIX, NICKNAME, name); return *argv[2];");
    expect(checkScript(source)).toMatchObject([
      { code: "missing-argv", remedy: "use-2019-api" },
      { code: "array-as-pointer" },
    ]);
    expect(checkScript(source, { api: "2019" })).toMatchObject([{ code: "array-as-pointer" }]);
  });
});

describe("bzip2", () => {
  // From Python's bz2.compress.
  const stream = fromHex(
    "425a6839314159265359a4dd2bfb0000197680ffffffffffa0000a4800001000082000410a64d0680000001a1b506001a34346119341a34d018a" +
      "60c7650d36e3a979f8218a39259a7a29aabb2dbafc31cb3f075db7e39e944b1215a408503f1cc01f8bb9229c2848526e95fd80",
  );

  test("reads libbzip2's stream, and refuses it with any byte of its data changed", () => {
    const text = `PKSM PKSM PKSM ${"z".repeat(300)}${String.fromCharCode(...Array(40).keys())}`;
    expect(Buffer.from(decompress(stream)).toString()).toBe(text);
    for (let at = 4; at < stream.length - 1; at++) {
      const result = decompress(stream.with(at, stream[at] ^ 0x14));
      expect(result === undefined || Buffer.from(result).toString() === text).toBe(true);
    }
  });

  test("reads what it writes", () => {
    const runs = fc.array(fc.tuple(fc.nat(255), fc.oneof(fc.nat(6), fc.nat(600))));
    fc.assert(
      fc.property(runs, (pairs) => {
        const data = Buffer.concat(pairs.map(([byte, count]) => Buffer.alloc(count, byte)));
        expect(toHex(decompress(compress(data)))).toBe(toHex(data));
      }),
    );
    const body =
      'unsigned char *a, *b; int n, m; bz2_compress(&a, &n, (unsigned char*)"abab", 5); bz2_decompress(&b, &m, a, n); printf("%s %d", b, bz2_decompress(&a, &m, a, 9));';
    expect(runBody(body).stdout).toBe("abab 0");
  });
});

describe("the command", () => {
  test("names the flag that lets a stray read pass", () => {
    const { command } = workplace({
      main: makeSave("XY"),
      "a.c": script("int a[2], i = 255; sav_set_int(a[i], 0x4208, 0);"),
    });
    const run = (...flags) => command("run", "a.c", "--save", "main", "--dry-run", ...flags);
    expect(run()).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(/a\.c:5: out of bounds.*add --keep-going\.\n {2}in main/),
    });
    expect(run("--keep-going")).toMatchObject({
      status: 0,
      stderr: expect.stringMatching(/^warning: a\.c:5: out of bounds/),
    });
  });

  test("reads a zipped backup, and never writes to the zip", async () => {
    const zipOf = async (...paths) => {
      const sink = bytesSink();
      await writeZip(
        sink,
        paths.map((path) => ({ path, data: bytesSource(makeSave("PT")) })),
      );
      return sink.bytes;
    };
    const zip = await zipOf("monday/PL.sav", "__MACOSX/monday/._PL.sav");
    const { command, read } = workplace({
      "one.zip": zip,
      "two.zip": await zipOf("a/main", "b/main"),
      "a.c": script("sav_set_int(9, 0x7c, 0);"),
    });
    command("run", "a.c", "--save", "one.zip", "-o", "new/");
    expect(openAnySave(read("new/PL.sav")).trainer.money).toBe(9);
    expect(command("resign", "one.zip", "--in-place").stderr).toMatch(/a zip is only read/);
    expect(command("resign", "one.zip", "-o", "one.zip").status).not.toBe(0);
    expect(command("info", "two.zip").stderr).toMatch(/2 saves.*a\/main, b\/main/);
    expect(read("one.zip").equals(zip)).toBe(true);
  });

  test("takes Checkpoint's folders, and leaves nothing in them but the save", () => {
    const title = "Checkpoint/saves/CPUE POKEMON PL";
    const [file, paths] = [makeSave("PT"), ["one", "two"].map((name) => `${title}/${name}/POKEMON PL.sav`)];
    const { command, read, folder } = workplace({
      [paths[0]]: file,
      [paths[1]]: file,
      "a.c": script("sav_set_int(9, 0x7c, 0);"),
    });
    expect(command("info", title).stderr).toMatch(/2 saves.*one.*two/);
    for (const save of [`${title}/one`, paths[1]]) command("run", "a.c", "--save", save, "--in-place");
    command("resign", `${title}/one`, "-o", `${title}/three/`);
    for (const name of ["one", "two", "three"]) {
      expect(readdirSync(join(folder, title, name))).toEqual(["POKEMON PL.sav"]);
      expect(openAnySave(read(`${title}/${name}/POKEMON PL.sav`)).trainer.money).toBe(9);
    }
    expect(read(`${title}/two.POKEMON PL.sav.bak`).equals(file)).toBe(true);
  });
});
