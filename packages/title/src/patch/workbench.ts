import type { CiaContent } from "@ctrkit/cia";
import type { Source, TaskOptions, WarningOptions } from "@ctrkit/core";
import { readIcon, splitTitleId } from "@ctrkit/ncch";
import { nameIn, tryDecodeIcon } from "../list/assets.ts";
import { originOf, withOrigin } from "../origin.ts";
import { isUpdatePartition } from "../rules/categories.ts";
import { openContent, refuseLocked, type Title } from "../title.ts";
import { FilePatcher } from "./apply-patch.ts";
import { Draft } from "./draft.ts";
import type { ModFiles } from "./mod-files.ts";
import type { ModChange, ModdedTitle, ModFile, Recorder } from "./mod.ts";

/** A title while mods are applied to it. */
export class Workbench implements ModdedTitle {
  readonly original: Title;
  readonly titleId: bigint;
  readonly task: TaskOptions;
  readonly onWarning: WarningOptions["onWarning"];
  readonly patcher: FilePatcher;
  readonly changes: ModChange[] = [];
  /** The patches that nothing could check. */
  readonly unchecked = new Set<string>();
  /** The results whose patches are checked only as they are read. */
  readonly results: Source[] = [];
  /** A mod's exheader that came without any code, and whether it has more pages. */
  loneExheader: { file: ModFile; makesRoom: boolean } | undefined;
  /** Without what the drafts hold. */
  title: Title;
  readonly #drafts = new Map<number, Draft>();

  constructor(title: Title, titleId: bigint, { signal, threads, onProgress, onWarning }: TaskOptions & WarningOptions) {
    this.original = this.title = title;
    this.titleId = titleId;
    this.task = { signal, threads, onProgress };
    this.onWarning = onWarning;
    this.patcher = new FilePatcher({ signal });
  }

  get firstIndex(): number {
    return this.title.contents[0]!.index;
  }

  get isUpdate(): boolean {
    return splitTitleId(this.titleId).category === "Patch";
  }

  get isDlc(): boolean {
    return splitTitleId(this.titleId).category === "AddOnContents";
  }

  has(index: number): boolean {
    return this.title.contents.some((content) => content.index === index);
  }

  async name(): Promise<string | undefined> {
    const first = await openContent(this.original);
    return first.locked ? undefined : nameIn(tryDecodeIcon(await readIcon(first, { keepDamaged: true })));
  }

  async hasFile(index: number, path: string): Promise<boolean> {
    return this.has(index) && ((await (await this.draft(index)).romFs())?.has(path) ?? false);
  }

  async draft(index: number): Promise<Draft> {
    if (!this.#drafts.has(index)) {
      const ncch = await openContent(this.title, { index });
      await refuseLocked(ncch);
      this.#drafts.set(index, await Draft.open(ncch, index, this.title));
    }
    return this.#drafts.get(index)!;
  }

  recorder(mod: ModFiles, index: number | undefined): Recorder {
    return (file, action, path) => {
      const { form, origin: by } = file;
      mod.use(file);
      const change = { action, path: index === undefined ? path : `${index}/${path}`, mod: mod.name, by };
      this.changes.push(form === undefined ? change : { ...change, action: "patched", form });
    };
  }

  /** Whether a mod before this one changed something whose path starts so, or all that holds it. */
  wasChanged(mod: ModFiles, start: string): boolean {
    const covers = (path: string): boolean => path === "/" || start.startsWith(path) || path.startsWith(start);
    return this.changes.some((change) => change.mod !== mod.name && covers(change.path));
  }

  /** Builds the drafts, so that `title` has all changes so far. */
  async settle(): Promise<Title> {
    this.title = await this.build(undefined, this.task);
    this.#drafts.clear();
    return this.title;
  }

  async replace(content: CiaContent): Promise<void> {
    const { contents } = await this.settle();
    this.title = { ...this.title, contents: contents.map((old) => (old.index === content.index ? content : old)) };
  }

  async build(uniqueId: number | undefined, task: TaskOptions): Promise<Title> {
    const contents: CiaContent[] = [];
    for (const content of this.title.contents) {
      const draft = uniqueId === undefined ? this.#drafts.get(content.index) : await this.#follower(content);
      const data = await draft?.build(uniqueId, task);
      const { patch, cardSave } = originOf(content);
      contents.push(data ? withOrigin({ ...content, data }, { patch: draft!.patch ?? patch, cardSave }) : content);
    }
    return { ...this.title, contents };
  }

  /** A content's draft, if it changes or carries the title's id. The game does not need a card's system updates. */
  async #follower({ index }: CiaContent): Promise<Draft | undefined> {
    if (this.#drafts.has(index)) return this.#drafts.get(index);
    const ncch = await openContent(this.title, { index });
    const { header } = await openContent(this.title);
    if (splitTitleId(ncch.header.programId).uniqueId !== splitTitleId(header.programId).uniqueId) return undefined;
    if (isUpdatePartition(this.title, index)) return ncch.locked ? undefined : new Draft(ncch);
    return this.draft(index);
  }
}
