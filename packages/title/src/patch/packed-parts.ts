// Whole contents, romfs.bin and exefs.bin: as `extract --raw` writes them, or as a patch makes them.
import { concatSource, CtrkitError, paddingSource, verifyPart, within, type Finding } from "@ctrkit/core";
import { sameBytes } from "@ctrkit/core/utils";
import { openExeFs, verifyExeFs } from "@ctrkit/exefs";
import { formatTitleId, isSameTitle, openNcch, verifyNcch } from "@ctrkit/ncch";
import { romFsKind, verifyRomFs, wrapRomFs } from "@ctrkit/romfs";
import { openContent } from "../title.ts";
import { damageIn, describeFinding } from "../verify/findings.ts";
import type { Draft } from "./draft.ts";
import type { ModLayer } from "./mod-files.ts";
import { publishedContent } from "../write/published.ts";
import { otherTitle, undoesEarlier } from "./refusals.ts";
import type { Workbench } from "./workbench.ts";
import type { ModFile, Recorder } from "./mod.ts";

/** More than any header says that its NCCH takes. */
const ROOM_FOR_PARTS = 2 ** 33;

/** A file that its own hashes do not vouch for would get new ones around it, and pass for intact. */
async function refuseDamaged(file: ModFile, verify: () => Promise<Finding[]>): Promise<void> {
  const [damage] = file.form ? [] : damageIn(await verifyPart(undefined, verify));
  if (!damage) return;
  const message = `${file.name}: it is damaged, or was edited without new hashes. ${describeFinding(damage, file.data)}`;
  throw new CtrkitError("damaged", message, { remedy: "unpack-part", fields: { path: file.origin } });
}

export async function replaceContent(
  index: number,
  layer: ModLayer,
  bench: Workbench,
  record: Recorder,
): Promise<void> {
  const file = layer.takeFirst("content");
  if (!file) return;
  const { keys, contents } = bench.title;
  const options = { ...bench.task, keys };
  const content = { ...contents.find((each) => each.index === index)!, data: file.data };
  if (!file.form) {
    const { programId } = (await openNcch(file.data, options)).header;
    if (!isSameTitle(programId, (await openContent(bench.title, { index })).header.programId))
      throw await otherTitle(file.name, [formatTitleId(programId)], bench);
    if (bench.wasChanged(layer.mod, `${index}/`)) throw undoesEarlier(file, `content ${index}`);
  }
  await refuseDamaged(file, () => verifyNcch(file.data, options));
  await bench.replace(file.form ? await publishedContent(content, { patch: file.name }, options) : content);
  record(file, "replaced", "");
}

export async function replaceParts(
  index: number,
  draft: Draft,
  layer: ModLayer,
  bench: Workbench,
  record: Recorder,
): Promise<void> {
  const romfs = layer.takeFirst("romfs.bin");
  if (romfs) {
    const kind = await romFsKind(romfs.data);
    if (!kind) throw new CtrkitError("malformed", `${romfs.name}: this is no RomFS, or it is still encrypted.`);
    if (!romfs.form && bench.wasChanged(layer.mod, `${index}/romfs`)) throw undoesEarlier(romfs, "the RomFS");
    if (kind === "ivfc") await refuseDamaged(romfs, () => verifyRomFs(romfs.data, bench.task));
    draft.replace({ romfs: kind === "ivfc" ? romfs.data : await wrapRomFs(romfs.data, bench.task) });
    if (romfs.form) draft.patch = romfs.name;
    record(romfs, "replaced", "romfs.bin");
  }

  const exefs = layer.takeFirst("exefs.bin");
  if (exefs) {
    await refuseDamaged(exefs, () => verifyExeFs(exefs.data));
    // The steps for single files then check the code against the exheader.
    for (const { path, data } of await within(exefs.name, () => openExeFs(exefs.data, { keepDamaged: true })))
      layer.files.unshift({ ...exefs, path: `/exefs/${path.replace(/^\/?\.?/, "")}.bin`, data });
  }

  const plain = layer.mod.isExtracted || layer.find("plain.bin")[0]?.form ? layer.takeFirst("plain.bin") : undefined;
  if (plain && !(draft.parts.plain && (await sameBytes(draft.parts.plain, plain.data)))) {
    draft.replace({ plain: plain.data });
    record(plain, "replaced", "plain.bin");
  }

  const header = layer.find("header.bin").find(({ form }) => form);
  if (header) {
    // Its other fields follow from the parts, or say which title this is.
    const { productCode, makerCode } = (await openNcch(concatSource([header.data, paddingSource(ROOM_FOR_PARTS)])))
      .header;
    draft.replace({ header: { ...draft.parts.header, productCode, makerCode } });
    record(header, "patched", "header.bin");
  }
}
