import type { Program } from "@ctrkit/cli";
import { existsSync } from "node:fs";
import manifest from "../../package.json" with { type: "json" };
import { advise } from "./advice.ts";
import { build } from "./build.ts";
import { convert, ncchinfo } from "./convert.ts";
import { extract, ls } from "./inspect.ts";
import { info, verify } from "./library.ts";
import { install, installed } from "./install.ts";
import { diff, patch } from "./mods.ts";
import { page } from "./page.ts";
import { pack } from "./pack.ts";
import { exportSave, importSave } from "./saves.ts";
import { sdCia, sdImport, sdList, sdScript } from "./sd.ts";
import { setup } from "./user-files.ts";

export const program: Program = {
  name: "makerom",
  version: manifest.version,
  summary: "Build, inspect, verify and convert Nintendo 3DS titles.",
  fallback: build,
  explain: advise,
  commands: [
    setup,
    page,
    pack,
    info,
    verify,
    ls,
    extract,
    convert,
    patch,
    diff,
    ncchinfo,
    install,
    installed,
    importSave,
    exportSave,
    sdList,
    sdImport,
    sdCia,
    sdScript,
  ],
  adviceFor: (word) =>
    existsSync(word)
      ? `That is a file. To describe it, type makerom info ${word}. To convert it, type makerom convert ${word}.`
      : undefined,
};
