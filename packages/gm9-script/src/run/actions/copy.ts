import { bytesSource } from "@ctrkit/core";
import { splitLast } from "../../values.ts";
import { VIRTUAL } from "../drive-letters.ts";
import { fail } from "../failure.ts";
import { isFixedView, pathKey } from "../files.ts";
import type { Actions, Machine } from "../machine.ts";
import { digestOf } from "./bytes.ts";

const CLASH_CHOICES = ["Rename", "Overwrite", "Skip"];

const isVirtual = (path: string): boolean => VIRTUAL.includes(path.charAt(0));

/** Where the copy goes, once the user or the flags have dealt with what is in the way. Nothing means to skip it. */
async function settleTarget(
  { files, prompts }: Machine,
  from: string,
  to: string,
  flags: string,
): Promise<string | undefined> {
  files.allow(to);
  await files.existing(from);
  const isOrigin = (): boolean => pathKey(to) === pathKey(from);
  const rename = (prompt: string): void => {
    const [folder, initial] = splitLast(to);
    to = `${folder}/${prompts.text(prompt, { initial, cancellable: true }) ?? fail("No new name was given.")}`;
  };

  if (isVirtual(to)) {
    if (isOrigin()) fail(`${to}: it cannot be copied onto itself.`);
  } else {
    while (isOrigin()) rename(`${to} is the origin too. Choose another name.`);
    const skips = flags.includes("k") && !flags.includes("w");
    if ((skips || !/[wp]/.test(flags)) && (await files.stat(to))) {
      const index = skips ? 2 : prompts.menu(`${to} exists already.`, CLASH_CHOICES, { cancellable: true });
      const choice = CLASH_CHOICES[index ?? -1] ?? fail(`${to}: it exists already.`);
      if (choice === "Skip") return undefined;
      while (choice === "Rename" && (await files.stat(to))) rename("Choose a new name.");
    }
  }
  if (pathKey(to).startsWith(`${pathKey(from)}/`)) fail(`${to}: it is inside ${from}.`);
  if (!isVirtual(to)) files.makeFolder(splitLast(to)[0]);
  return to;
}

async function copy(machine: Machine, from: string, to: string, flags: string): Promise<void> {
  const { files, task } = machine;
  const appends = flags.includes("p") && !/[wk]/.test(flags);
  if ((await files.existing(from)).kind === "folder") {
    if (appends) fail(`${from}: a folder cannot be appended.`);
    const entries = await files.list(from);
    if (!isFixedView(to)) files.makeFolder(to);
    for (const { name } of entries) await copy(machine, `${from}/${name}`, `${to}/${name}`, flags);
    return;
  }
  const data = await files.open(from);
  if (appends) return files.write(to, data, (await files.stat(to))?.size ?? 0);
  await files.replace(to, data);
  if (flags.includes("h") && !isVirtual(to)) {
    await files.replace(`${to}.sha${flags.includes("1") ? "1" : ""}`, bytesSource(await digestOf(data, flags, task)));
  }
}

/** Entry by entry, since a real folder may hold things that no listing shows, and that were not copied. */
async function removeCopied(machine: Machine, path: string): Promise<void> {
  const { files } = machine;
  const entries = (await files.existing(path)).kind === "folder" ? await files.list(path) : [];
  for (const { name } of entries) await removeCopied(machine, `${path}/${name}`);
  files.remove(path);
}

/** Within one drive. Folders that exist are merged. */
async function move(machine: Machine, from: string, to: string): Promise<void> {
  const { files } = machine;
  const [{ kind }, obstacle] = [await files.existing(from), await files.stat(to)];
  if (obstacle && obstacle.kind !== kind) fail(`${to}: a ${kind} cannot take the place of a ${obstacle.kind}.`);
  if (obstacle?.kind === "folder") {
    for (const { name } of await files.list(from)) await move(machine, `${from}/${name}`, `${to}/${name}`);
    return files.remove(from);
  }
  if (obstacle) files.remove(to);
  files.rename(from, to);
}

export const COPY_ACTIONS = {
  async cp(machine, { args: [from, wanted], flags }) {
    const to = await settleTarget(machine, from, wanted, flags);
    if (to !== undefined) await copy(machine, from, to, flags);
  },

  async mv(machine, { args: [from, wanted], flags }) {
    if (!/^\d/.test(from) || !/^\d/.test(wanted)) fail("mv works only among the drives 0 to 9.");
    if (pathKey(from) === from.slice(0, 2)) fail(`${from}: a whole drive cannot be moved.`);
    machine.files.allow(from, true);
    const to = await settleTarget(machine, from, wanted, flags);
    if (to === undefined) return;
    if (from[0] === to[0]) return move(machine, from, to);
    await copy(machine, from, to, "");
    await removeCopied(machine, from);
  },
} satisfies Actions;
