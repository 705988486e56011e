import { formatColumns, oneLine, print, report } from "@ctrkit/cli";
import { counted, formatSize } from "@ctrkit/core";
import { bareReason } from "@ctrkit/core/utils";
import { formatTitleId, splitTitleId, type TitleCategory } from "@ctrkit/ncch";
import type { CardItem } from "@ctrkit/sd";
import type { ImportedItem, InstalledFile } from "@ctrkit/sd/node";
import { formatVersion, toJson } from "@ctrkit/title";
import { advise } from "./advice.ts";

const TITLE_WORDS: Partial<Record<TitleCategory, string>> = {
  Application: "game",
  Demo: "demo",
  Patch: "update",
  AddOnContents: "DLC",
};
const OUTCOME_WORDS = {
  present: "already there",
  kept: "left out",
  unsupported: "left out",
  skipped: "left out",
  failed: "FAILED",
};

export const jsonFlag = {
  names: ["--json"],
  help: "Print a list with the kind, id, name, size and status of each",
} as const;

function kindOf({ kind, id }: CardItem): string {
  const category = kind === "title" ? splitTitleId(id).category : undefined;
  return (category && TITLE_WORDS[category]) ?? kind;
}

function nameOf({ name }: CardItem): string {
  return oneLine(name?.replace(/\s+/g, " ") ?? "");
}

export function labelOf(item: CardItem): string {
  return `${formatTitleId(item.id)} ${kindOf(item).padEnd("extdata".length)} ${nameOf(item)}`.trimEnd();
}

function statusOf({ status, problem }: CardItem): string {
  const key = problem?.fields?.key;
  return status === "locked" && typeof key === "string" ? `needs ${key === "seed" ? "its seed" : key}` : status;
}

export function itemAsJson({ problem, ...item }: CardItem): unknown {
  return toJson({
    ...item,
    problem: problem && { code: problem.code, message: advise(problem), key: problem.fields?.key },
  });
}

/** Each reason once, above all that it applies to: one missing key can lock a hundred titles. */
function reportProblems(kind: "error" | "warning", items: readonly CardItem[]): void {
  const groups = new Map<string, CardItem[]>();
  for (const item of items.filter(({ problem }) => problem)) {
    const { remedy, fields } = item.problem!;
    const reason = advise({ message: bareReason(item.problem!), remedy, fields });
    groups.set(reason, [...(groups.get(reason) ?? []), item]);
  }
  for (const [reason, alike] of groups) report(kind, [oneLine(reason), ...alike.map(labelOf)].join("\n  "));
}

export function printItems(items: readonly CardItem[]): void {
  // A game's update, DLC and save have its unique id, and so has its extdata as a rule.
  const gameOf = ({ kind, id }: CardItem): number => (kind === "extdata" ? Number(id) : splitTitleId(id).uniqueId);
  const rankOf = ({ kind }: CardItem): number => ["title", "save", "extdata"].indexOf(kind);
  const sorted = items.toSorted((a, b) => gameOf(a) - gameOf(b) || rankOf(a) - rankOf(b));
  const rows = sorted.map((item) => [
    formatTitleId(item.id),
    kindOf(item),
    item.version === undefined ? "" : formatVersion(item.version),
    item.size || item.status === "ready" ? formatSize(item.size) : "",
    statusOf(item),
    nameOf(item),
  ]);
  print(formatColumns([["Id", "Kind", "Version", "Size", "Status", "Name"], ...rows]));
  const ready = items.filter(({ status }) => status === "ready");
  const size = formatSize(ready.reduce((sum, item) => sum + item.size, 0));
  print(`${ready.length} of ${items.length} are ready, and take ${size}.`);
  reportProblems("warning", items);
}

export function printResult(
  { item, file, outcome, previous }: (ImportedItem | InstalledFile) & { file?: string },
  done = "imported",
): void {
  const word = outcome === "imported" ? done : OUTCOME_WORDS[outcome];
  const subject = [item && labelOf(item), file && item ? `(${file})` : file].filter(Boolean).join(" ");
  print(oneLine(`${word.padEnd(OUTCOME_WORDS.present.length)}  ${subject}`));
  if (previous !== undefined) print(oneLine(`  What was there is now ${previous}`));
}

/** The last line of a job: what was done, and how many of these outcomes were something else. */
export function tally(done: string, outcomes: readonly string[]): string {
  const words = outcomes.map((outcome) => (OUTCOME_WORDS as Record<string, string>)[outcome]);
  const skipped = [...new Set(Object.values(OUTCOME_WORDS))].flatMap((word) => {
    const count = words.filter((each) => each === word).length;
    return count > 0 ? `${count} ${word.toLowerCase()}` : [];
  });
  return skipped.length > 0 ? `${done} Skipped: ${skipped.join(", ")}.` : done;
}

export function printSummary(results: readonly ImportedItem[]): void {
  const having = (outcome: ImportedItem["outcome"]): ImportedItem[] =>
    results.filter((result) => result.outcome === outcome);
  const errorsOf = (outcome: ImportedItem["outcome"]): CardItem[] =>
    having(outcome).map(({ item, error }) => ({ ...item, problem: error }));
  const noteKept = (isTitle: boolean, reason: string): void => {
    const items = having("kept")
      .map(({ item }) => item)
      .filter(({ kind }) => (kind === "title") === isTitle);
    if (items.length > 0) report("note", [reason, ...items.map(labelOf)].join("\n  "));
  };
  noteKept(true, "The emulator has a newer version or another build of these, which stays.");
  noteKept(
    false,
    "The emulator has its own of these, which stay in use. To use the card's, add --replace-saves. The emulator's are then kept as backups.",
  );
  reportProblems("warning", errorsOf("unsupported"));
  reportProblems("error", errorsOf("failed"));

  const count = (kind: CardItem["kind"]): number => having("imported").filter(({ item }) => item.kind === kind).length;
  const done = `Imported ${counted(count("title"), "title")}, ${counted(count("save"), "save")} and ${count("extdata")} extdata.`;
  const outcomes = results.map(({ outcome }) => outcome);
  print(tally(done, outcomes));
}
