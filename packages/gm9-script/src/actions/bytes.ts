import { bytesSource, equalBytes, hex, paddingSource, readAll, readBytes, sliceSource, toHex } from "@ctrkit/core";
import type { Source, TaskOptions } from "@ctrkit/core";
import { hashSource } from "@ctrkit/crypto";
import { attempt, fail, failAt, failIf } from "../machine/failure.ts";
import { isFixedView } from "../machine/files.ts";
import type { Actions, Machine } from "../machine/machine.ts";
import { pathFault } from "../paths.ts";
import { NULL_LEAK } from "../quirks.ts";
import { bytesOf, quote } from "../text.ts";
import { hexBytes, parseRange, readSizeProblem } from "../values.ts";

/** SHA-1 with the flag `1`, else SHA-256. */
export function digestOf(source: Source, flags: string, task: TaskOptions): Promise<Uint8Array> {
  return hashSource(source, { ...task, algorithm: flags.includes("1") ? "sha1" : "sha256" });
}

function sliceRange(file: Source, range: string): Source {
  const { offset = 0, size } = parseRange(range);
  if (offset + size > file.size) failAt(range, `the file ends before that, at ${hex(file.size)}.`);
  return sliceSource(file, offset, size || file.size - offset);
}

async function digestOfRange({ files, task, warn }: Machine, range: string, flags: string): Promise<Uint8Array> {
  const { path, offset = 0, size } = parseRange(range);
  const file = await files.open(path);
  if (offset + size > file.size && !files.openPaths.lockOn(path, "write")) {
    files.openPaths.hold(path, "left-open");
    const reason = "after a range past its end, the console leaves it open, so it can no longer be changed.";
    if (files.openPaths.lockOn(path, "write")) warn(pathFault("left-open", path, reason));
  }
  return digestOf(sliceRange(file, range), flags, task);
}

export const BYTE_ACTIONS = {
  async fget({ files, variables, warn }, { args: [range, name], flags }) {
    const { path, size } = parseRange(range);
    failIf(readSizeProblem(size));
    const data = await readAll(sliceRange(await files.open(path), range));
    variables.overwrite(name, toHex(flags.includes("e") ? data.reverse() : data));
    if (name === "NULL") warn(NULL_LEAK);
  },

  async fset({ files }, { args: [range, digits], flags }) {
    const { path, offset = 0, size } = parseRange(range);
    const given = hexBytes(digits)!;
    if (size > given.length) fail(`${range}: ${quote(digits)} has only ${given.length} bytes.`);
    const data = given.subarray(0, size || given.length);
    await files.write(path, bytesSource(flags.includes("e") ? data.reverse() : data), offset);
  },

  async fill({ files }, { args: [range, byte] }) {
    const { path, offset = 0, size } = parseRange(range);
    files.allow(path);
    const rest = Math.max(0, ((await files.stat(path))?.size ?? 0) - offset);
    await files.write(path, paddingSource(size || rest, hexBytes(byte)![0]), offset);
  },

  async inject({ files }, { args: [range, target] }) {
    const { path, offset } = parseRange(target);
    const origin = parseRange(range).path;
    files.allow(path);
    // Without an offset the console deletes the target before it looks at the source. Here a failure loses nothing.
    if ((await attempt(() => files.overlap(path, origin))) === "same") {
      failAt(path, `a file cannot be injected into itself.${offset === undefined ? " The console deletes it." : ""}`);
    }
    const data = sliceRange(await files.openOrigin(origin), range);
    if (offset !== undefined) return files.write(path, data, offset);
    if (isFixedView(path)) await attempt(() => files.remove(path));
    await files.replace(path, data);
  },

  async dumptxt({ files }, { args: [path, text], flags }) {
    const line = bytesSource(bytesOf(`${text}\n`));
    if (flags.includes("p")) await files.write(path, line, (await files.stat(path))?.size ?? 0);
    else await files.replace(path, line);
  },

  async sha(machine, { args: [range, wanted], flags }) {
    const { files } = machine;
    const digest = await digestOfRange(machine, range, flags);
    const expected =
      (await attempt(async () => readBytes(await files.open(wanted), 0, digest.length))) ??
      (wanted.length === 2 * digest.length ? hexBytes(wanted) : undefined) ??
      fail(`${quote(wanted)} is neither a file that holds a digest nor ${2 * digest.length} hex digits.`);
    if (!equalBytes(digest, expected)) fail(`${range}: its digest is ${toHex(digest)}, not ${toHex(expected)}.`);
  },

  async shaget(machine, { args: [range, target], flags }) {
    const { files, variables } = machine;
    const digest = await digestOfRange(machine, range, flags);
    if (target.includes(":")) await files.replace(target, bytesSource(digest));
    else variables.set(target, toHex(digest).toUpperCase());
  },
} satisfies Actions;
