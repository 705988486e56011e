import { markdownTable, referencePage } from "@ctrkit/cli";
import { expect, test } from "vitest";
import { ENUMS, maxFieldsOf, STRUCTS } from "../src/api/enums.ts";
import { API } from "../src/api/header.ts";
import { program } from "../src/cli/program.ts";

function apiPage() {
  const code = (text) => `\`${text}\``;
  const meaning = (row) =>
    row.summary +
    { current: "", 2019: " Only with `--api 2019`, in place of the current form." }[row.only ?? "current"];
  const blocks = [
    "# pksm.h reference",
    "<!-- Made from the tables in packages/pksm-script/src/api. To update it, run: pnpm vitest run -u -->",
    `What \`#include <pksm.h>\` gives a script under \`pksm-script run\`. [The guide](../pksm-scripts.md#differences-from-pksm) lists the differences from PKSM.`,
    "## Arguments of main",
    markdownTable([
      ["", "`argv[0]`", "`argv[1]`", "`argv[2]`"],
      ["Current", "Points at the game's version, one byte", "", ""],
      ["`--api 2019`", "Points at the save's bytes", "The save's size, as text", "Points at the game's version"],
      ["Without `--save`", "The script's name", "", ""],
    ]),
    "The words after `--` follow these. `--api 2019` also renumbers `SAV_MaxField`, counts a Pokémon's years from 2000, and changes the functions marked below. The functions that PKSM gained later stay available.",
    ...API.flatMap(({ title, introduction, functions }) => [
      `## ${title}`,
      ...(introduction ? [introduction] : []),
      markdownTable([["Function", "Meaning"], ...functions.map((row) => [code(row.prototype), meaning(row)])]),
    ]),
    "## Types",
    `\`\`\`c\n${STRUCTS.join("\n")}\n\`\`\``,
    markdownTable([
      ["Enum", "Members, from 0"],
      ...Object.entries(ENUMS).map(([name, members]) => [code(name), members.join(", ")]),
      ["`SAV_MaxField` with `--api 2019`", maxFieldsOf("2019").join(", ")],
      ["`Ribbon`", "PKSM's `RIB_` names"],
    ]),
  ];
  return `${blocks.join("\n\n")}\n`;
}

test("the command's reference page is current", () =>
  expect(referencePage(program)).toMatchFileSnapshot("../../../docs/reference/pksm-script.md"));

test("the reference page of pksm.h is current", () =>
  expect(apiPage()).toMatchFileSnapshot("../../../docs/reference/pksm-api.md"));
