import { CtrkitError, type Warning } from "@ctrkit/core";
import { splitTitleId, type Ncch, type TitleCategory } from "@ctrkit/ncch";
import type { Title } from "../title.ts";

interface Rule {
  /** What stands at index 0. */
  readonly first: "cxi" | "cfa";
  /** The highest index that has a use. */
  readonly lastIndex: number;
  /** Whether the HOME Menu starts it, and so needs its logo. */
  readonly shown?: true;
}

const APPLICATION: Rule = { first: "cxi", lastIndex: 2, shown: true };
const MODULE: Rule = { first: "cxi", lastIndex: 0 };
const ARCHIVE: Rule = { first: "cfa", lastIndex: 0 };
const RULES: Partial<Record<TitleCategory, Rule>> = {
  Application: APPLICATION,
  DlpChild: APPLICATION,
  Demo: APPLICATION,
  Patch: APPLICATION,
  SystemApplication: APPLICATION,
  Applet: MODULE,
  Base: MODULE,
  SystemContents: ARCHIVE,
  SharedContents: ARCHIVE,
  AutoUpdateContents: ARCHIVE,
  AddOnContents: { first: "cfa", lastIndex: 0xffff },
};
export const UPDATE_PARTITIONS = [6, 7];

export function isUpdate({ header }: Ncch): boolean {
  return header.contentType === "SystemUpdate" || header.contentType === "ExtendedSystemUpdate";
}

/** Whether a content lies where a card keeps its system updates. The game runs without those, so their faults only warn. */
export function isUpdatePartition({ cci }: Title, index: number): boolean {
  return cci !== undefined && UPDATE_PARTITIONS.includes(index);
}

/** Whether an NCCH cannot be the first content of a title: a manual, say, or one item of DLC. */
export function isOnlyPart({ kind, header, parts }: Ncch): boolean {
  const { category } = splitTitleId(header.programId);
  const needsProgram = category !== undefined && RULES[category]?.first === "cxi";
  return kind === "cfa" && (needsProgram || (category === "AddOnContents" && !parts.exefs));
}

export function needsLogo({ kind, header }: Ncch): boolean {
  const { category } = splitTitleId(header.titleId);
  return kind === "cxi" && category !== undefined && RULES[category]?.shown === true;
}

/** Whether an installed title runs from the SD card, which its exheader must then say. The others go to the NAND. */
export function installsToSd({ header }: Ncch): boolean {
  const { isSystem, category } = splitTitleId(header.titleId);
  return !isSystem && category !== "DlpChild";
}

/** Throws if the contents cannot make a title of their category, and returns warnings about those that have no use. */
export function checkContents(contents: ReadonlyMap<number, Ncch>, isDlc = false): Warning[] {
  const first = contents.get(0)!;
  const category = isDlc && first.kind === "cfa" ? "AddOnContents" : splitTitleId(first.header.titleId).category;
  const rule = category && RULES[category];
  if (rule && first.kind !== rule.first) {
    const { needs, remedy } =
      rule.first === "cxi"
        ? { needs: "a program (a CXI) at index 0, not a data archive", remedy: "add-program" }
        : { needs: "a data archive (a CFA) at index 0, not a program", remedy: "drop-program" };
    const particulars = { remedy, fields: { category } };
    throw new CtrkitError("invalid-input", `A title of the category ${category} needs ${needs}.`, particulars);
  }
  for (const [index, { kind, source }] of contents) {
    if (index === 0 || kind !== "cxi") continue;
    const message = `${source.name ?? `Content ${index}`}: it is a CXI, and a console starts only content 0. Give it index 0.`;
    return [{ code: "unused-program", message, fields: { index } }];
  }
  if (category === "AddOnContents" && contents.size === 1)
    return [{ code: "empty-dlc", message: "This DLC has only its index archive.", remedy: "add-contents" }];
  const [index] = [...contents].find(([index, ncch]) => rule && index > rule.lastIndex && !isUpdate(ncch)) ?? [];
  if (index === undefined) return [];
  const message = `A title of the category ${category} has no use for content ${index}: its last is ${rule!.lastIndex}.`;
  return [{ code: "unused-content", message, fields: { category, index } }];
}
