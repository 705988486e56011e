import { execFile } from "node:child_process";
import { readFileSync } from "node:fs";
import { connect, createServer } from "node:net";
import { join } from "node:path";
import { setTimeout } from "node:timers/promises";
import { answerPrompts } from "@ctrkit/script-host";
import { onTestFinished } from "vitest";
import { commandPath, runCommand, scratchFolder } from "../../../test/support.ts";
import { runScript } from "../src/index.ts";

export const LOOPBACK = "127.0.0.1";

/** A folder with these files, and the built command running in it. */
export function workplace(files: Record<string, string | Uint8Array> = {}) {
  const folder = scratchFolder(files);
  return {
    folder,
    read: (name: string) => readFileSync(join(folder, name)),
    command: (...args: string[]) => runCommand("pksm-script", args, folder),
    /** Leaves the test free to talk to the command. `waiting` is called each time that it is about to listen. */
    start(args: string[], waiting = () => {}) {
      return new Promise<{ status: number; stdout: string; stderr: string }>((resolve) => {
        const child = execFile(
          process.execPath,
          [commandPath("pksm-script"), ...args],
          { cwd: folder },
          (_, stdout, stderr) => resolve({ status: child.exitCode, stdout, stderr }),
        );
        child.stderr.on("data", (text) =>
          String(text)
            .match(/Waiting for \d+ bytes/g)
            ?.forEach(waiting),
        );
        onTestFinished(() => void child.kill());
      });
    },
  };
}

/** A script whose `main` has this body, which starts on line 5. */
export function script(body: string) {
  const includes = ["pksm.h", "stdio.h", "stdlib.h"].map((name) => `#include <${name}>\n`).join("");
  return `${includes}int main(int argc, char** argv) {\n${body}\nreturn 0;\n}\n`;
}

/** Runs the body of a `main` through the library. */
export function runBody(body: string, { answers = [], ...options } = {}) {
  const result = { stdout: "", shown: [], warnings: [] };
  const { exitCode } = runScript(script(body), {
    file: "test.c",
    prompts: answerPrompts(answers, { onPrompt: (text) => result.shown.push(text) }),
    stdout: (bytes) => (result.stdout += Buffer.from(bytes).toString()),
    onWarning: ({ file, line, message }) => result.warnings.push(`${file}:${line}: ${message}`),
    ...options,
  });
  return { ...result, exitCode };
}

/** Starts a server on the loopback address, for as long as the test runs, and gives its port. */
export async function listen(server) {
  await new Promise((resolve) => server.listen(0, LOOPBACK, resolve));
  onTestFinished(() => void server.close());
  return server.address().port;
}

export async function freePort() {
  const server = createServer();
  const port = await listen(server);
  await new Promise((resolve) => server.close(resolve));
  return port;
}

/** Sends to the command as soon as it listens. */
export async function sendTo(port: number, data: Uint8Array | string) {
  for (let attempt = 0; attempt < 500; attempt++) {
    const sent = await new Promise((resolve) => {
      const socket = connect(port, LOOPBACK, () => socket.end(data, () => resolve(true)));
      socket.on("error", () => resolve(false));
    });
    if (sent) return;
    await setTimeout(20);
  }
}

/** A bank of one box, from pairs of an `enum Generation` and a plain record. */
export function bankOf(entries) {
  const file = Buffer.alloc(16 + 30 * 0x150, 0xff);
  file.write("PKSMBANK\x03\0\0\0\x01\0\0\0", "latin1");
  entries.forEach(([generation, record], slot) => {
    file.writeInt32LE(generation, 16 + slot * 0x150);
    file.set(record.subarray(0, 0x148), 20 + slot * 0x150);
  });
  return file;
}
