import { isLitter } from "@ctrkit/core";
import { absolute, CHECKED_PATCH, CONTENT_FILE, fold, isInside, type ChosenRoot } from "./find-root.ts";
import { baseName, type Mod, type ModFile } from "./mod.ts";
import { LATER_CONTENTS } from "./targets.ts";

/** A file of a mod that was not baked in, and that the mod can do without. */
export interface UnusedFile {
  /** The `name` of the mod. */
  readonly mod: string;
  /** Its path in the mod. */
  readonly path: string;
  /**
   * `other-title`: it is for another title or dump. `not-read`: no loader reads such a file, as with a README.
   * `not-bakeable`: a loader reads it, but a title has no place for it. `shadowed`: the loader takes another file
   * instead. `no-target`: what it would change is not in this title.
   */
  readonly code: "other-title" | "not-read" | "not-bakeable" | "shadowed" | "no-target";
  /** Why, in words. */
  readonly reason: string;
}

export interface Excuse extends Pick<UnusedFile, "code" | "reason"> {
  /** The mod is only half there without it. With a part's path, another file that changes that part makes up for it. */
  readonly needed?: boolean | "exefs/code.bin" | "exheader.bin";
}

/** Other tools' names for what `extract` writes. */
const ALIASES: readonly [RegExp, string][] = [
  [/^\/extracted(?=(?:romfs|exefs)\/)/i, "/"],
  [/^\/(?:decrypted|custom)(?=(?:exheader|romfs|exefs)\.bin$)/i, "/"],
  [/^(\/exefs)?\/\.code(?:\.bin)?$/i, "$1/code.bin"],
  [/^\/exefs\/(?:(icon)\.icn|(logo)\.darc\.lz)$/i, "/exefs/$1$2.bin"],
  [/^\/(logo|plain)(?:lz|rgn)\.bin$/i, "/$1.bin"],
];
/** HackingToolkit3DS has each part as `DecryptedX.bin` and `ExtractedX/`, and builds `CustomX.bin` of that folder. */
const TOOLKIT_PART = /^\/(?:extracted(\w+)(?=\/|$)|(decrypted|custom)(\w+)\.bin$)/i;
/** What an editor keeps beside a file. */
export const BACKUP = /(?:\.(?:bak\d*|orig)|~)$/i;
/** Documents, and a disassembler's database. */
const DOCUMENT = /\.(?:txt|md|pdf|html?|png|jpe?g|url|json|ya?ml|log|i(?:db|64|d\d)|nam|til)$/i;

/** The files of a mod that are for one content. */
export class ModLayer {
  readonly mod: ModFiles;
  files: ModFile[] = [];
  folders: string[] = [];

  constructor(mod: ModFiles) {
    this.mod = mod;
  }

  /** Those of these paths that are still to be used, in any letter case. A patch's result comes before a plain file. */
  find(...paths: string[]): ModFile[] {
    const hasPath = ({ path }: ModFile, wanted: string): boolean =>
      path.length === wanted.length + 1 && path.toLowerCase() === `/${wanted}`;
    const found = paths.flatMap((wanted) => this.files.filter((file) => hasPath(file, wanted)));
    return found.sort((a, b) => Number(a.form === undefined) - Number(b.form === undefined));
  }

  /** Uses the first of these paths that the mod has. It hides the others. */
  takeFirst(...paths: string[]): ModFile | undefined {
    const [first, ...hidden] = this.find(...paths);
    for (const file of hidden) this.mod.skip(file, { code: "shadowed", reason: `${first!.origin} is taken instead` });
    if (first) this.mod.use(first);
    return first;
  }

  filesIn(folder: string): ModFile[] {
    const inside = this.files.filter(({ path }) => isBelow(folder, path));
    return inside.map((file) => ({ ...file, path: file.path.slice(folder.length + 1) }));
  }

  foldersIn(folder: string): string[] {
    return this.folders.filter((path) => isBelow(folder, path)).map((path) => path.slice(folder.length + 1));
  }
}

function isBelow(folder: string, path: string): boolean {
  return path.slice(0, folder.length + 2).toLowerCase() === `/${folder}/`;
}

/** The files of one mod for one title. It keeps track of which were used. */
export class ModFiles {
  /** Whose rules apply. */
  readonly loader: "luma" | "azahar";
  readonly root: ChosenRoot;
  readonly name: string;
  /** By the index of their content. Under `undefined` are those that a loader would lay over the title. */
  readonly layers = new Map<number | undefined, ModLayer>();
  /** Whether it is a title that was taken apart. What is the same as in the title is then no part of the mod. */
  readonly isExtracted: boolean;
  readonly #files: ModFile[] = [];
  readonly #used = new Set<string>();
  readonly #excuses = new Map<string, Excuse>();

