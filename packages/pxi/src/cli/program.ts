import type { Program } from "@ctrkit/cli";
import manifest from "../../package.json" with { type: "json" };
import { decodeCommand } from "./decode.ts";
import { exploreCommand, simulateCommand } from "./simulate.ts";
import { tableCommand } from "./table.ts";

export const program: Program = {
  name: "pxi",
  version: manifest.version,
  summary: "Lists, simulates and decodes the commands that GodMode9's ARM9 sends to its ARM11.",
  commands: [tableCommand, simulateCommand, exploreCommand, decodeCommand],
};
