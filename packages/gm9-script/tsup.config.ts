import { commands, library } from "../../tsup.shared.ts";

export default [library({ index: "src/index.ts" }), commands({ "gm9-script": "src/cli/main.ts" })];
