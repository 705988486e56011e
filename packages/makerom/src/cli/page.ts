import { defineCommand, oneLine, print } from "@ctrkit/cli";
import { readBytes, writeSource, type Source } from "@ctrkit/core";
import { fileSink, fileSource } from "@ctrkit/core/node";
import { join } from "node:path";
import { onNote } from "./shared-flags.ts";

const OPENERS: Partial<Record<NodeJS.Platform, string>> = { win32: "explorer.exe", darwin: "open" };

async function isPage(old: Source): Promise<boolean> {
  return /<title>ctrkit\b/.test(new TextDecoder().decode(await readBytes(old, 0, Math.min(old.size, 0x1000))));
}

export const page = defineCommand({
  name: "page",
  summary: "Open the page that converts, mods and packs titles in your browser. Nothing is uploaded.",
  usage: "[-o FILE]",
  flags: {
    output: { names: ["-o", "--output"], value: "FILE", help: "Save the page, which works offline, instead" },
    overwrite: {
      names: ["--force"],
      help: "Replace any file. By default only an earlier copy of the page is replaced",
    },
  },
  async run({ flags: { output, overwrite = isPage } }) {
    const path = join(__dirname, "page.html");
    const source = await fileSource(path);
    if (output !== undefined) {
      await writeSource(await fileSink(output, { overwrite, protect: [path] }), source);
      return print(oneLine(`Wrote ${output}`));
    }
    const { spawn } = await import("node:child_process");
    spawn(OPENERS[process.platform] ?? "xdg-open", [path], { stdio: "ignore", detached: true })
      .on("error", () => onNote("No browser could be started. Open that file in one, or save a copy with -o."))
      .unref();
    print(oneLine(`Opening ${path}`));
  },
});
