import {
  createTree,
  CtrkitError,
  hasMagic,
  type FileTree,
  type Source,
  type TreeParts,
  type Warning,
  type WarningOptions,
} from "@ctrkit/core";
import { checkArgument } from "@ctrkit/core/utils";
import { isXdelta } from "@ctrkit/patch";
import { romFsKind } from "@ctrkit/romfs";
import { openZip } from "@ctrkit/zip";
import { OUTPUT_FORMATS } from "../containers/table.ts";
import { detectFormat } from "../open/open-image.ts";

/** A mod as it was downloaded, or a folder that was extracted and edited. */
export interface Mod extends TreeParts {
  /** The path or the name of that folder, zip or file. It may name the title's id, and starts each message. */
  readonly name: string;
  /** The folder or file inside it to take, where it holds several variants. */
  readonly variant?: string;
  /** The paths that a zip spells in a code page of its own, and which may therefore be read wrongly. */
  readonly unsurePaths?: readonly string[];
}

/** Patches, and the parts of a title that can stand alone. */
const LONE_FILE =
  /\.(?:ips|bps|ups|xdelta\d?|vcdiff)$|^\.?(?:code|(?:decrypted|custom)?(?:exheader|romfs|exefs)).*\.bin$/i;

const NEEDED_FILE = /(?:romfs|exefs)(?:_ext)?(?:\/|$)|\.(?:bin|ips|bps|xdelta)$/i;

export function baseName(path: string): string {
  return path.split(/[/\\]|: /).at(-1)!;
}

export async function isCheckedPatch(source: Source): Promise<boolean> {
  return (await isXdelta(source)) || hasMagic(source, "BPS1");
}

/** The name under which a file is a mod of its own, if it is one. A patch and a RomFS are known by their bytes too. */
async function loneName(source: Source): Promise<string | undefined> {
  const name = baseName(source.name ?? "patch");
  if (LONE_FILE.test(name)) return name;
  if (await isCheckedPatch(source)) return name;
  // Without its hash tree, a RomFS has no magic to be sure of.
  const kind = await romFsKind(source);
  return kind === "ivfc" || (kind && /\.romfs$/i.test(name)) ? "romfs.bin" : undefined;
}

/** Whether `openMod` takes a file that is no archive: a patch, or a part such as code.bin or romfs.bin. */
export async function isLoneMod(source: Source): Promise<boolean> {
  checkArgument(source, "source", "source");
  return (await loneName(source)) !== undefined;
}

/** Opens a zipped mod, a lone xdelta, BPS or IPS patch, or a lone code.bin, exheader.bin, romfs.bin or exefs.bin. */
export async function openMod(source: Source, options: WarningOptions = {}): Promise<Mod & FileTree> {
  checkArgument(source, "source", "source");
  const { name = "The mod" } = source;
  const path = await loneName(source);
  if (path) return Object.assign(createTree([{ path, data: source }]), { name });
  const found = await detectFormat(source);
  if (OUTPUT_FORMATS.some(({ format }) => format === found))
    throw new CtrkitError(
      "invalid-input",
      `${name}: this is a title, and no mod. A mod is a zip, a folder or a patch.`,
    );
  let unsurePaths: string[] = [];
  const onWarning = (warning: Warning): void => {
    const { code, fields } = warning;
    const link = code === "zip-link" ? String(fields?.path) : "";
    if (NEEDED_FILE.test(link)) {
      const message = `${link} is a link in place of a file that the mod needs. Get a zip that holds the file itself.`;
      throw new CtrkitError("invalid-input", message, { fields });
    }
    if (code === "zip-code-page") unsurePaths = fields?.paths as string[];
    else options.onWarning?.(warning);
  };
  const zip = await openZip(source, { onWarning, keepUnpacked: true });
  return Object.assign(zip, { name, unsurePaths });
}

/** What a mod's folders have to be matched with. */
export interface ModdedTitle {
  readonly titleId: bigint;
  /** What the HOME Menu calls it. */
  name(): Promise<string | undefined>;
  hasFile(index: number, romfsPath: string): Promise<boolean>;
}

export interface ModFile {
  /** Its path below the folder that it was asked for in. */
  readonly path: string;
  /** Its path in the mod. */
  readonly origin: string;
  /** What messages call it. */
  readonly name: string;
  readonly data: Source;
  /** Set if `data` is what the patch at `origin` made: the form of the dump that the patch fitted. */
  readonly form?: string;
}

/** What one file of a mod does to a title. */
export interface ModChange {
  readonly action: "added" | "replaced" | "patched" | "removed";
  /** To what, as `extract` names it in a CIA: `0/romfs/maps/1.bin`, `0/exefs/code.bin`. The whole file is `/`. */
  readonly path: string;
  /** For a patch that had to be tried: the form of the dump that it fitted, such as "the card image, decrypted". */
  readonly form?: string;
  /** The `name` of the mod. */
  readonly mod: string;
  /** The path of the file in that mod. */
  readonly by: string;
}

/** Notes that `file` changed the content at hand. `path` is inside that content. */
export type Recorder = (file: ModFile, action: ModChange["action"], path: string) => void;
