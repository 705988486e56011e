import {
  bytesSource,
  createTree,
  CtrkitError,
  matchesWildcard,
  within,
  type FileEntry,
  type FileTree,
  type Source,
  type TaskOptions,
  type TreeInput,
  type Warning,
  type WarningOptions,
} from "@ctrkit/core";
import { partsOf } from "@ctrkit/core/utils";
import { openExeFs, unpackedCode } from "@ctrkit/exefs";
import { checkedParts, readExheader, readIcon, type Ncch } from "@ctrkit/ncch";
import { openRomFs } from "@ctrkit/romfs";
import type { ImageOptions } from "../title.ts";
import { bannerPng, bannerWav, iconPng, readBanner } from "./assets.ts";

export interface ListOptions extends ImageOptions, Pick<TaskOptions, "threads"> {
  /**
   * Only what fits one of these. A pattern may hold `*` and `?`, and must cover whole names: `icon.png`, `*.bin`,
   * `romfs/maps`. A folder brings all that it holds.
   */
  patterns?: readonly string[];
  /** Read what fails its hash as it is. By default reading such a file throws `damaged`. */
  keepDamaged?: boolean;
  /** For `listImage` of a title: each content whole, as 0.cxi or 1.cfa, and its exheader.bin, exefs.bin and romfs.bin. */
  raw?: boolean;
}

/** An image as a tree, with paths such as `/0/romfs/maps/1.bin`. A file's data is read only when it is asked for. */
export interface Listing extends FileTree {
  /** Why some parts are missing: a key is missing, or the part is damaged. */
  readonly problems: CtrkitError[];
  /** What is missing and is not needed, such as a wiped update partition. */
  readonly warnings: Warning[];
}

/** Whether a path fits a pattern, as `ListOptions` describes it. */
export function fitsPattern(path: string, pattern: string): boolean {
  const names = pattern.replace(/^\.?[\\/]+|[\\/]+$/g, "");
  return [names, names.replaceAll("\\", "/")].some((form) => matchesWildcard(`${path}/`, `*/${form}/*`));
}

type Made = Source | Uint8Array | undefined;

/** Collects what fits the patterns. Parts that cost anything to make are made only if they are wanted. */
export class Lister {
  readonly problems: CtrkitError[] = [];
  readonly warnings: Warning[] = [];
  /** The options for whatever opens a part. */
  readonly reading: ListOptions & WarningOptions;
  readonly #files: FileEntry[] = [];
  readonly #folders: string[] = [];
  readonly #name: string | undefined;

  constructor(name: string | undefined, options: ListOptions) {
    this.#name = name;
    this.reading = { ...options, onWarning: (warning) => void this.warnings.push(warning) };
  }

  finish(): Listing {
    const { problems, warnings } = this;
    return Object.assign(createTree({ files: this.#files, folders: this.#folders }, this.#name), {
      problems,
      warnings,
    });
  }

  #wants(path: string): boolean {
    const { patterns } = this.reading;
    return !patterns?.length || patterns.some((pattern) => fitsPattern(path, pattern));
  }

  /** A part that cannot be read does not hide the others. */
  async part(list: () => Promise<void>): Promise<void> {
    try {
      await within(this.#name, list);
    } catch (error) {
      if (!(error instanceof CtrkitError)) throw error;
      if (!this.problems.some(({ message }) => message === error.message)) this.problems.push(error);
    }
  }

  async file(path: string, make: () => Made | Promise<Made>): Promise<void> {
    if (!this.#wants(path)) return;
    await this.part(async () => {
      const made = await make();
      if (made) this.#files.push({ path, data: made instanceof Uint8Array ? bytesSource(made) : made });
    });
  }

  tree(root: string, tree: TreeInput): void {
    const { files, folders } = partsOf(tree, "tree");
    for (const folder of ["", ...folders]) if (this.#wants(root + folder)) this.#folders.push(root + folder);
    for (const { path, data } of files) if (this.#wants(root + path)) this.#files.push({ path: root + path, data });
  }

  async romFs(root: string, source: Source | undefined): Promise<void> {
    if (source) await this.part(async () => this.tree(root, await openRomFs(source, this.reading)));
  }

  async exeFs(root: string, source: Source, unpack: (code: Source) => Promise<Made>): Promise<void> {
    for (const { path, data } of await openExeFs(source, this.reading)) {
      const name = path.replace(/^\/?\.?/, "");
      await this.file(`${root}/${name}.bin`, () => (name === "code" ? unpack(data) : data));
    }
  }

  /** `pictures` adds the icon and the banner as files that people can open, which have to be made to know their sizes. */
  async ncch(root: string, ncch: Ncch, { pictures = true } = {}): Promise<void> {
    const { exefs, romfs } = ncch.parts;
    const { keys, keepDamaged } = this.reading;
    const checked = checkedParts(ncch, { keys, keepDamaged });
    const unlocked = async (part: Source | undefined): Promise<Source | undefined> => {
      if (part?.size && ncch.locked) await part.read(new Uint8Array(1), 0);
      return part;
    };
    const unpack = async (code: Source): Promise<Made> => {
      if (!(await readExheader(ncch))?.compressedCode) return unlocked(code);
      return unpackedCode(code, (await openExeFs(exefs!, { keepDamaged: true })).file(".code"));
    };
    const logoFile = async (): Promise<Made> => {
      const files = !checked.logo && exefs ? await openExeFs(exefs, this.reading) : undefined;
      return files?.has("logo") ? files.file("logo") : checked.logo;
    };
    await this.file(`${root}/exheader.bin`, async () => (await unlocked(ncch.parts.exheader)) && checked.exheader);
    await this.file(`${root}/logo.bin`, logoFile);
    await this.file(`${root}/plain.bin`, () => ncch.parts.plain);
    if (pictures) {
      await this.file(`${root}/icon.png`, async () => iconPng(await readIcon(ncch, this.reading)));
      await this.file(`${root}/banner.png`, async () => bannerPng(await readBanner(ncch, this.reading)));
      await this.file(`${root}/banner.wav`, async () => bannerWav(await readBanner(ncch, this.reading)));
    }
    if (exefs) await this.part(() => this.exeFs(`${root}/exefs`, exefs, unpack));
    await this.romFs(`${root}/romfs`, romfs);
  }
}
