import { toHex } from "@ctrkit/core";
import { fingerprintOf, formatTitleId } from "@ctrkit/ncch";
import { isUpdatePartition } from "../rules/categories.ts";
import { isDsiTitle, openContent, type Title } from "../title.ts";

/**
 * For each content, something that is the same wherever that content has the same id, code and files: in any container,
 * encrypted or not. A CIA whose title key is missing can only equal another such CIA.
 */
export async function fingerprintsOf(title: Title): Promise<string[]> {
  const { cia } = title;
  const hashes =
    cia && (cia.locked || isDsiTitle(title)) && new Map(cia.tmd.contents.map((each) => [each.index, each.hash]));
  const fingerprints: string[] = [];
  for (const { index } of title.contents) {
    if (hashes) fingerprints.push(toHex(hashes.get(index)!));
    else if (!isUpdatePartition(title, index)) {
      const ncch = await openContent(title, { index });
      fingerprints.push((index === 0 ? formatTitleId(ncch.header.programId) : index) + (await fingerprintOf(ncch)));
    }
  }
  return fingerprints;
}
