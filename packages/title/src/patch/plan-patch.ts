import { bytesSource, counted, CtrkitError, type Source, type TaskOptions, type WarningOptions } from "@ctrkit/core";
import { checkArgument } from "@ctrkit/core/utils";
import { decodeExheader, readExheader, splitTitleId } from "@ctrkit/ncch";
import { isUnmodified, withOrigin } from "../origin.ts";
import { compareFields, comparableExheader, type FieldChange } from "../rules/field-changes.ts";
import { readTitleId } from "../rules/title-id.ts";
import { checkUniqueId, uniqueIdBeside } from "../rules/unique-id.ts";
import { formatVersion } from "../rules/version.ts";
import { openContent, type ImageOptions, type Title } from "../title.ts";
import { applyFiles, applyMod } from "./apply-mod.ts";
import { readThrough } from "./delta.ts";
import { withUniqueId } from "./draft.ts";
import { absolute } from "./find-root.ts";
import { changeIcon } from "./icon.ts";
import { ModFiles, type UnusedFile } from "./mod-files.ts";
import type { Mod, ModChange } from "./mod.ts";
import { openModFiles } from "./open-mod-files.ts";
import { patchWarnings } from "./warnings.ts";
import { Workbench } from "./workbench.ts";

/** What to change in a title. What is left out stays. */
export interface PatchOptions extends ImageOptions, TaskOptions, WarningOptions {
  /** The mods to bake in. Each applies to the result of those before it. */
  mods?: readonly Mod[];
  /**
   * Files to replace or add after the mods, under the paths of `readFiles`: `/romfs/maps/1.bin`, `/exefs/code.bin`. For
   * another content than the first, start the path with its index: `/1/romfs/Manual.bcma`.
   */
  files?: Iterable<{ readonly path: string; readonly data: Source | Uint8Array | string }>;
  /** RomFS files to delete, under such paths. */
  remove?: readonly string[];
  /** The name that the HOME Menu shows, for all languages. */
  name?: string;
  /** A PNG or JPEG of any size, or an SMDH, from which both pictures of the icon are made. */
  icon?: Source;
  /**
   * Another unique id, with which the result installs beside the original and has a save of its own. `derive` makes one
   * from the original's id and `name`, and always the same one.
   */
  uniqueId?: number | "derive";
  /** Another version, as `parseVersion` gives it. */
  version?: number;
}

/** What patching changes. */
export interface PatchReport {
  /** What each file of the mods does, in the order that it is done. A file with the title's own bytes does nothing. */
  readonly changes: readonly ModChange[];
  /** The fields that change, such as the id, the name and those of the exheader. */
  readonly fields: readonly FieldChange[];
  /** The files of the mods that are not used. */
  readonly unused: readonly UnusedFile[];
}

/** What patching would change, and the way to go on. */
export interface PatchPlan extends PatchReport {
  /** The changed title, for `writeTitle`. It packs the code and hashes the mods' files, but hardly reads the game. */
  build(options?: TaskOptions): Promise<Title>;
  /** For a dry run: tries all of each large xdelta patch. The plan tried its start, and writing checks the rest. */
  check(options?: TaskOptions): Promise<void>;
}

const HIGHEST_VERSION = 0xffff;

/** Works out what mods do to a title, and refuses those that do not fit it, or only half. It writes nothing. */
export async function planPatch(given: Title, options: PatchOptions = {}): Promise<PatchPlan> {
  const { mods = [], name, icon, version } = options;
  checkArgument(mods, "list", "options.mods");
  checkArgument(version, "number?", "options.version");
  if (version !== undefined && !(Number.isInteger(version) && version >= 0 && version <= HIGHEST_VERSION))
    throw new CtrkitError("invalid-input", `A version is a whole number up to ${HIGHEST_VERSION}, which is 63.63.15.`);
  const title = { ...given, keys: options.keys ?? given?.keys };
  const first = await openContent(title);
  const bench = new Workbench(title, await readTitleId(title), options);
  const uniqueId = newUniqueId(bench, options);

  const layers: ModFiles[] = [];
  for (const mod of mods) layers.push(await openModFiles(mod, bench));
  for (const layer of layers) await applyMod(bench, layer);
  for (const mod of mods) refuseMisreadNames(mod, bench);
  const unused = layers.flatMap((layer) => unusedOf(layer, bench));
  refuseLoneExheader(bench, unused);
  const warnings = patchWarnings(bench, uniqueId);
  await applyOwnFiles(bench, options);

  const titleId = await readTitleId(bench.title);
  const shown = (number: number | undefined): string | undefined =>
    number === undefined ? number : formatVersion(number);
  const fields = [
    ...compareFields("titleId", bench.titleId, uniqueId === undefined ? titleId : withUniqueId(titleId, uniqueId)),
    ...compareFields("version", shown(title.version), shown(version ?? bench.title.version)),
    ...(name !== undefined || icon ? await changeIcon(await bench.draft(bench.firstIndex), options) : []),
  ];
  if (bench.changes.some(({ path }) => /^\d+\/(?:exheader|exefs\/code)\.bin$/.test(path))) {
    const now = await (await bench.draft(bench.firstIndex)).currentProgram();
    const before = await readExheader(first);
    if (now && before)
      fields.push(
        ...compareFields("exheader", comparableExheader(before), comparableExheader(decodeExheader(now.exheader))),
      );
  }
  for (const warning of warnings) options.onWarning?.(warning);

  return {
    changes: bench.changes,
    fields,
    unused,
    async build({ signal, onProgress, threads } = options) {
      const built = await bench.build(uniqueId, { signal, onProgress, threads });
      // Even with the same contents it is no dump any more, and must lose what is private.
      const contents = isUnmodified(built) ? built.contents.map((content) => withOrigin(content, {})) : built.contents;
      return { ...built, contents, version: version ?? built.version };
    },
    async check(task = options) {
      for (const result of bench.results) await readThrough(result, task);
    },
  };
}

