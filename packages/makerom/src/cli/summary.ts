import { formatColumns, oneLine, print, progressLine } from "@ctrkit/cli";
import { formatSize, type Progress } from "@ctrkit/core";
import { formatTitleId } from "@ctrkit/ncch";
import { formatVersion, summarizeImage, type ImageInfo, type TitleRow } from "@ctrkit/title";

const ONE_SCREEN = 10;

export function summarize(path: string, info: ImageInfo): string {
  const rows = summarizeImage(info).flatMap(({ label, lines }) =>
    lines.map((line, i) => [i ? "" : label, oneLine(line)]),
  );
  return `${oneLine(path)}\n${formatColumns(rows, "  ")}`;
}

/** Names come last, since a terminal gives Japanese letters two columns. */
export function formatTable(rows: readonly TitleRow[]): string {
  const cells = rows.map(({ path, name, titleId, kind, version, region, size, state, duplicateOf, sameIdAs }) => [
    titleId === undefined ? "?" : formatTitleId(titleId),
    kind ?? "?",
    version === undefined ? "?" : formatVersion(version),
    region ?? "?",
    size === undefined ? "?" : formatSize(size),
    state.join(", ") || "unreadable",
    oneLine(name ?? "?"),
    oneLine(path + (duplicateOf ? ` (duplicate of ${duplicateOf})` : sameIdAs ? ` (same id as ${sameIdAs})` : "")),
  ]);
  return formatColumns([["Title id", "Kind", "Version", "Region", "Size", "State", "Name", "File"], ...cells]);
}

export function printSkipped(name: string, reason: string): void {
  print(oneLine(`${name}: skipped. ${reason}`));
}

/** Ends a batch. The first two outcomes are counted even if no file had them. In a long one, the failures are named again. */
export function printTotals(counts: Readonly<Record<string, number>>, failures: readonly string[] = []): void {
  const entries = Object.entries(counts);
  const total = entries.reduce((sum, [, count]) => sum + count, 0);
  if (total > ONE_SCREEN && failures.length > 0)
    print(["\nThese need a look:", ...failures.map((name) => `  ${oneLine(name)}`)].join("\n"));
  if (total > 1)
    print(entries.flatMap(([outcome, count], i) => (i < 2 || count > 0 ? `${count} ${outcome}` : [])).join(", "));
}

/** One progress line for each of several things. */
export function batchProgress<T = string>(
  label: (subject: T) => string = String,
): (progress: Progress, subject: T) => void {
  const lines = new Map<T, (progress: Progress) => void>();
  return (progress, subject) => {
    if (!lines.has(subject)) lines.set(subject, progressLine(label(subject)));
    lines.get(subject)!(progress);
  };
}
