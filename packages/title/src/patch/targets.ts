import { bytesSource, readAll, type Source } from "@ctrkit/core";
import { decodeExheader, openNcch, patchExheader, patchNcch, readExheader } from "@ctrkit/ncch";
import { openRomFs } from "@ctrkit/romfs";
import { openTitle } from "../open/open-title.ts";
import { isUnmodified } from "../origin.ts";
import type { Title } from "../title.ts";
import { imageViews } from "../views/image-views.ts";
import { partViews, type PartView } from "../views/part-views.ts";
import type { View } from "../views/view.ts";
import { fold } from "./find-root.ts";
import { publishedImage } from "../write/published.ts";

/** Something that a patch can be for, in each of the forms in which its author may have had it. */
export interface Target {
  /** `image`, `content`, a RomFS `file`, or the part's own name: `romfs`, `code`, `banner`. */
  readonly kind: string;
  readonly index: number | undefined;
  /** Where a mod would hold the result, in that content's folder. */
  readonly path: string;
  readonly views: readonly View[];
}

/** What a patch's name says that it is for. */
export interface Hint {
  readonly kind: string;
  /** The only content that it can be for. */
  readonly index?: number;
}

/** The names of `extract`, GamePatcher and HackingToolkit3DS. Something like `_v1.1` or `.bin` may follow. */
const PART_NAME =
  /^\.?(?:decrypted|custom)?(romfs|manual|downloadplay|exefs|code|banner|icon|logo|plain|exheader|header)(?:lz|rgn|ncch(\d))?(?:[-_. ]|$)/i;

/** What those tools call contents 1 and 2. */
export const LATER_CONTENTS = ["manual", "downloadplay"];

export function hintOf(name: string): Hint | undefined {
  const [, kind, header] = PART_NAME.exec(name.toLowerCase()) ?? [];
  const index = LATER_CONTENTS.indexOf(kind!) + 1;
  if (index > 0) return { kind: "romfs", index };
  return kind === undefined ? undefined : header ? { kind, index: Number(header) } : { kind };
}

function placeOf({ part, file = ".code" }: PartView): Pick<Target, "kind" | "path"> {
  if (part === "ncch") return { kind: "content", path: "/content" };
  if (part !== "exefs-file" && part !== "code") return { kind: part, path: `/${part}.bin` };
  const kind = file.replace(/^\/?\.?/, "");
  return { kind, path: `/exefs/${kind}.bin` };
}

/** All that a patch can be for. Each group is looked at only when a patch asks for it. */
export class Targets {
  readonly title: Title;
  #image: Promise<Target[]> | undefined;
  #parts: Promise<Target[]> | undefined;
  #files: Promise<Map<string, Target[]>> | undefined;

  constructor(title: Title) {
    this.title = title;
  }

  /** The whole file, unless the title has been changed since it was one. */
  image(): Promise<Target[]> {
    const find = async ({ source, keys }: Title): Promise<Target[]> => {
      if (!source || !(isUnmodified(this.title) || publishedImage(this.title))) return [];
      const views = await imageViews(await openTitle(source, { keys }));
      // Nearly all patches are for a decrypted dump. One without checksums would copy a private header unnoticed.
      const rank = ({ encryption, blanked }: (typeof views)[number]): number =>
        2 * ["decrypted", "as it is", "encrypted again"].indexOf(encryption) + Number(!blanked);
      // A decrypted dump needs no key, whatever else a key could make of it.
      const wanted = views.filter(({ locked, encryption }) => !locked || encryption === "decrypted");
      return [{ kind: "image", index: undefined, path: "/", views: wanted.sort((a, b) => rank(a) - rank(b)) }];
    };
    return (this.#image ??= find(this.title));
  }

  parts(): Promise<Target[]> {
    const find = async (): Promise<Target[]> => {
      const targets = new Map<string, Target & { views: View[] }>();
      for (const view of await partViews(this.title)) {
        const { kind, path } = placeOf(view);
        const target = targets.get(view.index + path) ?? { kind, index: view.index, path, views: [] };
        targets.set(view.index + path, target);
        target.views.push(view);
        if (view.locked || view.index > 0 || (kind !== "content" && kind !== "exheader")) continue;
        target.views.push({ ...view, data: await withOtherSdFlag(kind, view.data) });
      }
      return [...targets.values()];
    };
    return (this.#parts ??= find());
  }

  /** The RomFS files that have the name in `path`. Of several, those whose folders agree with it longest. */
  async files(path: string): Promise<Target[]> {
    const find = async (): Promise<Map<string, Target[]>> => {
      const byName = new Map<string, Target[]>();
      for (const { kind, index, views } of await this.parts()) {
        if (kind !== "romfs" || views[0]!.locked) continue;
        for (const { path, data } of await openRomFs(views[0]!.data)) {
          const name = fold(path).split("/").at(-1)!;
          if (!byName.has(name)) byName.set(name, []);
          byName.get(name)!.push({ kind: "file", index, path, views: [{ label: `${index}/romfs${path}`, data }] });
        }
      }
      return byName;
    };
    const parts = fold(path).split(/[/\\]/);
    let found = (await (this.#files ??= find())).get(parts.at(-1)!) ?? [];
    for (let count = 2; count <= parts.length; count++) {
      const closer = found.filter((target) => fold(target.path).endsWith(`/${parts.slice(-count).join("/")}`));
      if (closer.length > 0) found = closer;
    }
    return found;
  }
}

/** The program of a card, and that of a CIA which GodMode9 made of the card, differ only in this flag and its hash. */
async function withOtherSdFlag(kind: "content" | "exheader", data: Source): Promise<Source> {
  if (kind === "exheader") {
    const exheader = await readAll(data);
    return bytesSource(patchExheader(exheader, { sdApplication: !decodeExheader(exheader).sdApplication }));
  }
  const ncch = await openNcch(data);
  return patchNcch(ncch, { sdApplication: !(await readExheader(ncch))?.sdApplication }, { keepSignature: true });
}
