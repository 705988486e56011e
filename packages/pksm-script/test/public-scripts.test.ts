// Optional: PKSM's public C scripts on real saves. The README says what the variables point at.
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { decodePokemon, openAnySave, verifySave, wonderCardSlots } from "@ctrkit/pksm-save";
import { answerPrompts, memoryDrive } from "@ctrkit/script-host";
import { beforeEach, expect, test } from "vitest";
import { noise } from "../../../test/support.ts";
import { checkScript, runScript } from "../src/index.ts";
import { freePort, LOOPBACK, runBody, sendTo, workplace } from "./support.ts";

const { CTRKIT_PKSM_SCRIPTS: checkout, CTRKIT_PKSM_SAVES: saves } = process.env;

beforeEach(({ skip }) => skip(!checkout || !saves, "set CTRKIT_PKSM_SCRIPTS and CTRKIT_PKSM_SAVES"));

function scripts() {
  const paths = readdirSync(join(checkout, "src"), { recursive: true }).map((path) =>
    join(checkout, "src", String(path)),
  );
  return new Map(paths.filter((path) => path.endsWith(".c")).map((path) => [/([^\\/]+)\.c$/.exec(path)[1], path]));
}

const realSave = (game) => readFileSync(join(saves, `${game}.sav`));
const slots = ({ boxes }) => Array.from({ length: boxes.slotCount }, (_, i) => boxes.get(Math.floor(i / 30), i % 30));
const boxed = (save, field) => slots(save).flatMap((pokemon) => (pokemon.exists ? [pokemon.get(field)] : []));
const taken = (save) => wonderCardSlots(save).filter(Boolean).length;
const bit = (bytes, offset, index) => (bytes[offset + (index >> 3)] >> (index & 7)) & 1;
const numbers = (count, first = 1) => Array.from({ length: count }, (_, i) => first + i);
const at = (bytes, offset, length) => [...bytes.subarray(offset, offset + length)];

/** A real save after the body of a `main` has put into it what a script is to work on. */
function prepared(game, body) {
  const save = openAnySave(realSave(game));
  const sd = memoryDrive();
  runBody(body, { save, sd });
  const bank = sd.stat("/3ds/PKSM/banks/pksm_1.bnk");
  const files = { main: save.bytes };
  if (bank) sd.read("/3ds/PKSM/banks/pksm_1.bnk", (files["3ds/PKSM/banks/pksm_1.bnk"] = new Uint8Array(bank.size)), 0);
  return files;
}

const [skin, tournament, musical, dexSkin] = [0x2600, 0x1314, 0x17d78, 0x6200].map((size) => Buffer.from(noise(size)));
const holds =
  (data, offset, size = data.length) =>
  ({ bytes }) =>
    expect(bytes.subarray(offset, offset + size).equals(data.subarray(0, size))).toBe(true);
const hasBytes =
  (offset, ...values) =>
  ({ bytes, after }) =>
    expect(at(bytes, after.generalOffset + offset, values.length)).toEqual(values);
const shows =
  (text) =>
  ({ stderr, bytes, old }) =>
    expect([stderr, bytes.equals(old)]).toEqual([expect.stringMatching(text), true]);
const redirects =
  (title) =>
  ({ read }) => {
    const patch = read(`luma/titles/${title}/code.ips`);
    expect(patch.toString("latin1")).toMatch(/^PATCH.*\/\0m\0a\0i\0n\0\0\0EOF$/s);
  };

function livingDex(species, caught) {
  return ({ after, before, bytes }) => {
    const [now, then] = [slots(after), slots(before)];
    const made = now.slice(0, species.length);
    expect(made.map((pokemon) => pokemon.get("species"))).toEqual(species);
    expect(made.every((pokemon) => pokemon.intact && pokemon.get("shiny"))).toBe(true);
    expect(
      now
        .slice(species.length)
        .every((pokemon, i) => Buffer.from(pokemon.bytes).equals(then[species.length + i].bytes)),
    ).toBe(true);
    expect(species.filter((number) => !bit(bytes, after.generalOffset + caught, number - 1))).toEqual([]);
  };
}

