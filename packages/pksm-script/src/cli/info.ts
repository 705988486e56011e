import { defineCommand, formatColumns, oneLine, print, printJson, report } from "@ctrkit/cli";
import { counted, hex } from "@ctrkit/core";
import { listPokemon, readBag, speciesName, verifySave, type HeldPokemon } from "@ctrkit/pksm-save";
import { loadSave, OUTPUT_FLAGS, prepareOutput } from "./saves.ts";

function factsOf({ box, slot, pokemon, broken }: HeldPokemon): Record<string, unknown> {
  if (broken) return { box, slot, broken };
  const fields = ["species", "level", "nickname", "egg", "shiny", "item"] as const;
  const name = speciesName(pokemon.get("species"));
  return { box, slot, broken, name, ...Object.fromEntries(fields.map((field) => [field, pokemon.get(field)])) };
}

function rowOf({ place, pokemon, broken }: HeldPokemon): string[] {
  if (broken) return [place, "Bad Egg"];
  const notes = [
    pokemon.get("egg") ? "egg" : pokemon.get("nicknamed") && oneLine(JSON.stringify(pokemon.get("nickname"))),
    pokemon.get("shiny") && "shiny",
    pokemon.get("item") !== 0 && `holds item ${pokemon.get("item")}`,
  ];
  return [
    place,
    speciesName(pokemon.get("species")),
    `level ${pokemon.get("level")}`,
    notes.filter(Boolean).join(", "),
  ];
}

export const info = defineCommand({
  name: "info",
  summary: "Describe a save, and check its checksums, its signature and its Pokémon.",
  usage: "SAVE [--party] [--boxes] [--bag] [--json]",
  operands: [1, 1],
  flags: {
    party: { names: ["--party"], help: "List the party." },
    boxes: { names: ["--boxes"], help: "List the Pokémon in the boxes." },
    bag: { names: ["--bag"], help: "List the items in the bag, by their numbers." },
    json: {
      names: ["--json"],
      help: "Print game, title, version, generation, trainer, money, gbo, sbo, boxed, valid, findings, and those lists. Here boxes and slots count from 0.",
    },
  },
  async run({ operands, flags }) {
    const { save } = await loadSave(operands[0]!);
    const { game, title, version, generation, generalOffset: gbo, storageOffset: sbo } = save;
    const { name, tid, sid, money, hours, minutes } = save.trainer;
    const findings = verifySave(save);
    const valid = findings.length === 0;
    const held = listPokemon(save);
    const boxed = held.filter(({ box, broken }) => box !== undefined && !broken).length;
    const party = flags.party && held.filter(({ box }) => box === undefined);
    const boxes = flags.boxes && held.filter(({ box }) => box !== undefined);
    const bag = flags.bag && readBag(save);
    if (flags.json) {
      const trainer = { name, tid, sid };
      const lists = { party: party?.map(factsOf), boxes: boxes?.map(factsOf), bag };
      return printJson({
        game,
        title,
        version,
        generation,
        trainer,
        money,
        gbo,
        sbo,
        boxed,
        valid,
        findings,
        ...lists,
      });
    }
    const canResign = findings.some(({ remedy }) => remedy === "resign");
    print(
      formatColumns([
        ["Game", `${title} (${game}), version ${version}`],
        ["Trainer", `${oneLine(name)}, TID ${tid}, SID ${sid}`],
        ["Money", String(money)],
        ["Play time", `${hours}:${String(minutes).padStart(2, "0")}`],
        ["In boxes", `${boxed} Pokémon`],
        ...(generation === 4 ? [["Active blocks", `general (gbo) ${hex(gbo)}, storage (sbo) ${hex(sbo)}`]] : []),
        ...(generation === 3 ? [["Sections from 0", save.sections.map((start) => hex(start)).join(" ")]] : []),
        ["Valid", valid ? "yes" : `no${canResign ? ": if you edited it, fix it with pksm-script resign" : ""}`],
        ...findings.map(({ part, message }) => ["", `${part.join(", ")}: ${message}`]),
      ]),
    );
    const items = Object.entries(bag ?? {}).flatMap(([pouch, slots]) =>
      slots.map(({ item, count }) => [`Bag, ${pouch}`, `item ${item}`, `x ${count}`]),
    );
    for (const rows of [party?.map(rowOf), boxes?.map(rowOf), items])
      if (rows?.length) print(`\n${formatColumns(rows)}`);
  },
});

export const resign = defineCommand({
  name: "resign",
  summary: "Bring a save's checksums and signature up to date, as after editing it in a hex editor.",
  usage: "SAVE (-o OUT | --in-place)",
  operands: [1, 1],
  flags: OUTPUT_FLAGS,
  async run({ operands, flags }) {
    const input = await loadSave(operands[0]!);
    const { save } = input;
    const write = await prepareOutput(input, flags);
    const findings = verifySave(save);
    const badEggs = findings.filter(({ code }) => code === "bad-egg");
    const wrong = findings.length - badEggs.length;
    save.resign();
    print(
      `${wrong === 0 ? "Its checksums were right already" : `Fixed ${counted(wrong, "checksum")}`}. ${await write()}`,
    );
    for (const { part, message } of badEggs)
      report("warning", `${part.join(", ")}: ${message} resign cannot mend that.`);
  },
});
