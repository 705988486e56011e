import { counted, CtrkitError, verifyPart } from "@ctrkit/core";
import { isNcch, splitTitleId, verifyNcch, type Ncch } from "@ctrkit/ncch";
import { isDsiTitle, openContent, type Title } from "../title.ts";
import { checkedLayout } from "./checked-layout.ts";
import type { TitleContainer } from "./format.ts";

export const NCCH: TitleContainer = {
  name: "cxi",
  format: "ncch",
  label: "NCCH",
  noun: "an NCCH",
  extensions: ["cxi", "cfa", "app", "ncch"],
  compressedExtensions: ["zcxi"],
  z3ds: "ncch",
  detect: isNcch,
  verify: verifyNcch,
  open: (source) => Promise.resolve({ contents: [{ index: 0, data: source }] }),
  async misfit(title, { keys }) {
    if (isDsiTitle(title)) return dsiMisfit();
    if (title.contents.length === 1 && !title.cia) return undefined;
    const program = await openContent(title, { keys });
    const { kind, header } = program;
    // A game runs without its manual. The first content of DLC is only the index of the others.
    if (kind === "cxi" || title.contents.length === 1) return updateMisfit(title, program);
    const subject = splitTitleId(header.titleId).category === "AddOnContents" ? "This DLC" : "This title";
    const message = `${subject} has ${counted(title.contents.length, "content")}, and an NCCH holds only the first. Use a CIA for it.`;
    return new CtrkitError("invalid-input", message);
  },
  layOut({ contents: [first] }, { keys, exheaderPad, signal, threads, onProgress }, checker) {
    const task = { keys, exheaderPad, signal, threads, onProgress };
    const verify: typeof verifyNcch = (image, options) =>
      verifyPart(`content ${first!.index}`, () => verifyNcch(image, options));
    return Promise.resolve(checkedLayout(first!.data, verify, checker, task));
  },
};

export function dsiMisfit(): CtrkitError {
  return new CtrkitError("unsupported", "A DSi title has no NCCH, so it can only be a CIA.", { remedy: "extract-srl" });
}

/** An update's program may have its game's id. Only the TMD then tells the two apart. */
export function updateMisfit({ cia }: Title, { header }: Ncch): CtrkitError | undefined {
  const isUpdate = (titleId: bigint): boolean => splitTitleId(titleId).category === "Patch";
  if (!cia || !isUpdate(cia.tmd.titleId) || isUpdate(header.titleId)) return undefined;
  const message = "This is an update, which outside a CIA would pass for its game. Use a CIA for it.";
  return new CtrkitError("invalid-input", message);
}
