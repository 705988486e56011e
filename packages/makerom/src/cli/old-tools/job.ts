// What ctrtool, 3dstool and cxitool share.
import { oneLine, report, usageError, type Command, type Flag, type Program } from "@ctrkit/cli";
import {
  bytesSource,
  createSource,
  within,
  CtrkitError,
  writeSource,
  type FileEntry,
  type Remark,
  type Sink,
  type Source,
  type TreeInput,
} from "@ctrkit/core";
import { fileSink, fileSource, rename, withUndo, writeTree } from "@ctrkit/core/node";
import { sameBytes } from "@ctrkit/core/utils";
import { openExeFs, unpackIfPacked } from "@ctrkit/exefs";
import { openRomFs } from "@ctrkit/romfs";
import { isWorkFile, needsBackup } from "@ctrkit/title";
import { existsSync, statSync } from "node:fs";
import manifest from "../../../package.json" with { type: "json" };
import { advise } from "../advice.ts";
import { keepDamagedFlag, keysFlag, taskOf } from "../shared-flags.ts";

const group = "Added by ctrkit";
export const forceFlag = { names: ["--force"], group, help: "Replace even a dump or a save" } as const;
export const ADDED_FLAGS = {
  keys: { ...keysFlag, names: ["--keys"], group },
  keepDamaged: { ...keepDamagedFlag, group },
  force: forceFlag,
} as const;

export const PARTS = ["exheader", "logo", "plain", "exefs", "romfs"] as const;

export const KEYS_ADVICE = "ctrkit decrypts with your own key files: see docs/keys.md.";

/** Where makerom's advice would name its own flags. */
const ADVICE: Partial<Record<string, string>> = {
  "keep-damaged": "To take it as it is, add --keep-damaged.",
  "add-logo": "Run `makerom setup ANY.cia` once, with a CIA that you have.",
  "set-unique-id": "Give it one of its own with -t.",
};

export function explain(remark: Remark): string {
  const advice = ADVICE[remark.remedy ?? ""];
  return advice ? `${remark.message} ${advice}` : advise(remark);
}

export function warn(warning: Remark): void {
  report("warning", explain(warning));
}

export function oldTool(command: Command): Program {
  const { name, summary } = command;
  return { name, version: manifest.version, summary, commands: [], fallback: command, explain };
}

/** A flag of the old tool that is refused, with what does its job. */
export function refused(names: string[], advice = "It is not supported."): Flag {
  return { names, group: "Refused", help: advice, refused: true };
}

/** One run's inputs and outputs. An output replaces what an earlier run wrote, but no input, dump or save. */
export class Job {
  /** What went wrong without stopping the other outputs. */
  readonly faults: Remark[] = [];
  readonly inputs: string[] = [];
  readonly #flags: { force?: true; keepDamaged?: true };

  constructor(flags: { force?: true; keepDamaged?: true }) {
    this.#flags = flags;
  }

  open(path: string): Promise<Source> {
    this.inputs.push(path);
    return fileSource(path);
  }

  /** A part that is absent, or that was not asked for, gives no file. `header` is the one that `data` was built under. */
  async write(path: string | undefined, data: Source | undefined, header?: Source): Promise<void> {
    if (!path || !data) return;
    const { force } = this.#flags;
    const overwrite = force ?? ((old: Source) => isWorkFile(old, data, header));
    const sink = (): Promise<Sink> => fileSink(path, { protect: this.inputs, overwrite });
    const write = async (): Promise<void> => writeSource(await sink(), named(data), taskOf(path));
    const movesAside =
      !force &&
      header &&
      existsSync(path) &&
      (await needsBackup(await fileSource(path), data, header, isNewer(path, header)));
    if (!movesAside) return this.#despiteDamage(write);
    // It throws if that file is an input.
    await sink();
    await keepingOld(path, write);
  }

  async writeFolder(path: string, tree: TreeInput): Promise<void> {
    const onDamaged = (error: CtrkitError): void => void this.faults.push(error);
    const overwrite = this.#flags.force ?? isWorkFile;
    await writeTree(path, tree, { ...taskOf(path), protect: this.inputs, overwrite, onDamaged, onWarning: warn });
  }

  async writeExeFs(
    path: string | undefined,
    image: Source,
    nameOf: (name: string) => string,
    unpacks: boolean,
  ): Promise<void> {
    if (!path) return;
    const files: FileEntry[] = [];
    for (const { path: name, data } of (await openExeFs(image, this.#flags)).files()) {
      await this.#despiteDamage(async () => {
        const unpacked = unpacks && name === ".code" ? await unpackIfPacked(data) : undefined;
        files.push({ path: nameOf(name), data: unpacked ? bytesSource(unpacked) : data });
      });
    }
    await this.writeFolder(path, files);
  }

  async writeRomFs(path: string | undefined, image: Source): Promise<void> {
    if (path) await this.writeFolder(path, await openRomFs(image, this.#flags));
  }

  async #despiteDamage(work: () => Promise<void>): Promise<void> {
    try {
      await work();
    } catch (error) {
      if (!(error instanceof CtrkitError) || error.code !== "damaged") throw error;
      this.faults.push(error);
    }
  }
}

export function required<T>(value: T | undefined, flag: string): T {
  if (!value) throw usageError(`${flag} is missing.`);
  return value;
}

function isNewer(path: string, other: Source): boolean {
  return statSync(path).mtimeMs > statSync(other.name!).mtimeMs;
}

/** Runs `write` with a file moved aside to NAME.bak, or to the first of .bak2 and so on that holds no other bytes. */
async function keepingOld(path: string, write: () => Promise<void>): Promise<void> {
  const old = await fileSource(path);
  let backup = `${path}.bak`;
  for (let count = 2; existsSync(backup) && !(await sameBytes(old, await fileSource(backup))); count++)
    backup = `${path}.bak${count}`;
  rename(path, backup);
  await withUndo(() => rename(backup, path), write);
  report("note", oneLine(`${path} may have been a dump, so it is kept as ${backup}.`));
}

/** A part that lacks its key does not say which file it is in. */
function named(data: Source): Source {
  return createSource(data.size, (target, offset) => within(data.name, () => data.read(target, offset)), data.name);
}