// Each row has the script, the save, the answers, the effect, and any files for the card.
// prettier-ignore
const RUNS = [
  ["World Tournament Injector", "B2W2", [1, 0, "Exit Script"], holds(tournament, 0x7b400), () => ({ "3ds/PKSM/PWT/a.pwt": tournament })],
  ["dream-radar-redirect", "B2W2", [], redirects("00040000000AE100")],
  ["key-system", "B2W2", ["Easy Key", 1, 10], ({ bytes }) => expect((bytes.readInt32LE(0x2583c) ^ bytes.readInt32LE(0x2585c))).toBe(0x93389),
    () => prepared("B2W2", "sav_set_int(0, 0x2583c, 0);")],
  ["black-city-white-forest", "BW", ["Front 1", "none", "Front 2", "Grace", "Exit script"], hasBytes(0x1fa20, 1, 29, 100)],
  ["delete-script", "XY", [0, 0, 1, 0], ({ folder }) => expect(readdirSync(join(folder, "3ds/PKSM/scripts/xy"))).toEqual(["b.c"]),
    () => ({ "3ds/PKSM/scripts/xy/a.c": "", "3ds/PKSM/scripts/xy/b.c": "" })],
  ["edit-tester", "XY", [3, "0x4208", "4321", 4], ({ after }) => expect(after.trainer.money).toBe(4321)],
  ["example", "USUM", [1, 0, 0, 7, "text", null], ({ after, before }) => expect(slots(after)[0].bytes).toEqual(slots(before)[0].bytes)],
  ["Add Gamesync ID", "SM", [0], ({ bytes, old }) => expect(at(bytes, 0x1210, 8).some(Boolean)).toBe(!at(old, 0x1210, 8).some(Boolean))],
  ["All Clothing", "USUM", [1], ({ bytes }) => expect(at(bytes, 0x42600, 0x1a08).filter(Boolean).length).toBeGreaterThan(400),
    () => prepared("USUM", "sav_set_data(calloc(0x1a08, 1), 0x1a08, 0x42600, 0);")],
  ["BWB2W2 - C-Gear Skin Changer", "BW", [0], holds(skin, 0x52000), () => ({ "3ds/PKSM/C-Gear/a.psk": skin })],
  ["BWB2W2 - Musical Injector", "B2W2", [0], holds(musical, 0x55800, 0x17c00), () => ({ "3ds/PKSM/Musicals/a.pms": musical })],
  ["BWB2W2 - Pass Powers", "B2W2", [1, "Hatching +3", "Exit"], hasBytes(0x213a1, 8)],
  ["BWB2W2 - Pokedex Skin Changer", "B2W2", [0], holds(dexSkin, 0x6d800), () => ({ "3ds/PKSM/PokedexSkins/a.pds": dexSkin })],
  ["DPPt - Feebas Tile Finder", "DP", [], shows(/(Row #\d+ from the top, Column #\d+ from the left\n){4}/)],
  ["DPPt - Honey Tree Manipulator", "PT", [2, "Heracross", 21], hasBytes(0x7f48, 0x38, 4, 0, 0, 5, 1, 2, 3)],
  ["DPPt - Munchlax Trees Checker", "PT", [], shows(/as follows\.\.\.\n(.+\n){4}note/)],
  ["DPPt_Spiritomb", "DP", [], hasBytes(0xe18, 32, 0), () => prepared("DP", "sav_set_short(0, sav_gbo(), 0xe18);")],
  ["Edit Trainer Info", "HGSS", ["Trainer Name", "Lyra", "Trainer ID", 4242, 0], ({ after }) => expect(after.trainer).toMatchObject({ name: "Lyra", tid: 4242 })],
  ["SMUSUM - Toggle Mega Evolution", "SM", [1], ({ bytes, old }) => expect(bytes[0x1278] ^ old[0x1278]).toBe(1)],
  ["Text Speed Editor", "LGPE", ["Instant"], ({ bytes, old }) => expect(bytes[0x5600]).toBe(old[0x5600] | 3)],
  ["all-tms", "DP", [77], ({ bytes }) => expect(numbers(92, 0).map((i) => bytes.readUInt32LE(0x980 + i * 4))).toEqual(numbers(92, 77 * 0x10000 + 328))],
  ["batch-edit", "ORAS", ["Use save boxes", "Set Level", 42, "Exit Script"], ({ after }) => expect(boxed(after, "level")).toEqual(Array(894).fill(42))],
  ["clear-dex-owned", "USUM", [], hasBytes(0x2c88, ...Array(100).fill(0))],
  ["dppt-great-marsh", "PT", [0, 3, 6], ({ bytes, old }) => expect((bytes.readInt32LE(0x7f24) ^ old.readInt32LE(0x7f24))).toSatisfy((bits) => bits > 0 && bits < 32)],
  ["dppt-trophy-garden", "DP", ["Today", "Porygon", 0], hasBytes(0x72dc, 9),
    () => prepared("DP", "sav_set_int(0x10000, sav_gbo(), 0x72dc);")],
  ["generate-random-pkmn", "SM", [0, 60, 0, 9, 1, 1], ({ after }) => expect(slots(after).slice(0, 60).filter((each) => each.get("otName") === "PKSM" && each.get("level") <= 9 && each.get("move4") > 0)).toHaveLength(60)],
  ["inject-bank-to-dex", "XY", ["Current bank"], ({ bytes, old, after, before }) => {
    expect([bit(old, 0x15008, 720), bit(bytes, 0x15008, 720)]).toEqual([0, 1]);
    expect(slots(after)[0].bytes).toEqual(slots(before)[0].bytes);
  }, () => prepared("XY", "char p[232]; pkx_generate(p, 721); bank_inject_pkx(p, GEN_SIX, 3, 4);")],
  ["injector", "XY", [0, "Save", 0, 1], ({ after, read }) => expect(Buffer.from(slots(after)[1].bytes)).toEqual(read("3ds/PKSM/inject/a.pk6").subarray(0, 232)),
    () => ({ "3ds/PKSM/inject/a.pk6": readFileSync(join(saves, "645.pk6")) })],
  ...[["DP", 493, 0x12e0], ["PT", 493, 0x132c], ["HGSS", 493, 0x12bc], ["BW", 649, 0x21608], ["B2W2", 649, 0x21408], ["XY", 721, 0x15008],
    ["ORAS", 721, 0x15008], ["SM", 802, 0x2a88], ["USUM", 807, 0x2c88]].map(([game, count, caught]) =>
    ["living-dex", game, [1], livingDex(numbers(count), caught), () => prepared(game, `sav_set_data(calloc(101, 1), ${count >> 3}, sav_gbo(), ${caught});`)]),
  ["living-dex", "LGPE", [1], livingDex([...numbers(151), 808, 809], 0x2a88)],
  ["view", "DP", [0], shows(/Stored PalPark mons/), () => prepared("DP", `char* p = calloc(236, 1); pkx_generate(p, 252);
    pkx_encrypt(p, GEN_FOUR, 1); for (int i = 0; i < 6; i++) sav_set_data(p, 236, sav_gbo(), 0xba28 + 236 * i);`)],
  ["poke-transporter-redirect", "BW", [], redirects("00040000000C9C00")],
  ["quick-hatch", "BW", [], ({ after }) => expect([slots(after)[5], after.party.get(1)].map((egg) => [egg.get("egg"), egg.get("friendship"), egg.intact])).toEqual(Array(2).fill([true, 0, true])),
    () => prepared("BW", "char p[220]; pkx_generate(p, 1); pkx_set_value(p, GEN_FIVE, EGG, 1); sav_inject_pkx(p, GEN_FIVE, 0, 5, 0); party_inject_pkx(p, GEN_FIVE, 1);")],
  ["renew-wondercards", "USUM", [], hasBytes(0x66352, 1), () => prepared("USUM", "sav_set_byte(9, 0x66300, 0); sav_set_byte(3, 0x66352, 0);")],
  ["save-language", "ORAS", ["Français"], ({ after }) => expect(after.trainer.language).toBe(3)],
  ["swarms", "BW", [5], hasBytes(0x21b30, 5)],
  ["vivillon", "XY", [19, 1], hasBytes(0x4250, 19)],
  ["Set_Battle_Style", "USUM", ["Nihilist"], hasBytes(0x147a, 8)],
  ["RSEFrLg - Set Money", "E", [123456], ({ after }) => expect(after.trainer.money).toBe(123456)],
  ["RSEFrLg - Inject Tickets", "RS", ["Eon Ticket"], ({ bytes, after }) => expect(bit(bytes, after.sections[2] + 0x2a0, 0x853)).toBe(1)],
  ["Edit Trainer Info", "FRLG", ["Trainer Name", "Leaf", 0], ({ after }) => expect(after.trainer.name).toBe("Leaf")],
  ...["RS", "E", "FRLG"].map((game) => ["living-dex", game, [1], ({ after, ...rest }) => livingDex(numbers(386), after.sections[0] + 0x28)({ after, ...rest })]),
  ["injector", "ORAS", [0], ({ after, before }) => expect(taken(after)).toBe(taken(before) + 1),
    () => ({ ...prepared("ORAS", "sav_set_data(calloc(264, 1), 264, 0x1cd00, 0);"), "3ds/PKSM/inject/a.wc6full": readFileSync(join(saves, "card.wc6full")) })],
  ["friend-safari", "XY", [], hasBytes(0x1e814, 0x3d), () => prepared("XY", "sav_set_byte(1, 0x1e814, 0);")],
];

const argumentsFor = (name, answers) => [
  ...["run", scripts().get(name), "--answers", JSON.stringify(answers)],
  ..."--save main -o out --sd . --seed 1".split(" "),
];

test.each(RUNS)("%s on %s", (name, game, answers, effect, files = () => ({})) => {
  const { command, read, folder } = workplace({ main: realSave(game), ...files() });
  const { status, stderr } = command(...argumentsFor(name, answers));
  expect(status, stderr).toBe(0);
  expect(stderr).not.toContain("did not ask");
  const [old, bytes] = [read("main"), read("out")];
  const [before, after] = [openAnySave(old), openAnySave(bytes)];
  expect(verifySave(after)).toEqual([]);
  effect({ before, after, old, bytes, read, folder, stderr });
});

test("script-receiver stores what it is sent over loopback", async () => {
  const port = await freePort();
  const { start, read } = workplace({ main: realSave("XY"), "3ds/PKSM/scripts/xy/old.c": "" });
  const messages = ["\x03\0\0\0", "a.c", "\x05\0\0\0", "hello"];
  const args = [
    ...argumentsFor("script-receiver", [1, 1, 0, 1, 1]),
    "--allow-network",
    "--listen",
    `${LOOPBACK}:${port}`,
  ];
  const { status, stderr } = await start(args, () => void sendTo(port, messages.shift()));
  expect(status, stderr).toBe(0);
  expect([String(read("3ds/PKSM/scripts/xy/a.c")), verifySave(openAnySave(read("out")))]).toEqual(["hello", []]);
});

test("legal-living-dex injects what a mock of its server gives", () => {
  const lapras = readFileSync(join(saves, "131.pb7"));
  const body = Buffer.from(`${lapras.toString("base64")}\r\n`.repeat(2));
  const save = openAnySave(realSave("LGPE"));
  const options = { save, prompts: answerPrompts([1]), network: { fetch: () => ({ status: 200, body }) } };
  expect(runScript(readFileSync(scripts().get("legal-living-dex"), "utf8"), options).exitCode).toBe(0);
  expect(boxed(save, "species").slice(0, 3)).toEqual([131, 131, 3]);
  expect([slots(save)[0].get("pid"), verifySave(save)]).toEqual([decodePokemon(lapras, "pb7").get("pid"), []]);
});

test.each([
  ["legal-living-dex", "XY", [1], /fetch_web_content: The network is off/],
  // These two index an array with what the save holds: 255 for no visitor, and a seed that is negative as an int.
  ["dppt-trophy-garden", "PT", [], /dppt-trophy-garden\.c:50: out of bounds.*--keep-going/],
  ["swarms", "HGSS", [], /swarms\.c:132: out of bounds/],
  ["edit-tester", "DP", [], /edit-tester\.c:38: .*version/],
])("%s on %s stops with its reason", (name, game, answers, reason) => {
  const { command, folder } = workplace({ main: realSave(game) });
  expect(command(...argumentsFor(name, answers))).toMatchObject({ status: 1, stderr: expect.stringMatching(reason) });
  expect(existsSync(join(folder, "out"))).toBe(false);
});

test("check finds the four real defects and no other error", () => {
  const errors = [...scripts()].flatMap(([file, path]) =>
    checkScript(readFileSync(path, "utf8"), { file }).filter(({ severity }) => severity === "error"),
  );
  const first = new Map(errors.toReversed().map(({ file, line, message }) => [file, `${line}: ${message}`]));
  expect(Object.fromEntries(first)).toEqual({
    "edit-tester": expect.stringMatching(/^38: .*version/),
    "All Clothing - Switch": expect.stringMatching(/^95: .*pksm_bz2_decompress/),
    "black-city-white-forest": expect.stringMatching(/^99: .*memset.*string\.h/),
    "dppt-trophy-garden": expect.stringMatching(/^61: .*sprintf.*stdio\.h/),
  });
});
