import { bytesSource, readAll, readBytes, sliceSource, type Source } from "@ctrkit/core";
import type { Keys } from "@ctrkit/crypto";
import { decompressCode, openExeFs } from "@ctrkit/exefs";
import { LARGEST_CODE, MEDIA_UNIT, readExheader, type Ncch } from "@ctrkit/ncch";
import { isDsiTitle, type ImageOptions, type Title } from "../title.ts";
import { isUpdatePartition } from "../rules/categories.ts";
import { decryptNcch, openAsGodMode9 } from "./crypt.ts";
import { ifPossible, unlessHidden, type Unlabelled, type View } from "./view.ts";

/** In the order in which patches are most often made for them. */
const PARTS = ["ncch", "romfs", "exefs", "exefs-file", "code", "exheader", "logo", "plain", "header"] as const;
const PART_NAMES = { romfs: "RomFS", exefs: "ExeFS", exheader: "exheader", logo: "logo", plain: "plain region" };

/** A view of one content or of a part of it, decrypted. */
export interface PartView extends View {
  readonly index: number;
  /** `ncch` is the whole content, and `header` its start. `code` is unpacked; as stored, it is an `exefs-file`. */
  readonly part: (typeof PARTS)[number];
  /** The name of an `exefs-file`: `.code`, `banner`, `icon`. */
  readonly file?: string;
}

/** The contents of a title and their parts, the likeliest first: the CXI, each RomFS, the ExeFS, the code, the rest. */
export async function partViews(title: Title, { keys = title.keys }: ImageOptions = {}): Promise<PartView[]> {
  const views: PartView[] = [];
  for (const { index, data } of isDsiTitle(title) ? [] : title.contents) {
    if (!isUpdatePartition(title, index)) views.push(...((await ifPossible(() => viewsOf(index, data, keys))) ?? []));
  }
  return views.sort((a, b) => PARTS.indexOf(a.part) - PARTS.indexOf(b.part));
}

/** One byte shows whether its key is at hand. */
function probed(data: Source): Promise<Unlabelled> {
  return unlessHidden(data.size, () => readBytes(data, 0, Math.min(1, data.size)).then(() => data));
}

function nameOf({ kind, header }: Ncch, index: number): string {
  if (kind === "cxi" && index === 0) return "the CXI";
  if (header.contentType === "Manual") return "the manual";
  return header.contentType === "Child" ? "the Download Play child" : `content ${index}`;
}

async function viewsOf(index: number, stored: Source, keys: Keys | undefined): Promise<PartView[]> {
  const content = await probed(stored);
  if (content.locked) return [{ ...content, index, part: "ncch", label: `content ${index}` }];

  const ncch = await openAsGodMode9(stored, keys);
  const name = nameOf(ncch, index);
  const views: PartView[] = [];
  const add = (part: PartView["part"], what: string, view: Unlabelled, file?: string): void =>
    void views.push({ ...view, index, part, file, label: name === "the CXI" ? what : `${what} of ${name}` });

  const whole = await unlessHidden(ncch.source.size, () => decryptNcch(ncch));
  views.push({ ...whole, index, part: "ncch", label: ncch.encryption ? `${name}, decrypted` : name });
  add("header", "the NCCH header", { ...whole, data: sliceSource(whole.data, 0, MEDIA_UNIT) });
  for (const part of Object.keys(PART_NAMES) as (keyof typeof PART_NAMES)[]) {
    const data = ncch.parts[part];
    // An ExeFS is under both keys, so its first byte does not speak for all of it.
    if (data)
      add(part, `the ${PART_NAMES[part]}`, part === "exefs" ? { data, locked: ncch.locked } : await probed(data));
  }

  const { exefs } = ncch.parts;
  const listed =
    exefs && !(await probed(exefs)).locked
      ? await ifPossible(() => openExeFs(exefs, { keepDamaged: true }))
      : undefined;
  for (const { path, offset, data } of listed?.files() ?? []) {
    const view = await probed(sliceSource(exefs!, offset, data.size));
    add("exefs-file", path === ".code" ? "the code as it is stored" : `the ExeFS file ${path}`, view, path);
    if (path !== ".code" || view.locked || !(await readExheader(ncch))?.compressedCode) continue;
    const code = await ifPossible(async () => decompressCode(await readAll(view.data, LARGEST_CODE)));
    if (code) add("code", "the unpacked code", { data: bytesSource(code) });
  }
  return views;
}
