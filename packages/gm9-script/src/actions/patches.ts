import { bytesSource, readAll } from "@ctrkit/core";
import { applyBps, applyIps, decodeBpm } from "@ctrkit/patch";
import { LIMITS } from "../language.ts";
import { fail, failAt } from "../machine/failure.ts";
import type { Actions, Machine } from "../machine/machine.ts";
import { letEventsRun } from "../machine/volume.ts";
import { IPS_CRASH } from "../quirks.ts";
import { textOf } from "../text.ts";
import { splitLast } from "../values.ts";

async function load({ files }: Machine, path: string): Promise<Uint8Array> {
  return readAll(await files.open(path));
}

async function writeBps(
  { files, task }: Machine,
  patch: Uint8Array,
  name: string,
  from: string,
  to: string,
): Promise<void> {
  const original = await files.open(from);
  if ([from, name].some((input) => files.overlap(to, input) === "same")) {
    failAt(to, "the console cannot write a file that it is patching from. Patch to another name, then use mv.");
  }
  await files.create(to, (file) => {
    const write = (data: Uint8Array, offset: number): Promise<void> => {
      file.write(data, offset);
      return letEventsRun();
    };
    return applyBps(patch, name, original, { write, read: (target, offset) => file.read(target, offset) }, task);
  });
}

export const PATCH_ACTIONS = {
  async applyips(machine, { args: [name, from, to] }) {
    const patch = await load(machine, name);
    machine.warn(IPS_CRASH);
    const { patched, scrambled } = await applyIps(patch, name, await machine.files.open(from));
    await machine.files.replace(to, patched);
    if (scrambled) fail(`${name}: its records are out of order. GodMode9 applies such a patch, and then fails.`);
  },

  async applybps(machine, { args: [name, from, to] }) {
    await writeBps(machine, await load(machine, name), name, from, to);
  },

  async applybpm(machine, { args: [name, fromFolder, toFolder] }) {
    const { files, task } = machine;
    const entries = decodeBpm(await load(machine, name), name);
    // The console only ever puts a slash and a name after the folder.
    await files.checkFolder(toFolder.replace(/\/+$/, ""));
    for (const entry of entries) {
      if (entry.path.length > LIMITS.path) fail(`${name}: the patch holds a path that is too long.`);
      const path = textOf(entry.path);
      const from = `${fromFolder.replace(/\/+$/, "")}/${path}`;
      const to = `${toFolder.replace(/\/+$/, "")}/${path}`;
      if (entry.kind === "folder") {
        await files.checkFolder(splitLast(to)[0]);
        await files.makeFolder(to);
      } else if (entry.kind === "changed") {
        await writeBps(machine, entry.patch, name, from, to);
      } else {
        if (entry.kind === "same" && files.overlap(to, from)) failAt(to, "the console cannot patch a folder in place.");
        const data = entry.kind === "new" ? bytesSource(entry.data) : await entry.checked(await files.open(from), task);
        if (data.size === 0 && !(await files.stat(to)))
          failAt(to, "the console cannot make an empty file from a BPM patch.");
        await files.replace(to, data);
      }
    }
  },
} satisfies Actions;
