import { CHECK_DETAILS, CHECK_FLAGS, checkScripts, defineCommand } from "@ctrkit/cli";
import type { Diagnostic } from "@ctrkit/core";
import type { ApiVersion } from "../session/options.ts";
import { checkScript } from "../script.ts";
import { explain } from "./advice.ts";
import { readInput } from "./files.ts";
import { API_FLAG, decodeSource, includesOf } from "./sources.ts";

async function checkFile(
  file: string,
  { api, sd }: { api: ApiVersion | undefined; sd: string | undefined },
): Promise<Diagnostic[]> {
  const data = await readInput(file);
  const text = decodeSource(data, file);
  const diagnostics = checkScript(text, { file, api, readInclude: includesOf(file, sd) });
  // Every byte-order mark starts with such a byte, and no C does.
  if ((data[0] ?? 0) < 0xef) return diagnostics;
  // Only a warning, since build fixes it on the way to the card.
  const message = `picoC cannot read UTF-16 or a byte-order mark. Save the file as plain UTF-8, or copy it with pksm-script build.`;
  return [{ severity: "warning", code: "encoding", file, line: 1, message }, ...diagnostics];
}

export const check = defineCommand({
  name: "check",
  summary: "Find what will fail on the console in C scripts, without running them.",
  usage: "(SCRIPT.c | FOLDER)... [--api 2019] [--sd DIR] [--json] [--strict]",
  operands: [1, Infinity],
  flags: {
    api: API_FLAG,
    sd: { names: ["--sd"], value: "DIR", help: "The folder that stands for the SD card, for includes." },
    ...CHECK_FLAGS,
  },
  details: CHECK_DETAILS,
  run: ({ operands, flags }) =>
    checkScripts(operands, flags, {
      extension: ".c",
      async check(file) {
        const found = await checkFile(file, flags);
        return { diagnostics: found.map((diagnostic) => ({ ...diagnostic, message: explain(diagnostic) })) };
      },
    }),
});
