import { CtrkitError, equalBytes, verifyPart } from "@ctrkit/core";
import { unfinished } from "@ctrkit/core/utils";
import {
  buildCia,
  isCia,
  openCia,
  readTitleFields,
  verifyCia,
  writeCia,
  type BuildCiaOptions,
  type Cia,
  type CiaContent,
  type CiaParts,
  type Meta,
} from "@ctrkit/cia";
import { isNcch, verifyNcch } from "@ctrkit/ncch";
import { isUnmodified, originOf } from "../origin.ts";
import { isOnlyPart } from "../rules/categories.ts";
import { chainKind } from "../rules/known-data.ts";
import { containerOf, isDsiTitle, openContent, type Title } from "../title.ts";
import { checkedLayout } from "./checked-layout.ts";
import type { Checker, Layout, LayoutOptions, TitleContainer } from "./format.ts";

export const CIA: TitleContainer = {
  name: "cia",
  format: "cia",
  label: "CIA",
  noun: "a CIA",
  extensions: ["cia"],
  compressedExtensions: ["zcia"],
  z3ds: "cia",
  detect: isCia,
  verify: verifyCia,
  async open(source, options) {
    const cia = await openCia(source, options);
    const { version, saveDataSize } = cia.parts;
    // A TMD may list the program after another content.
    return { cia, contents: cia.parts.contents.toSorted((a, b) => a.index - b.index), version, saveDataSize };
  },
  async misfit(title, { keys }) {
    if (containerOf(title) !== "cxi" || !isOnlyPart(await openContent(title, { keys }))) return undefined;
    const message = "It is only a part of a title, such as its manual. A CIA of it would install over that title.";
    return new CtrkitError("invalid-input", message);
  },
  layOut,
};

async function layOut(title: Title, options: LayoutOptions, checker: Checker | undefined): Promise<Layout> {
  const { contents, absentContents, version, saveDataSize, cia, source } = title;
  const { keys, exheaderPad, signal, threads, onProgress } = options;
  const { titleKey, ...ticket } = options.cia ?? {};
  const task = { keys, exheaderPad, signal, threads, onProgress };
  const isCopy = cia !== undefined && isUnmodified(title);
  const keepsChain = cia && (options.keepSignature || chainKind(cia.parts.certificates) === "retail");
  const certificates = keepsChain ? undefined : options.certificates;
  const parts: CiaParts = {
    ...{ ...ticket, contents, version, saveDataSize, certificates },
    absentContents: absentContents ?? cia?.parts.absentContents,
    original: cia && source,
    ...(cia && !isCopy && !isDsiTitle(title) && (await changedFields(title, cia, task))),
  };
  const keepsChainSigners = !certificates || (cia && equalBytes(certificates, cia.parts.certificates));
  const building: BuildCiaOptions = {
    ...task,
    titleKey,
    keepSignature: options.keepSignature ?? (isCopy && keepsChainSigners && version === cia.tmd.version),
    impersonal: !options.keepSignature,
  };

  if (isCopy && !titleKey && !cia.encrypted && contents.every((content) => originOf(content).isAsStored)) {
    const hashes = new Map(cia.tmd.contents.map(({ index, hash }) => [index, hash]));
    const image = await buildCia(parts, { ...building, hashes });
    return checkedLayout(image, verifyCia, checker, task);
  }
  // New hashes in the TMD would hide damage that only the old ones show.
  if (isCopy) checker?.(await verifyCia(source!, task));
  // The writer has one serial hash to do, which leaves the other threads free to check meanwhile.
  const inspect = async (written: readonly CiaContent[]): Promise<void> => {
    for (const { index, data } of written)
      checker!(await verifyPart(`content ${index}`, () => verifyNcch(data, { ...task, onProgress: undefined })));
  };
  if (checker && !isCopy && (await isNcch(contents[0]!.data))) building.inspect = inspect;
  return {
    write: (sink) => writeCia(unfinished(sink), parts, building),
    build: async () => ({ image: await buildCia(parts, building) }),
  };
}

function isSameMeta(one: Meta, other: Meta): boolean {
  return (
    equalBytes(one.icon, other.icon) &&
    one.coreVersion === other.coreVersion &&
    one.dependencies.join() === other.dependencies.join()
  );
}

/** A CIA repeats some fields of its first content. Those that changed there change here too, and the rest stay. */
async function changedFields(title: Title, cia: Cia, options: BuildCiaOptions): Promise<Partial<CiaParts>> {
  const old = cia.parts.contents.reduce((first, content) => (content.index < first.index ? content : first)).data;
  const before = await readTitleFields(old, options);
  const after = await readTitleFields(title.contents[0]!.data, options);
  const newMeta = cia.meta && after.meta && !(before.meta && isSameMeta(before.meta, after.meta));
  return {
    // Only the bits that changed follow, since the id of an update may differ from that of its program.
    ...(after.titleId !== before.titleId && { titleId: cia.tmd.titleId ^ before.titleId ^ after.titleId }),
    ...(after.saveDataSize !== before.saveDataSize && { saveDataSize: after.saveDataSize }),
    ...(newMeta && { meta: after.meta }),
  };
}
