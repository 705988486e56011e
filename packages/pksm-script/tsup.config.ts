import { commands, library } from "../../tsup.shared.ts";

export default [library({ index: "src/index.ts" }), commands({ "pksm-script": "src/cli/main.ts" })];
