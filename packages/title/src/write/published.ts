// What a patch with checksums makes is known to be what its author made, whatever the hashes inside it say.
import { verifyPart, type Finding, type Source, type TaskOptions, type Warning } from "@ctrkit/core";
import type { CiaContent } from "@ctrkit/cia";
import { openNcch, verifyNcch } from "@ctrkit/ncch";
import { checkedLayout } from "../containers/checked-layout.ts";
import type { Checker, Layout } from "../containers/format.ts";
import { containerNamed } from "../containers/table.ts";
import { openTitle } from "../open/open-title.ts";
import { originOf, withOrigin, type Origin } from "../origin.ts";
import { readCardSave } from "../rules/card-save.ts";
import { isUpdatePartition } from "../rules/categories.ts";
import { containerOf, isDsiTitle, openContent, type Title } from "../title.ts";
import { damageIn, describeFinding } from "../verify/findings.ts";
import { rehash } from "./rehash.ts";
import type { ConvertTitleOptions } from "./fit.ts";
import type { OriginalOptions } from "./original.ts";

/** A content from a patch. No container takes stale hashes in a header or an ExeFS, so those are renewed. */
export async function publishedContent(
  content: CiaContent,
  origin: Origin,
  options: TaskOptions & Pick<Title, "keys">,
): Promise<CiaContent> {
  const findings = await verifyPart(undefined, () => verifyNcch(content.data, { keys: options.keys, quick: true }));
  if (damageIn(findings).length === 0) return withOrigin(content, origin);
  const { source } = await rehash(await openNcch(content.data, options), options);
  return withOrigin({ ...content, data: source }, origin);
}

/** The title in the file that a patch made of `original`. */
export async function publishedTitle(image: Source, original: Title, task: TaskOptions): Promise<Title> {
  const title = await openTitle(image, { keys: original.keys });
  const lostSave = (await readCardSave(title)) ? undefined : await readCardSave(original);
  const origin = { patch: image.name, published: { image, title }, cardSave: lostSave };
  const contents: CiaContent[] = [];
  for (const content of title.contents) {
    const holdsGame = !isDsiTitle(title) && !isUpdatePartition(title, content.index);
    contents.push(
      holdsGame ? await publishedContent(content, origin, { ...task, keys: title.keys }) : withOrigin(content, origin),
    );
  }
  return { ...title, contents };
}

/** The file that a patch made, if the title is still just that. Its author may have published its hash. */
export function publishedImage(title: Title): Source | undefined {
  const { published } = originOf(title.contents[0]!);
  const isSame =
    published !== undefined &&
    title.contents.length === published.title.contents.length &&
    title.contents.every((content) => originOf(content).published === published) &&
    title.version === published.title.version &&
    title.saveDataSize === published.title.saveDataSize;
  return isSame ? published.image : undefined;
}

/** What lays out `publishedImage` byte for byte, unless the options ask for anything else. */
export async function publishedLayout(
  title: Title,
  options: ConvertTitleOptions & OriginalOptions,
): Promise<((checker: Checker | undefined) => Layout) | undefined> {
  const image = publishedImage(title);
  const { to, compress, encryption, fixHashes, keepSignature, cia, card, trim, pad, signal, threads, onProgress } =
    options;
  const asksForMore = [encryption, fixHashes, keepSignature === false, cia, card, trim, pad].some(Boolean);
  if (!image || to !== containerOf(title) || asksForMore) return undefined;
  // Azahar opens nothing encrypted.
  if (compress && (title.cia?.encrypted || (await openContent(title)).encryption)) return undefined;
  const task = { keys: title.keys, signal, threads, onProgress };
  return (checker) => checkedLayout(image, containerNamed(to!).verify, checker, task);
}

/** The findings without the damage that came with a patch, which goes to `warnings`. */
export function withoutAuthorsFaults(title: Title, findings: readonly Finding[], warnings: Warning[]): Finding[] {
  const patchOf = ({ part }: Finding): string | undefined => {
    const content = title.contents.find(({ index }) => part[0] === `content ${index}`) ?? title.contents[0]!;
    return originOf(content).patch;
  };
  const [stale] = damageIn(findings).filter(patchOf);
  if (stale && !warnings.some(({ code }) => code === "stale-hashes")) {
    const message = `${patchOf(stale)}: the result is what its author made, but has hashes that do not match, which a console may refuse. ${describeFinding(stale, {})}`;
    warnings.push({ code: "stale-hashes", message, remedy: "renew-hashes", part: stale.part });
  }
  return findings.filter((finding) => !patchOf(finding));
}
