import { defineCommand, printDiagnostic, report } from "@ctrkit/cli";
import { CtrkitError } from "@ctrkit/core";
import { checkScript } from "../script.ts";
import { counted } from "./files.ts";
import { API_FLAG, includesOf, readSource } from "./sources.ts";

export const check = defineCommand({
  name: "check",
  summary: "Find what will fail on the console in C scripts, without running them.",
  usage: "SCRIPT.c... [--api 2019]",
  operands: [1, Infinity],
  flags: { api: API_FLAG },
  details: "Each line reads file:line: error: ... or file:line: warning: ... The exit code is 1 if there is an error.",
  async run({ operands, flags: { api } }) {
    const counts = { error: 0, warning: 0 };
    for (const file of operands) {
      try {
        for (const diagnostic of checkScript(await readSource(file), { file, api, readInclude: includesOf(file) })) {
          printDiagnostic(diagnostic);
          counts[diagnostic.severity]++;
        }
      } catch (error) {
        // One unreadable file should not hide what is wrong in the others.
        if (!(error instanceof CtrkitError)) throw error;
        report("error", error.message);
        counts.error++;
      }
    }
    const found = `${counted(counts.error, "error")} and ${counted(counts.warning, "warning")}`;
    report("note", `${found} in ${counted(operands.length, "script")}.`);
    return counts.error > 0 ? 1 : 0;
  },
});
