import { commands, library } from "../../tsup.shared.ts";

export default [library({ index: "src/index.ts" }), commands({ pxi: "src/cli/main.ts" })];
