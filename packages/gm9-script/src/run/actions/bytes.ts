import { bytesSource, equalBytes, hex, paddingSource, readAll, readBytes, sliceSource, toHex } from "@ctrkit/core";
import type { Source, TaskOptions } from "@ctrkit/core";
import { hashSource } from "@ctrkit/crypto";
import { bytesOf, quote } from "../../text.ts";
import { hexBytes, parseRange, readSizeProblem } from "../../values.ts";
import { attempt, fail, failIf } from "../failure.ts";
import { isFixedView, pathKey, type Files } from "../files.ts";
import type { Actions } from "../machine.ts";

/** SHA-1 with the flag `1`, else SHA-256. */
export function digestOf(source: Source, flags: string, task: TaskOptions): Promise<Uint8Array> {
  return hashSource(source, { ...task, algorithm: flags.includes("1") ? "sha1" : "sha256" });
}

async function openRange(files: Files, range: string): Promise<Source> {
  const { path, offset = 0, size } = parseRange(range);
  const file = await files.open(path);
  if (offset + size > file.size) fail(`${range}: the file ends before that, at ${hex(file.size)}.`);
  return sliceSource(file, offset, size || file.size - offset);
}

export const BYTE_ACTIONS = {
  async fget({ files, variables }, { args: [range, name], flags }) {
    failIf(readSizeProblem(parseRange(range).size));
    const data = await readAll(await openRange(files, range));
    variables.set(name, toHex(flags.includes("e") ? data.reverse() : data));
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
    const rest = Math.max(0, ((await files.stat(path))?.size ?? 0) - offset);
    await files.write(path, paddingSource(size || rest, hexBytes(byte)![0]), offset);
  },

  async inject({ files }, { args: [range, target] }) {
    const { path, offset } = parseRange(target);
    files.allow(path);
    // The console deletes the target before it looks at the source, and so does this, so that an author finds out.
    if (offset === undefined && !isFixedView(path) && (await files.stat(path))?.kind === "file") files.remove(path);
    if (pathKey(path) === pathKey(parseRange(range).path)) fail(`${path}: a file cannot be injected into itself.`);
    files.reserve(path, 0);
    await files.write(path, await openRange(files, range), offset ?? 0);
  },

  async dumptxt({ files }, { args: [path, text], flags }) {
    const line = bytesSource(bytesOf(`${text}\n`));
    if (flags.includes("p")) await files.write(path, line, (await files.stat(path))?.size ?? 0);
    else await files.replace(path, line);
  },

  async sha({ files, task }, { args: [range, wanted], flags }) {
    const digest = await digestOf(await openRange(files, range), flags, task);
    const expected =
      (await attempt(async () => readBytes(await files.open(wanted), 0, digest.length))) ??
      (wanted.length === 2 * digest.length ? hexBytes(wanted) : undefined) ??
      fail(`${quote(wanted)} is neither a file that holds a digest nor ${2 * digest.length} hex digits.`);
    if (!equalBytes(digest, expected)) fail(`${range}: its digest is ${toHex(digest)}, not ${toHex(expected)}.`);
  },

  async shaget({ files, variables, task }, { args: [range, target], flags }) {
    const digest = await digestOf(await openRange(files, range), flags, task);
    if (target.includes(":")) await files.replace(target, bytesSource(digest));
    else variables.set(target, toHex(digest).toUpperCase());
  },
} satisfies Actions;
