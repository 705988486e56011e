import { bytesSource, CtrkitError } from "@ctrkit/core";
import { foldName, type DriveEntry } from "@ctrkit/script-host";
import { NANDS } from "../drive-letters.ts";
import { attempt, fail, failAt, failIf } from "../machine/failure.ts";
import type { Actions, Machine } from "../machine/machine.ts";
import { isOn, isVirtual, isVirtualRoot, moveProblem, pathFault, targetProblem } from "../paths.ts";
import { lowerAscii } from "../text.ts";
import { splitLast } from "../values.ts";
import { digestOf } from "./bytes.ts";

const CLASH_CHOICES = ["Rename", "Overwrite", "Skip"];
/** Before it writes to a larger partition, the console unmounts the whole NAND. */
const SMALL_PARTITION = 4 * 2 ** 20;

/** Where the copy goes, once the user or the flags have dealt with what is in the way. Nothing means to skip it. */
async function settleTarget(
  { files, prompts }: Machine,
  from: string,
  to: string,
  flags: string,
): Promise<string | undefined> {
  const rename = (prompt: string): void => {
    const [folder, initial] = splitLast(to);
    to = `${folder}/${prompts.text(prompt, { initial, cancellable: true }) ?? fail("No new name was given.")}`;
  };
  if (lowerAscii(to).startsWith(`${lowerAscii(from)}/`)) failAt(to, `it is inside ${from}.`);
  failIf(targetProblem(to));
  if (isVirtual(to)) return to;

  while (lowerAscii(to) === lowerAscii(from)) rename(`${to} is the origin too. Choose another name.`);
  const skips = flags.includes("k") && !flags.includes("w");
  if ((skips || !/[wp]/.test(flags)) && (await files.stat(to))) {
    const index = skips ? 2 : prompts.menu(`${to} exists already.`, CLASH_CHOICES, { cancellable: true });
    const choice = CLASH_CHOICES[index ?? -1] ?? failAt(to, "it exists already.");
    if (choice === "Skip") return undefined;
    while (choice === "Rename" && (await files.stat(to))) rename("Choose a new name.");
  }
  // The console makes the parents before it looks for the origin, and goes on whether or not it could.
  await attempt(() => files.makeFolder(splitLast(to)[0]));
  return to;
}

async function checkApart({ files }: Machine, from: string, to: string): Promise<void> {
  await files.existing(from);
  const overlap = isVirtualRoot(from) ? undefined : files.overlap(to, from);
  if (overlap) failAt(to, overlap === "same" ? "it cannot be copied or moved onto itself." : `it is inside ${from}.`);
}

async function releaseNand({ files }: Machine, from: string, to: string): Promise<void> {
  const nand = NANDS.find((letters) => isVirtual(to) && isOn(letters, to));
  if (nand === undefined || ((await files.stat(to))?.size ?? 0) <= SMALL_PARTITION) return;
  if (isOn(nand, from)) failAt(to, "the console does not copy to a large partition from the same NAND.");
  if (isOn(nand, files.mounted ?? "")) files.unmount();
}

/** What a folder holds. Each entry must arrive under a name of its own. */
async function entriesOf({ files }: Machine, folder: string): Promise<DriveEntry[]> {
  const entries = await files.list(folder);
  const twin = entries.find(({ name }, i) => i > 0 && foldName(name) === foldName(entries[i - 1]!.name));
  if (!twin) return entries;
  const path = `${folder}/${twin.name}`;
  const message = `${path}: another name there differs only in case, so only one of the two would arrive. Rename it.`;
  throw new CtrkitError("unsupported", message, { fields: { path } });
}

async function copy(machine: Machine, from: string, to: string, flags: string): Promise<void> {
  const { files, task } = machine;
  const appends = flags.includes("p") && !/[wk]/.test(flags);
  await checkApart(machine, from, to);
  if ((await files.existing(from)).kind === "folder") {
    if (appends) failAt(from, "a folder cannot be appended.");
    const entries = await entriesOf(machine, from);
    if (isVirtual(to)) await files.checkFolder(to);
    else await files.makeFolder(to);
    for (const { name } of entries) await copy(machine, `${from}/${name}`, `${to}/${name}`, flags);
    return;
  }
  const data = await files.openOrigin(from);
  if (isVirtualRoot(from)) {
    const reason = "the console copies this root as an empty file. Name what is in it, or use for.";
    const quirk = pathFault("virtual-root", from, reason);
    if ((await files.stat(to))?.size) fail(quirk);
    machine.warn(quirk);
  }
  if (appends) return files.write(to, data, (await files.stat(to))?.size ?? 0);
  await files.replace(to, data);
  if (flags.includes("h") && !isVirtual(to)) {
    await files.replace(`${to}.sha${flags.includes("1") ? "1" : ""}`, bytesSource(await digestOf(data, flags, task)));
  }
}

/** Entry by entry, since a real folder may hold things that no listing shows, and that were not copied. */
async function removeCopied(machine: Machine, path: string): Promise<void> {
  const { files } = machine;
  const isFolder = (await files.existing(path)).kind === "folder";
  // What a link leads to was not named, and stays.
  if (isFolder && (await files.isLink(path))) return files.remove(path, true);
  const entries = isFolder ? await files.list(path) : [];
  for (const { name } of entries) await removeCopied(machine, `${path}/${name}`);
  await files.remove(path);
}

/** Within one drive. Folders that exist are merged. */
async function move(machine: Machine, from: string, to: string): Promise<void> {
  const { files } = machine;
  await checkApart(machine, from, to);
  const { kind } = await files.existing(from);
  const obstacle = await files.stat(to);
  if (obstacle && obstacle.kind !== kind) failAt(to, `a ${kind} cannot take the place of a ${obstacle.kind}.`);
  if (obstacle?.kind !== "folder") return files.rename(from, to, obstacle !== undefined);
  for (const { name } of await entriesOf(machine, from)) await move(machine, `${from}/${name}`, `${to}/${name}`);
  await files.remove(from);
}

export const COPY_ACTIONS = {
  async cp(machine, { args: [from, wanted], flags }) {
    machine.files.allow(wanted);
    const to = await settleTarget(machine, from, wanted, flags);
    if (to === undefined) return;
    await releaseNand(machine, from, to);
    await copy(machine, from, to, flags);
  },

  async mv(machine, { args: [from, wanted], flags }) {
    machine.files.allow(wanted);
    machine.files.allow(from, true);
    failIf(moveProblem(from) ?? moveProblem(wanted));
    const to = await settleTarget(machine, from, wanted, flags);
    if (to === undefined) return;
    if (from[0] === to[0]) return move(machine, from, to);
    await copy(machine, from, to, "");
    await removeCopied(machine, from);
  },
} satisfies Actions;
