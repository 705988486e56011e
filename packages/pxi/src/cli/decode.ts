import { createReadStream } from "node:fs";
import { defineCommand, oneLine, print, printJson, report, usageError } from "@ctrkit/cli";
import { concatBytes, CtrkitError, decodeText, formatSize, hex } from "@ctrkit/core";
import { ioError } from "@ctrkit/core/node";
import { parseLog } from "../log.ts";
import { commandTable } from "../releases.ts";
import { formatCall } from "../table.ts";

const MAX_LOG_SIZE = 16 * 1024 * 1024;

/** As a stream, since a log often comes through a pipe. */
async function readLog(path: string, name: string): Promise<string> {
  const chunks: Uint8Array[] = [];
  let size = 0;
  try {
    for await (const chunk of (path === "-" ? process.stdin : createReadStream(path)) as AsyncIterable<Uint8Array>) {
      chunks.push(chunk);
      size += chunk.length;
      if (size > MAX_LOG_SIZE) {
        throw new CtrkitError(
          "limit",
          `${name}: it is over ${formatSize(MAX_LOG_SIZE)}. Keep only its PXI lines, or split it.`,
        );
      }
    }
  } catch (error) {
    throw ioError(error, "read", name);
  }
  return decodeText(concatBytes(chunks), name);
}

export const decodeCommand = defineCommand({
  name: "decode",
  summary: "Turns a log of FIFO words or register accesses into named calls.",
  usage: "LOG --release V [--replies] [--json]",
  operands: [1, 1],
  flags: {
    release: {
      names: ["--release"],
      value: "V",
      help: "The release or build that made the log, such as v2.1.1, v2.2.1-5-g7eb559cf or latest.",
    },
    replies: { names: ["--replies"], help: "In a log of bare words, the word after each message is its reply." },
    json: { names: ["--json"], help: "Print JSON." },
  },
  details: `LOG is a file, or \`-\` for standard input. It holds words in hex, which may follow \`arm9\` or \`arm11\` on their line;
or lines such as \`arm9 write32 0x10008008 0x00010007\`, of one CPU or both; or the output of the 3Beans emulator. \`#\` starts a comment.
The exit code is 1 if the log has no calls, or has words that belong to no call.`,
  async run({ flags, operands: [path] }) {
    if (flags.release === undefined) {
      throw usageError(
        "Name the release that made the log, as in --release v2.1.1: the same id means different commands.",
      );
    }
    const table = commandTable(flags.release);
    const file = path === "-" ? "standard input" : path!;
    const { calls, diagnostics } = parseLog(table, await readLog(path!, file), { file, replies: flags.replies });
    if (calls.length === 0 && diagnostics.length === 0) {
      throw new CtrkitError(
        "not-found",
        `${file}: it holds no PXI calls of ${table.release}. Check the file and the release.`,
      );
    }

    if (flags.json) printJson({ release: table.release, calls, diagnostics });
    else {
      const lines = calls.map(
        ({ line, call, reply }) =>
          `${line}: ${formatCall(table, call)}${reply === undefined ? "" : ` -> ${hex(reply)}`}`,
      );
      if (lines.length > 0) print(lines.join("\n"));
      for (const { severity, line, message } of diagnostics) report(severity, oneLine(`${file}:${line}: ${message}`));
    }
    return calls.length === 0 || diagnostics.some(({ severity }) => severity === "error") ? 1 : 0;
  },
});
