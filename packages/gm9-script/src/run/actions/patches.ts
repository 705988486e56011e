import { bytesSource, readAll } from "@ctrkit/core";
import { LIMITS } from "../../language.ts";
import { textOf } from "../../text.ts";
import { fail } from "../failure.ts";
import type { Actions, Machine } from "../machine.ts";
import { applyBps, checkedReader } from "../patches/bps.ts";
import { crc32, crc32OfSource } from "../patches/crc32.ts";
import { applyIps } from "../patches/ips.ts";

const [CREATE_FOLDER, CREATE_FILE, MODIFY_FILE] = [0, 1, 2];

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
  await files.create(to, (output) => applyBps(patch, name, original, output, task));
}

export const PATCH_ACTIONS = {
  async applyips(machine, { args: [name, from, to] }) {
    const { patched, scrambled } = await applyIps(await load(machine, name), name, await machine.files.open(from));
    await machine.files.replace(to, patched);
    if (scrambled) fail(`${name}: its records are out of order. GodMode9 applies such a patch, and then fails.`);
  },

  async applybps(machine, { args: [name, from, to] }) {
    await writeBps(machine, await load(machine, name), name, from, to);
  },

  async applybpm(machine, { args: [name, fromFolder, toFolder] }) {
    const { files, task } = machine;
    const reader = checkedReader(await load(machine, name), name, "BPM");
    reader.bytes(reader.varint());
    await files.existing(toFolder);
    while (reader.left > 4) {
      const { kind, length } = reader.action();
      if (length > LIMITS.path) throw reader.damaged("the patch holds a path that is too long");
      const path = textOf(reader.bytes(length));
      const [from, to] = [`${fromFolder}/${path}`, `${toFolder}/${path}`];
      if (kind === CREATE_FOLDER) {
        files.makeFolder(to);
      } else if (kind === CREATE_FILE) {
        const data = reader.bytes(reader.varint());
        if (crc32(data) !== reader.u32le()) throw reader.damaged(`its copy of ${path} is damaged`);
        await files.replace(to, bytesSource(data));
      } else {
        // The format can name another origin here, but the console always takes the file of the same name.
        reader.varint();
        if (kind === MODIFY_FILE) {
          await writeBps(machine, reader.bytes(reader.varint()), name, from, to);
          continue;
        }
        const original = await files.open(from);
        if ((await crc32OfSource(original, task)) !== reader.u32le())
          fail(`${from}: it is not the file that ${name} was made for.`);
        await files.replace(to, original);
      }
    }
  },
} satisfies Actions;
