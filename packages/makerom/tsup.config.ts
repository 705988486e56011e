import { commands, library } from "../../tsup.shared.ts";

export default [
  library({ node: "src/node/index.ts" }),
  commands({
    makerom: "src/cli/makerom.ts",
    ctr_makerom: "src/cli/ctr-makerom.ts",
    bannertool: "src/cli/bannertool/main.ts",
    ctrtool: "src/cli/old-tools/ctrtool-main.ts",
    "3dstool": "src/cli/old-tools/3dstool-main.ts",
    cxitool: "src/cli/old-tools/cxitool-main.ts",
  }),
];
