import { counted, CtrkitError, verifyPart } from "@ctrkit/core";
import { isNcch, splitTitleId, verifyNcch } from "@ctrkit/ncch";
import { isDsiTitle, openContent } from "../title.ts";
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
    if (title.contents.length === 1) return undefined;
    // A game runs without its manual. The first content of DLC is only the index of the others.
    const { kind, header } = await openContent(title, { keys });
    if (kind === "cxi") return undefined;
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
