import { existsSync, readdirSync, utimesSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { generatePokemon, openAnySave, verifySave } from "@ctrkit/pksm-save";
import { describe, expect, test } from "vitest";
import { makeGbaSave, sectionAt } from "../../pksm-save/test/make-gba-save.ts";
import { makeSave } from "../../pksm-save/test/make-save.ts";
import { applyPatch, checkScript, patchBetween } from "../src/index.ts";
import { bankOf, runBody, script, workplace } from "./support.ts";

const MONEY = Buffer.from("504b534d53435249505408420000040000007f96980001000000", "hex");
const date = { year: 2020, month: 1, day: 1 };

/** X/Y with one Pokémon in the first box and one in the party. */
function saveWith(species, { level = 5, money = 3000 } = {}) {
  const save = openAnySave(makeSave("XY", { money }));
  const pokemon = generatePokemon(save, species, { random: () => species / 1000, date }).set("level", level);
  save.boxes.set(0, 0, pokemon);
  save.party.set(0, pokemon);
  save.resign();
  return save;
}

describe("a Pokémon on its way between the card and the save", () => {
  const pikachu = saveWith(25).boxes.get(0, 0).bytes;
  const READ = `char p[232]; FILE* f = fopen("/pika.pk6", "rb"); fread(p, 1, 232, f); fclose(f);`;
  const STORE = `char q[232]; sav_get_pkx(q, 0, 0); FILE* g = fopen("/pika.pk6", "wb"); fwrite(q, 1, 232, g); fclose(g);`;
  const run = (body, flags, files = {}) => {
    const place = workplace({ main: saveWith(133).bytes, "sd/pika.pk6": pikachu, "a.c": script(body), ...files });
    return { ...place, ...place.command("run", "a.c", "--save", "main", "-o", "new", ...flags) };
  };
  const SKIP = `${READ} pkx_set_value(p, GEN_SIX, SPECIES, 800); sav_inject_pkx(p, GEN_SIX, 0, 1, 0);`;
  const TAKE = `${READ} sav_inject_pkx(p, GEN_SIX, 0, 1, 0); remove("/pika.pk6");`;

  test.each([
    ["is refused", TAKE, { new: "another save" }, "sd/pika.pk6"],
    ["fails", `${TAKE} return 1;`, {}, "sd/pika.pk6"],
    ["crashes", `${TAKE} int* none = 0; *none = 1;`, {}, "sd/pika.pk6"],
    ["replaces it and fails", `${READ} ${STORE} return 1;`, {}, "sd/pika.pk6.bak"],
    [
      "renames it, removes that and fails",
      `rename("/other", "/w"); remove("/w"); rename("/pika.pk6", "/w"); remove("/w"); return 1;`,
      { "sd/other": "x" },
      "sd/pika.pk6",
    ],
    ["skips it and empties its file", `${SKIP} fclose(fopen("/pika.pk6", "wb"));`, {}, "sd/pika.pk6.bak"],
    ["has to skip it", `${SKIP} remove("/pika.pk6");`, {}, "sd/pika.pk6"],
  ])("stays on the card if the run %s", (_, body, files, place) => {
    const { status, read } = run(body, ["--sd", "sd"], files);
    expect([status, read(place).equals(pikachu)]).toEqual([1, true]);
  });

  test("leaves the card once the save is written", () => {
    const { status, folder, read } = run(TAKE, ["--sd", "sd"]);
    expect([status, readdirSync(join(folder, "sd"))]).toEqual([0, []]);
    expect(openAnySave(read("new")).boxes.get(0, 1).get("species")).toBe(25);
  });

  test.each([
    [`${STORE} pkx_generate(q, 1); sav_inject_pkx(q, GEN_SIX, 0, 0, 0);`, "--sd DIR"],
    ["char q[232]; pkx_generate(q, 9999); sav_inject_pkx(q, GEN_SIX, 0, 0, 0);", "--keep-going"],
  ])("is not written over by %s", (body, advice) => {
    const { status, stderr, folder } = run(body, []);
    expect([status, existsSync(join(folder, "new"))]).toEqual([1, false]);
    expect(stderr.trim().split("error: ").at(-1)).toContain(advice);
  });
});

describe("outputs", () => {
  const [first, second] = [saveWith(25).bytes, saveWith(133, { money: 1 }).bytes];
  const files = { "money.pksm": MONEY, first, second, "in/src/scriptsXY.txt": "a -i 0 1 1 1", "out/xy/a.pksm": second };

  test.each([
    ["apply money.pksm first -o second", "second"],
    ["diff first first -o second", "second"],
    ["build in -o out", "out/xy/a.pksm"],
    ["build in -o new --list second", "second"],
  ])("%s spares a save", (words, victim) => {
    const { command, read } = workplace(files);
    expect(command(...words.split(" "))).toMatchObject({ status: 1, stderr: expect.stringContaining("--force") });
    expect(read(victim).equals(second)).toBe(true);
  });

  test("a script takes the place of an earlier script, and --force that of anything", () => {
    const { command, read } = workplace({ ...files, "out/xy/a.pksm": MONEY });
    expect(command("build", "in", "-o", "out").status).toBe(0);
    expect(command("apply", "money.pksm", "first", "-o", "second", "--force").status).toBe(0);
    expect([read("out/xy/a.pksm").length, openAnySave(read("second")).trainer.money]).toEqual([23, 9999999]);
  });

  test("build renews its stale copy of a C script, and spares one that a person wrote or edited", () => {
    const { command, read, folder } = workplace({ "own/xy/a.c": "mine", "in/src/xy/a.c": "first" });
    const edit = (path, text, day) => {
      writeFileSync(join(folder, path), text);
      const time = new Date(Date.now() + day * 86400000);
      utimesSync(join(folder, path), time, time);
    };
    const build = (output) => [command("build", "in", "-o", output).status, read(`${output}/xy/a.c`).toString()];
    expect([build("own"), build("out")]).toEqual([
      [1, "mine"],
      [0, "first"],
    ]);
    edit("in/src/xy/a.c", "second", 1);
    expect(build("out")).toEqual([0, "second"]);
    edit("out/xy/a.c", "edited", 2);
    expect(build("out")).toEqual([1, "edited"]);
  });

  test("nothing is added to an emulator's save", () => {
    const { command, folder } = workplace({ "money.pksm": MONEY, "data/00000001/main": first });
    command("apply", "money.pksm", "data/00000001/main", "--in-place");
    expect(command("apply", "money.pksm", "data/00000001/main", "-o", "data/00000001/new").status).toBe(1);
    expect(readdirSync(join(folder, "data"), { recursive: true }).sort()).toEqual([
      "00000001",
      "00000001.main.bak",
      join("00000001", "main"),
    ]);
  });

  test("another game's script is refused", () => {
    const { command } = workplace({ "usum/bag/money.pksm": MONEY, first });
    const words = ["apply", "usum/bag/money.pksm", "first", "--dry-run"];
    expect(command(...words).stderr).toMatch(/^error: .*folder usum.*--any-game/);
    expect(command(...words, "--any-game").status).toBe(0);
  });
});

describe("a bank", () => {
  const BANK = "sd/3ds/PKSM/banks/pksm_1.bnk";
  const files = {
    main: saveWith(25).bytes,
    other: saveWith(1).bytes,
    [BANK]: bankOf([[2, saveWith(133).boxes.get(0, 0).bytes]]),
    "swap.c": script(`enum Generation gen; char mine[232]; char* theirs = bank_get_pkx(&gen, 0, 0);
      sav_get_pkx(mine, 0, 0); sav_inject_pkx(theirs, gen, 0, 0, 0); bank_inject_pkx(mine, GEN_SIX, 0, 0);`),
  };

  test("changes with the save or not at all, and keeps every backup", () => {
    const { command, read, folder } = workplace(files);
    const run = (...flags) => command("run", "swap.c", "--save", "main", ...flags);
    expect(run("--sd", "sd", "-o", "other").status).toBe(1);
    expect([read(BANK).equals(files[BANK]), existsSync(join(folder, "sd/3ds/PKSM/backups"))]).toEqual([true, false]);
    expect(run("--sd", "sd", "--in-place").stderr).toContain("Box 1, slot 1: Pikachu (level 5) to Eevee (level 5)");
    run("--sd", "sd", "--in-place");
    expect(readdirSync(join(folder, "sd/3ds/PKSM/backups"))).toEqual(["pksm_1.bnk.bak", "pksm_1.bnk.bak2"]);
    expect(run("-o", "new").stderr).toMatch(/changed a bank.*--sd/);
    expect(existsSync(join(folder, "new"))).toBe(false);
  });
});

describe("Pokémon", () => {
  const flip = (save, offset) => [{ offset, payload: Uint8Array.of(save.bytes[offset] ^ 1), repeat: 1 }];

  test.each([0x22600 + 0x30, 0x14200 + 0x30, 0x22600 + 4])(
    "at %i are broken by neither kind of script, unless told",
    (offset) => {
      const save = saveWith(25);
      const refusal = expect.objectContaining({ remedy: "keep-damaged", message: expect.stringContaining("Bad Egg") });
      expect(() => applyPatch(save, flip(save, offset))).toThrow(refusal);
      expect(() => runBody(`sav_set_byte(~sav_get_byte(${offset}, 0), ${offset}, 0);`, { save })).toThrow(refusal);
      expect(verifySave(save)).toEqual([]);
      applyPatch(save, flip(save, offset), { keepDamaged: true });
      expect(verifySave(save)).toMatchObject([{ code: "bad-egg" }]);
    },
  );

  test.each([0, 4, 0x30])("in the day care are not broken at byte %i", (at) => {
    const save = saveWith(25);
    save.bytes.copyWithin(0x1b208, 0x22600, 0x22600 + 232);
    save.resign();
    expect(() => applyPatch(save, flip(save, 0x1b208 + at))).toThrow(/At 0x1b208: Pikachu \(level 5\) to a Bad Egg/);
  });

  test("of another save stay, and its money is set whole, by the script between two saves", () => {
    const codes = [];
    const [first, last] = [saveWith(25), saveWith(25, { level: 50, money: 3001 })];
    const other = saveWith(133, { money: 900000 });
    applyPatch(other, patchBetween(first, last, { onWarning: ({ code }) => codes.push(code) }));
    expect(Buffer.compare(other.bytes, saveWith(133, { money: 3001 }).bytes)).toBe(0);
    expect(codes).toEqual(["pokemon-left-out"]);
    expect(() => patchBetween(first, saveWith(25, { level: 50 }))).toThrow(/Nothing else can go/);
    applyPatch(other, patchBetween(first, last, { exact: true }));
    expect(Buffer.compare(other.bytes, last.bytes)).toBe(0);
  });

  test("are listed by info, and described by diff", () => {
    const { command } = workplace({ a: saveWith(25).bytes, b: saveWith(25, { level: 50 }).bytes });
    expect(command("info", "b", "--boxes").stdout).toMatch(/\nBox 1, slot 1 +Pikachu +level 50\n/);
    expect(command("diff", "a", "b").stdout).toMatch(/^0 ranges[^]*\nBox 1, slot 1: Pikachu, level 5 to 50\n$/);
  });
});

test("a damaged block gets no right checksum from a script", () => {
  const save = openAnySave(makeSave("XY").fill(1, 0x500, 0x501));
  const refusal = expect.objectContaining({ code: "damaged", remedy: "resign" });
  expect(() => applyPatch(save, [])).toThrow(refusal);
  expect(() => runBody("", { save })).toThrow(refusal);
});

test.each([
  [0x40000, "sav_set_short(17, 0, 0x630);", [/^.*This is the older copy of the general block.*sav_gbo/]],
  [0, "sav_set_short(17, 0, 0x630);", [/In every other save/]],
  [0x40000, "sav_set_short(17, sav_gbo(), 0x630);", []],
  [0, "sav_set_short(17, sav_gbo(), 0x630);", []],
  [0, "sav_set_int(1, sav_gbo(), 0x7c);\nsav_set_short(17, 0, 0x630);", [/^test.c:6: .*In every other save/]],
  [0, "sav_set_short(17, sav_sbo(), 0x630);", [/In every other save.*sav_gbo/]],
  [0, "sav_get_int(0x5664, 0);", [/In every other save/]],
  [0, "int at = sav_gbo() + 0x630; sav_set_short(sav_get_short(at, 0), 0, at);", []],
])("Generation 4's active half at %i: %s", (generalOffset, body, expected) => {
  const { warnings } = runBody(body, { save: openAnySave(makeSave("PT", { generalOffset })) });
  expect(warnings).toEqual(expected.map((pattern) => expect.stringMatching(pattern)));
});

test("a C script that writes Generation 3's older slot is told so", () => {
  const write = (counter) =>
    runBody(`sav_set_int(1, -1, ${sectionAt(1, 5) + 0x490});`, { save: openAnySave(makeGbaSave("RS", { counter })) });
  expect([write(5).warnings, write(6).warnings]).toEqual([[], [expect.stringContaining("the older slot")]]);
});

describe("what stops PKSM", () => {
  test.each([
    ["pkx_set_value(m, GEN_SIX, MOVE, 33);", "host-call"],
    ["sav_get_max(MAX_FORM);", "host-call"],
    ["sav_get_value(SAV_TID, 1);", "host-call"],
    ["\n#define ONE(x) (x)\npkx_set_value(m, GEN_SIX, LEVEL, ONE(1));", "double-as-integer"],
    ["\n#define SPECIES 133\n", "defined-twice"],
    ["pkx_set_value(m, GEN_SIX, argc, 1, 2); pkx_set_value(m, GEN_SIX, POKERUS, 1, 2);", undefined],
  ])("is found in %s", (body, code) => {
    expect(checkScript(script(`char m[260]; ${body}`)).map((found) => found.code)).toEqual(code ? [code] : []);
  });

  test("stops a run too, if picoC cannot load it", () => {
    const { command } = workplace({ "a.c": script('printf("a" "b");') });
    expect(command("run", "a.c")).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(/a.c:5: PKSM cannot load/),
    });
    expect(command("run", "a.c", "--keep-going")).toMatchObject({ status: 0, stdout: "ab" });
  });

  test.each([
    ["#define SPECIES 133", ""],
    ['#include "two.h"', ""],
    ["", "if (argc > 5) { uint8_t n; }"],
  ])("keeps a run from writing the save: %s%s", (top, body) => {
    const files = { "a.c": `${top}\n${script(body)}`, "two.h": "int two;", main: makeSave("XY") };
    const { command, folder } = workplace(files);
    const { status, stderr } = command("run", "a.c", "--save", "main", "-o", "new");
    expect([status, existsSync(join(folder, "new"))]).toEqual([1, false]);
    expect(stderr).toContain("PKSM cannot load the script");
  });

  test("check takes folders, --json, --strict and includes on the card", () => {
    const { command } = workplace({
      "src/a.c": `#include "/LIB/two.h"\n${script("two();")}`,
      "src/deep/b.C": script("if (0.5) rand();"),
      "sd/lib/two.h": "int two() { return 2; }",
    });
    expect(command("check", "src").stdout).toMatch(/a\.c:1: error: .*--sd DIR/);
    const { status, stdout } = command("check", "src", "--sd", "sd", "--json", "--strict");
    expect([status, JSON.parse(stdout)]).toMatchObject([
      1,
      { passed: false, errors: 0, warnings: 1, scripts: [{}, {}] },
    ]);
  });
});
