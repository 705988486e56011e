// A script moves Pokémon between the save, the banks and files on the card. None may end up in no file.
import { oneLine, report } from "@ctrkit/cli";
import { bytesSource, CtrkitError, equalBytes } from "@ctrkit/core";
import type { FileToWrite } from "@ctrkit/core/node";
import type { SaveChange } from "@ctrkit/pksm-save";
import { dryRunDrive, formatChange, memoryDrive, splitPath, type Drive, type DryRunDrive } from "@ctrkit/script-host";
import { folderDrive } from "@ctrkit/script-host/node";
import { freeBackupName, type CardFile } from "../session/bank.ts";
import { readWhole, writeWhole } from "../session/files.ts";
import { isOfPokemon } from "./changes.ts";
import { whileItHolds } from "./saves.ts";

interface CardFlags {
  readonly save?: string;
  readonly sd?: string;
  readonly dryRun?: true;
  readonly keepGoing?: true;
}

/** The SD card of one run: the folder of `--sd`, or else an empty one in memory. */
export class Card {
  readonly drive: Drive;
  /** The banks that the script changed, with their backups. */
  banks: readonly CardFile[] = [];
  /** Whether the save did not take a Pokémon. */
  hasSkipped = false;
  readonly #flags: CardFlags;
  readonly #base: Drive | DryRunDrive;
  /** Each file that the script touched, as it was before. */
  readonly #before = new Map<string, Uint8Array | undefined>();

  constructor(flags: CardFlags) {
    const { save, sd, dryRun } = (this.#flags = flags);
    const real = sd === undefined ? memoryDrive() : folderDrive(sd);
    const base = (this.#base = sd === undefined || dryRun ? dryRunDrive(real) : real);
    const remember = (path: string): void => {
      if (base.stat(path)?.kind === "folder") base.list(path).forEach(({ name }) => remember(`${path}/${name}`));
      else if (!this.#before.has(path)) this.#before.set(path, readWhole(base, path));
    };
    const remembering: Drive = {
      ...base,
      create: (path) => (remember(path), base.create(path)),
      remove: (path) => (remember(path), base.remove(path)),
      rename: (from, to) => (remember(from), remember(to), base.rename(from, to)),
    };
    // Without a save nothing is put back, and with a folder nothing is dropped.
    this.drive = save === undefined && sd !== undefined ? base : remembering;
  }

  /** The files that were on the card, and are gone or have other bytes. */
  #lost(): [path: string, data: Uint8Array][] {
    return [...this.#before].flatMap(([path, data]) => {
      const now = data && readWhole(this.#base, path);
      return !data || (now && equalBytes(now, data)) ? [] : [[path, data]];
    });
  }

  /** A file that the script wrote, and that has no folder to stay in. */
  get #dropped(): string | undefined {
    return this.#flags.sd === undefined ? [...this.#before.keys()].find((path) => this.#base.stat(path)) : undefined;
  }

  reportUnwritten(): void {
    const dropped = this.#dropped;
    if (dropped) report("warning", `The script wrote ${oneLine(dropped)}, which is not kept. Add --sd DIR to keep it.`);
    if (this.#flags.sd === undefined || !("changes" in this.#base)) return;
    for (const change of this.#base.changes) report("note", `Would ${oneLine(formatChange(change))}.`);
  }

  /** Throws if, with these changes to the save, a Pokémon may be neither there nor on the card. */
  refuseLoss(changes: readonly SaveChange[]): void {
    if (this.#flags.dryRun) return;
    if (this.#dropped && changes.some(isOfPokemon)) {
      const message = `The script changed Pokémon and wrote ${oneLine(this.#dropped)}, which has no place.`;
      throw new CtrkitError("invalid-input", message, { remedy: "give-card" });
    }
    if (this.hasSkipped && !this.#flags.keepGoing && this.#lost().length + this.banks.length > 0) {
      const message = "A Pokémon was skipped, and the script changed a bank or a file, which may have held it.";
      throw new CtrkitError("script", message, { remedy: "keep-going" });
    }
  }

  /** For a run that writes no save: a removed file comes back, and a replaced one is kept beside the new one. */
  putBack(): void {
    const base = this.#base;
    for (const [path, data] of "changes" in base ? [] : this.#lost()) {
      const place = base.stat(path) ? freeBackupName(path, (name) => base.stat(name) !== undefined) : path;
      base.makeFolder(splitPath(place).slice(0, -1).join("/"));
      writeWhole(base, place, data);
      report(
        "note",
        oneLine(`The save stays as it was, so the old ${path} is kept${place === path ? "" : ` as ${place}`}.`),
      );
    }
    this.#before.clear();
  }

  /** Hands the banks to `write` as files of the PC, and names them once that has succeeded. */
  async writeBanks<T>(write: (files: readonly FileToWrite[]) => Promise<T>): Promise<T> {
    const { sd, dryRun } = this.#flags;
    if (sd === undefined && !dryRun && this.banks.length > 0)
      throw new CtrkitError("invalid-input", "The script changed a bank, which has no place.", { remedy: "give-card" });
    const files = (dryRun ? [] : this.banks).map(({ path, data, replaces }) => ({
      path: this.#base.realPath!(path)!,
      data: bytesSource(data),
      overwrite: whileItHolds(replaces) ?? false,
    }));
    const result = await write(files);
    for (const { path } of this.banks) report("note", `${dryRun ? "Would write" : "Wrote"} ${oneLine(path)}.`);
    return result;
  }
}
