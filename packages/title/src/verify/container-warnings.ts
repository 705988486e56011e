import type { Warning } from "@ctrkit/core";
import { formatTitleId, makeTitleId, openNcch, splitTitleId } from "@ctrkit/ncch";
import { isDsiTitle, type ImageOptions, type Title } from "../title.ts";
import { isUpdate } from "../rules/categories.ts";
import { chainKind } from "../rules/known-data.ts";

const ENCRYPTED: Warning = {
  code: "encrypted",
  message: "It is encrypted, and Azahar refuses that.",
  remedy: "decrypt",
};

/** What is the matter with a CIA around its contents. */
export function containerWarnings({ cia }: Title): Warning[] {
  if (!cia) return [];
  const warnings: Warning[] = [];
  if (chainKind(cia.parts.certificates) !== "retail") {
    const message = "Its certificate chain is not the retail one, and a console may refuse that.";
    warnings.push({ code: "unusual-chain", message, remedy: "replace-chain" });
  }
  if (cia.encrypted) warnings.push(ENCRYPTED);
  else if (cia.tmd.contents.some((record) => record.encrypted)) {
    const message = "Its TMD marks a plain content as encrypted, and Azahar refuses that.";
    warnings.push({ code: "mislabelled", message, remedy: "fix-flags" });
  }
  return warnings;
}

/** The contents of an update may name the game that it is for. */
function fitsTitle(id: bigint, titleId: bigint): boolean {
  const { category, uniqueId } = splitTitleId(titleId);
  return id === titleId || (category === "Patch" && id === makeTitleId({ uniqueId }));
}

/** Whether any content is encrypted, and the first that belongs to another title than its container says. */
export async function contentWarnings(title: Title, { keys }: ImageOptions): Promise<Warning[]> {
  if (isDsiTitle(title)) return [];
  const titleId = title.cia?.tmd.titleId ?? title.cci?.titleId;
  let encrypted = false;
  let stranger: Warning | undefined;
  for (const { index, data } of title.contents) {
    const ncch = await openNcch(data, { keys });
    encrypted ||= ncch.encryption !== undefined;
    if (titleId === undefined || isUpdate(ncch)) continue;
    // Later partitions of a card have ids of their own, and keep them in a CIA.
    const ids = index === 0 ? [ncch.header.programId, ncch.header.titleId] : [ncch.header.programId];
    const found = ids.find((id) => !fitsTitle(id, titleId));
    if (found === undefined) continue;
    stranger ??= {
      code: "id-mismatch",
      message: `The title ids disagree: the ${title.cia ? "TMD" : "card header"} has ${formatTitleId(titleId)}, and content ${index} has ${formatTitleId(found)}.`,
      fields: { index, titleId, found },
    };
  }
  return [...(encrypted ? [ENCRYPTED] : []), ...(stranger ? [stranger] : [])];
}
