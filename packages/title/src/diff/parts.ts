import { bytesSource, verifyPart, type DamageOptions, type Source, type TaskOptions } from "@ctrkit/core";
import { openExeFs } from "@ctrkit/exefs";
import {
  decodeAccessDescriptor,
  decodeExheader,
  EXHEADER_SIZE,
  readIcon,
  readLogo,
  verifyNcch,
  type Ncch,
} from "@ctrkit/ncch";
import { openRomFs, type RomFs } from "@ctrkit/romfs";
import { tryDecodeIcon } from "../list/assets.ts";
import { readProgram, type Program } from "../patch/draft.ts";
import { comparableExheader, comparableRights } from "../rules/field-changes.ts";
import { refuseLocked, type ImageOptions } from "../title.ts";
import { refuseDamage } from "../verify/findings.ts";

/** What a content holds, whatever its encryption and packing. */
export interface Parts {
  readonly fields: object;
  /** By the paths that `listImage` gives them inside a content. */
  readonly files: ReadonlyMap<string, Source>;
  /** The same bytes without the hashing. */
  unchecked(path: string): Promise<Source>;
  readonly folders: readonly string[];
  readonly program: Program | undefined;
}

/** Throws if a header or the ExeFS is damaged. The RomFS's files are checked as they are read. */
export async function partsOf(ncch: Ncch, index: number, options: DiffOptions): Promise<Parts> {
  await refuseLocked(ncch);
  const { keys, keepDamaged, threads } = options;
  const findings = keepDamaged
    ? []
    : await verifyPart(`content ${index}`, () => verifyNcch(ncch.source, { keys, quick: true }));
  refuseDamage(ncch.source, findings, "keep-damaged");
  const { exefs, plain, romfs } = ncch.parts;
  const asStored = { keepDamaged: true };
  const program = await readProgram(ncch);
  const logo = await readLogo(ncch, asStored);
  const files = new Map<string, Source>();
  if (logo) files.set("logo.bin", bytesSource(logo));
  if (plain) files.set("plain.bin", plain);
  for (const { path, data } of exefs ? await openExeFs(exefs, asStored) : []) {
    const name = path.replace(/^\/?\.?/, "");
    if (name !== "logo") files.set(`exefs/${name}.bin`, data);
  }
  if (program) files.set("exefs/code.bin", bytesSource(program.code));
  const tree = romfs && (await openRomFs(romfs, { keepDamaged, threads }));
  let stored: Promise<RomFs> | undefined;
  const unchecked = async (path: string): Promise<Source> =>
    path.startsWith("romfs/")
      ? (await (stored ??= openRomFs(romfs!, asStored))).file(path.slice("romfs".length))
      : files.get(path)!;
  for (const { path, data } of tree?.files() ?? []) files.set(`romfs${path}`, data);

  const { productCode, makerCode, platform, contentType } = ncch.header;
  const icon = tryDecodeIcon(await readIcon(ncch, asStored));
  const descriptor = program && decodeAccessDescriptor(program.exheader.subarray(EXHEADER_SIZE));
  const fields = {
    ...{ productCode, makerCode, platform, contentType },
    icon: icon && { titles: icon.titles, regions: icon.regions, flags: icon.flags },
    exheader: program && comparableExheader(decodeExheader(program.exheader)),
    accessDescriptor: descriptor && comparableRights(descriptor.accessControl),
  };
  return { fields, files, unchecked, folders: tree?.folders().map((path) => `romfs${path}`) ?? [], program };
}

export interface DiffOptions extends ImageOptions, TaskOptions, DamageOptions {}
