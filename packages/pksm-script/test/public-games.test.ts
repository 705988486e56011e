// Optional: each public C script on every real save, with answers drawn at random. The README says what to set.
import { readdirSync, readFileSync } from "node:fs";
import { basename, join } from "node:path";
import { openAnySave, verifySave } from "@ctrkit/pksm-save";
import { memoryDrive } from "@ctrkit/script-host";
import { expect, test } from "vitest";
import { noise } from "../../../test/support.ts";
import { runScript } from "../src/index.ts";
import { bankOf } from "./support.ts";

const { CTRKIT_PKSM_SCRIPTS: checkout, CTRKIT_PKSM_SAVES: saves, CTRKIT_PKSM_WALKS: walks = "3" } = process.env;
const list = (folder) => (checkout && saves ? readdirSync(folder, { recursive: true }).map(String).sort() : []);
const read = (name) => readFileSync(join(saves, name));
const REFUSAL =
  /not (yet )?supported|n't (work|supported|exist)|does not (yet|work)|only (works|meant|generation)|Unsupported version/i;
const GENERATIONS = { pk4: 0, pk5: 1, pk6: 2, pk7: 3, pb7: 4, pk8: 5, pk3: 6, pk1: 7, pk2: 8 };

/** What stops a script on the console too, and where. */
const DEFECTS = {
  // It writes to whichever offset is typed, which may lie in a Pokémon.
  "edit-tester": /:38: .*version|breaks a Pokémon/,
  "black-city-white-forest": /:99: .*memset/,
  "dppt-trophy-garden": /:61: .*sprintf/,
  // It reads a section that Generation 3 lacks, before it says that it is for Sinnoh.
  "DPPt - Feebas Tile Finder": /:14: .*no section 28/,
};

function card() {
  const named = (pattern) => list(saves).filter((name) => pattern.test(name));
  const records = named(/\.p[kb]\d$/).map((name) => [GENERATIONS[name.slice(-3)], read(name)]);
  const sizes = {
    "PWT/a.pwt": 0x1314,
    "C-Gear/a.psk": 0x2600,
    "PokedexSkins/a.pds": 0x6200,
  };
  const folders = "universal rs e frlg dp pt hgss bw b2w2 xy oras sm usum lgpe".split(" ");
  const files = [
    ...Object.entries(sizes).map(([path, size]) => [path, noise(size)]),
    ...named(/\.(p[kb]\d|wc4|pgf|w[cb][67]full)$/).map((name) => [`inject/${name}`, read(name)]),
    ...folders.flatMap((folder) => [..."abcdefgh"].map((name) => [`scripts/${folder}/${name}.c`, ""])),
    ["banks/pksm_1.bnk", bankOf(records)],
  ];
  return Object.fromEntries(files.map(([path, data]) => [`/3ds/PKSM/${path}`, data]));
}

/** Stands in for script-receiver's sender and for legal-living-dex's server. It opens no socket. */
function network() {
  const messages = ["\x03\0\0\0", "a.c", "\x05\0\0\0", "hello"];
  return {
    address: "127.0.0.1",
    receive: (_, size) =>
      Buffer.from(
        messages.splice(
          messages.findIndex(({ length }) => length === size),
          1,
        )[0],
      ),
    fetch(url) {
      const names = list(saves).filter((name) => name.endsWith(`.${basename(url, ".txt")}`));
      return { status: 200, body: Buffer.from(names.map((name) => `${read(name).toString("base64")}\r\n`).join("")) };
    },
  };
}

/** Avoids the way out at first, and takes it after a while. */
function wanderer(seed, shown) {
  const dice = noise(4000, seed);
  let asked = 0;
  const below = (limit) => (dice[(asked++ * 2) % 4000] * 256 + dice[(asked * 2 - 1) % 4000]) % limit;
  return {
    message: (text) => shown.push(text),
    choice: () => (seed === 1 && asked++ < 9) || below(2) === 1,
    menu(_, labels) {
      const exit = labels.findIndex((label) => /^(exit|previous|back|cancel)/i.test(label));
      if (exit < 0 || labels.length === 1) return below(labels.length);
      return asked > 6 ? exit : (exit + 1 + below(labels.length - 1)) % labels.length;
    },
    text: () => "12",
    number: (_, { most }) => (most === 9999 ? 2001 + below(20) : 1 + below(Math.min(most, below(2) ? 3 : 99))),
  };
}

const scripts = list(join(checkout ?? "", "src")).filter((path) => path.endsWith(".c"));
if (scripts.length === 0)
  test.skip("public scripts on every game (set CTRKIT_PKSM_SCRIPTS and CTRKIT_PKSM_SAVES)", () => {});

test.each(scripts)("%s ends on every game, and leaves a valid save", { timeout: 600_000 }, (path) => {
  const [name, source, files] = [basename(path, ".c"), readFileSync(join(checkout, "src", path), "utf8"), card()];
  const [outcomes, warnings] = [{}, new Set()];
  for (const game of list(saves).filter((file) => file.endsWith(".sav"))) {
    const file = read(game);
    const folder = /^(\w+)[\\/]/.exec(path)?.[1] ?? "universal";
    if (folder !== "universal" && folder.toUpperCase() !== openAnySave(file).game) continue;
    files["/3ds/PKSM/Musicals/a.pms"] = noise(game === "BW.sav" ? 0x1fd78 : 0x17d78);
    const ends = new Set();
    for (let seed = 1; seed <= Number(walks) && !ends.has("not claimed"); seed++) {
      const [save, shown] = [openAnySave(file), []];
      const options = {
        file: name,
        save,
        seed,
        sd: memoryDrive(files),
        network: network(),
        keepGoing: true,
        savePath: "/roms/a.sav",
      };
      const onWarning = ({ line, code }) => warnings.add(`${code} at ${line}`);
      try {
        const { exitCode } = runScript(source, { ...options, prompts: wanderer(seed, shown), onWarning });
        ends.add(
          REFUSAL.test((shown[0] ?? "").replace(/\s/g, " "))
            ? "not claimed"
            : exitCode === 0
              ? "returns 0"
              : `returns ${exitCode}`,
        );
        expect(verifySave(save)).toEqual([]);
      } catch (error) {
        expect.soft(error.message, game).toMatch(DEFECTS[name] ?? /^$/);
        ends.add(`stops at ${error.line}`);
      }
    }
    (outcomes[[...ends].sort().join(", ")] ??= []).push(basename(game, ".sav"));
  }
  console.log(name, JSON.stringify(outcomes), [...warnings].join(", "));
});
