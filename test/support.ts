import { spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import { copyFileSync, mkdirSync, mkdtempSync, readFileSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { onTestFinished } from "vitest";

export const repository = fileURLToPath(new URL("..", import.meta.url));

/** A folder with these files in it, removed when the test ends. */
export function scratchFolder(files: Record<string, string | Uint8Array> = {}) {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), "ctrkit-")));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  for (const [name, body] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), body);
  }
  return folder;
}

/** Repeatable bytes that do not compress. */
export function noise(size: number, seed: string | number = 0) {
  return new Uint8Array(createHash("shake256", { outputLength: size }).update(String(seed)).digest());
}

export function commandPath(command: string) {
  return join(repository, JSON.parse(readFileSync(join(repository, "package.json"), "utf8")).bin[command]);
}

/** Copies a built command and the code that it shares with others into a folder, without the decoders or the bytecode. */
export function copyCommand(command: string, folder: string) {
  for (const name of [`${command}.cjs`, "commands.lazy.cjs"]) {
    copyFileSync(join(commandPath(command), "..", name), join(folder, name));
  }
}

/** Runs a built command. Its home is `cwd`, so it cannot see the keys of whoever runs the tests. */
export function runCommand(
  command: string,
  args: string[],
  cwd: string,
  options: { env?: object; input?: string } = {},
) {
  const env = { ...process.env, HOME: cwd, USERPROFILE: cwd, MAKEROM_HOME: "", ...options.env };
  const { status, stdout, stderr } = spawnSync(process.execPath, [commandPath(command), ...args], {
    cwd,
    env,
    input: options.input ?? "",
    encoding: "utf8",
    maxBuffer: 1 << 28,
  });
  return { status, stdout, stderr };
}
