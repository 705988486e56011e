import type { Program } from "@ctrkit/cli";
import manifest from "../../package.json" with { type: "json" };
import { check } from "./check.ts";
import { commands } from "./commands.ts";
import { run } from "./run.ts";

export const program: Program = {
  name: "gm9-script",
  version: manifest.version,
  summary: "Check and run GodMode9 scripts on a PC.",
  commands: [check, run, commands],
};