function newUniqueId({ titleId, isDlc }: Workbench, { uniqueId, name }: PatchOptions): number | undefined {
  if (uniqueId === undefined || uniqueId === splitTitleId(titleId).uniqueId) return undefined;
  if (isDlc) {
    const message =
      "A game names its DLC's id itself, so it would not find DLC under another. Leave the id: a game that is installed beside the original uses the original's DLC.";
    throw new CtrkitError("invalid-input", message);
  }
  if (uniqueId !== "derive") return (checkUniqueId(uniqueId), uniqueId);
  if (name?.trim()) return uniqueIdBeside(titleId, name.trim());
  throw new CtrkitError("invalid-input", "Beside the original, it needs a name of its own.", { remedy: "add-title" });
}

/** An exheader that makes room for more code, or that comes with code patches to choose from, is half a mod. */
function refuseLoneExheader({ loneExheader, changes }: Workbench, unused: readonly UnusedFile[]): void {
  if (!loneExheader || changes.some(({ path }) => path.endsWith("/exefs/code.bin"))) return;
  const { file, makesRoom } = loneExheader;
  const patch = unused.find(
    ({ path, code }) => code !== "other-title" && /(?:^|\/)code[^/]*\.(?:ips|bps|bin)$/i.test(path),
  );
  if (!patch && !makesRoom) return;
  const advice = patch
    ? `If ${patch.path} is the one for you, put it beside the exheader.`
    : "Add the mod's code patch.";
  throw new CtrkitError(
    "invalid-input",
    `${file.name}: it belongs with a code patch, and none is baked in. ${advice}`,
    {
      remedy: patch && "add-mod-file",
      fields: { mod: patch?.mod, path: patch?.path },
    },
  );
}

/** A name that the game has was read rightly. Under any other, the game would never find the file. */
function refuseMisreadNames({ name, unsurePaths = [] }: Mod, { changes }: Workbench): void {
  const unsure = new Set(unsurePaths.map(absolute));
  const misread = changes.find(
    ({ action, mod, path, by }) => action === "added" && mod === name && unsure.has(`/${by}`) && /[^ -~]/.test(path),
  );
  if (!misread) return;
  const message = `${name}: it does not say how its names are encoded, so ${misread.by} may be misread. Unpack it on a computer in the mod's language.`;
  throw new CtrkitError("invalid-input", message, { remedy: "unpack-archive", fields: { path: misread.by } });
}

/** What a mod can do without. Throws if it needs one of its unused files, or has no other. */
function unusedOf(mod: ModFiles, { changes }: Workbench): UnusedFile[] {
  const unused = mod.unused();
  const lacking = unused.filter(
    ({ needed }) => needed === true || (needed && !changes.some(({ path }) => path.endsWith(`/${needed}`))),
  );
  const listed = unused.map(({ mod, path, code, reason }) => ({ mod, path, code, reason }));
  const culprit =
    lacking[0] ?? (mod.isUsed ? undefined : (unused.find(({ code }) => code === "no-target") ?? unused[0]));
  if (!culprit) return listed;
  const others = lacking.length > 1 ? ` (one of ${counted(lacking.length, "such file")})` : "";
  const verdict = mod.isUsed ? "only a part of it could be baked in" : "none of its files changes this title";
  throw new CtrkitError("invalid-input", `${mod.name}: ${verdict}. ${culprit.path}${others}: ${culprit.reason}.`, {
    remedy:
      typeof culprit.needed === "string" && /(?:^|\/)(?:code|exheader)[^/]*$/i.test(culprit.path)
        ? "add-mod-file"
        : undefined,
    fields: { mod: mod.name, path: culprit.path, unused: listed },
  });
}

/** `files` and `remove` are an extracted folder of which every file has to be used. */
async function applyOwnFiles(bench: Workbench, { files = [], remove = [] }: PatchOptions): Promise<void> {
  checkArgument(files, "list", "options.files");
  checkArgument(remove, "list", "options.remove");
  const stubs = remove.map((path) => ({
    path: `${absolute(path).replace(/\/romfs\//, "/romfs_ext/")}.stub`,
    data: "",
  }));
  const entries = [...files, ...stubs].map((file) => {
    checkArgument(file?.path, "string", "options.files[].path");
    const data = typeof file.data === "string" || file.data instanceof Uint8Array ? bytesSource(file.data) : file.data;
    checkArgument(data, "source", "options.files[].data");
    return { path: absolute(file.path).replace(/^(?!\/\d+[/.])/, `/${bench.firstIndex}`), data };
  });
  const contents = entries.map(({ path }) => parseInt(path.slice(1)));
  const root = { path: "", id: undefined, prefix: "", place: undefined, scope: "", foreign: [], extras: [], contents };
  const own = new ModFiles({ name: "files", files: entries }, root);
  await applyFiles(bench, own);
  const [unused] = own.unused();
  if (!unused) return;
  const reason =
    unused.code === "no-target" ? unused.reason : "it cannot be put into a title. A game's own files lie in /romfs";
  const path = `/${unused.path}`.replace(/\/romfs_ext(\/.*)\.stub$/, "/romfs$1");
  throw new CtrkitError("not-found", `${path}: ${reason}.`, { fields: { path } });
}
