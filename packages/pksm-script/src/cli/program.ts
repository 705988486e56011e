import type { Program } from "@ctrkit/cli";
import manifest from "../../package.json" with { type: "json" };
import { build } from "./build.ts";
import { compile } from "./compile.ts";
import { show } from "./show.ts";

export const program: Program = {
  name: "pksm-script",
  version: manifest.version,
  summary: "Make, check and run PKSM's patch scripts and C scripts on a PC.",
  commands: [compile, build, show],
};