  /** `origin` is for a lone file that was renamed to what a loader would need. */
  constructor(mod: Mod, root: ChosenRoot, origin?: string) {
    this.root = root;
    this.name = mod.name;
    const numbered = new Set(root.contents);
    const isTheMods = (path: string): boolean => !isLitter(path) && isInside(path, root.scope);
    const unpacked = new Set(mod.files.map(({ path }) => /(?:^|\/)extracted(\w+)\//i.exec(path)?.[1]?.toLowerCase()));
    const place = (full: string): { layer?: ModLayer; path: string } => {
      if (!isInside(root.prefix + full, root.path)) return { path: "" };
      const path = (root.prefix + full).slice(root.path.length);
      const content = CONTENT_FILE.exec(path);
      if (content?.index === 0) return { layer: this.layer(Number(content[1])), path: "/content" };
      const [part = "", tree, state, packed] = TOOLKIT_PART.exec(path.toLowerCase()) ?? [];
      // An earlier build would hide the edits since.
      if (state === "custom" && unpacked.has(packed)) return { path: "" };
      const later = LATER_CONTENTS.indexOf(tree ?? packed ?? "") + 1;
      if (later > 0)
        return { layer: this.layer(later), path: (tree ? "/romfs" : "/romfs.bin") + path.slice(part.length) };
      const [folder = "", number] = /^\/(\d+)(?=\/)/.exec(path) ?? [];
      const index = numbered.has(Number(number)) ? Number(number) : undefined;
      const inner = index === undefined ? path : path.slice(folder.length);
      return { layer: this.layer(index), path: ALIASES.reduce((each, alias) => each.replace(...alias), inner) };
    };

    const entries = mod.files.map(({ path, data }) => ({ full: absolute(path), data }));
    for (const { full, data } of entries
      .filter(({ full }) => isTheMods(full))
      .sort((a, b) => (a.full < b.full ? -1 : 1))) {
      const { layer, path } = place(full);
      const isLone = entries.length === 1 && data.name === mod.name;
      const own = isLone ? baseName(mod.name) : (origin ?? full.slice(1));
      const isUnnamedPatch = root.onlyPatches?.has(data) && !CHECKED_PATCH.test(path);
      const file = {
        path: isUnnamedPatch ? path.replace(/(?:\.\w+)?$/, ".xdelta") : path,
        origin: own,
        name: isLone ? mod.name : `${mod.name}: ${own}`,
        data,
      };
      this.#files.push(file);
      layer?.files.push(file);
    }
    for (const { layer, path } of (mod.folders ?? []).map(absolute).filter(isTheMods).sort().map(place))
      layer?.folders.push(path);

    const has = (pattern: RegExp): boolean => this.#files.some(({ path }) => pattern.test(path));
    this.loader = root.place === "azahar" || has(/^\/(?:exefs|romfs_ext)\//i) ? "azahar" : "luma";
    this.isExtracted =
      !root.place &&
      (numbered.size > 0 ||
        has(/^\/(?:content|(?:romfs|exefs)\.bin)$/i) ||
        (has(/^\/icon\.png$/) && has(/^\/exefs\/icon\.bin$/)) ||
        (has(/^\/(?:plain|logo)\.bin$/) && has(/^\/exefs\/code\.bin$/)));
  }

  layer(index: number | undefined): ModLayer {
    if (!this.layers.has(index)) this.layers.set(index, new ModLayer(this));
    return this.layers.get(index)!;
  }

  use(file: ModFile): void {
    this.#used.add(file.origin);
  }

  /** Says why a file is of no use here. Another content may still use it. */
  skip(file: ModFile, excuse: Excuse): void {
    this.#excuses.set(file.origin, excuse);
  }

  get isUsed(): boolean {
    return this.#used.size > 0;
  }

  unused(): (UnusedFile & Excuse)[] {
    return this.#files
      .filter(({ origin }) => !this.#used.has(origin))
      .map((file) => ({
        mod: this.name,
        path: file.origin,
        ...(this.#excuses.get(file.origin) ?? this.#excuse(file)),
      }));
  }

  /** The optional part of the download that a file belongs to. */
  extraOf({ origin }: ModFile): string | undefined {
    const full = `${this.root.prefix}/${origin}`;
    return this.root.extras.findLast(({ path }) => path.length > this.root.path.length && isInside(full, path))?.path;
  }

  #excuse(file: ModFile): Excuse {
    const { origin, path } = file;
    const other = this.root.foreign.find((root) => root.path !== "" && isInside(`/${origin}`, root.path));
    if (other && path === "") return { code: "other-title", reason: `it is for ${other.id}` };
    if (/(?:^|\/)locale\.txt$|\.(?:3gx|plg)$|(?:^|\/)(?:textures|cheats)\//.test(fold(origin))) {
      return { code: "not-bakeable", reason: "locales, plugins, cheats and custom textures cannot be baked in" };
    }
    const code = "not-read";
    const extra = this.extraOf(file)?.slice(this.root.prefix.length + 1);
    if (/(?:^|\/)custom(?:romfs|exefs|manual|downloadplay)\.bin$/i.test(origin) && !extra)
      return { code: "shadowed", reason: "the folder that it was built from is taken instead" };
    if (extra) return { code, reason: `${extra} is a mod of its own, which can be added` };
    if (/^\/(?:exefs\/)?exheader[^/]+\.bin$/i.test(path))
      return { code, reason: "if it is the one for you, rename it to exheader.bin", needed: "exheader.bin" };
    const [, extension] = /^\/(?:exefs\/)?(?:code[^/]+(?=\.bin$)|[^/]+(?=\.ips$))(.*)/i.exec(path) ?? [];
    if (extension)
      return { code, reason: `if it is the one for you, rename it to code${extension}`, needed: "exefs/code.bin" };
    if (CHECKED_PATCH.test(origin)) return { code, reason: "it is a mod of its own, which can be added" };
    if (/^\/[^/]+\.(?:ups|ppf)$/i.test(path)) return { code, reason: "it needs another patcher", needed: true };
    if (isBelow("exefs", path) && !DOCUMENT.test(path) && !BACKUP.test(path))
      return { code: "no-target", reason: "the ExeFS has no such file", needed: true };
    return { code, reason: "no loader reads it" };
  }
}
