import type { Script, ScriptLine } from "../script.ts";
import type { Reporter } from "./reporter.ts";

interface Block {
  readonly opener: ScriptLine;
  readonly kind: "if" | "for";
  elseLine?: number;
  /** Whether the first line of its branch stands further in than the opener. */
  indented?: boolean;
  /** The first line after that which does not, although the block is still open. */
  outdented?: number;
}

const TAB_WIDTH = 4;

function indentOf({ text }: ScriptLine): number {
  return /^[ \t]*/.exec(text)![0].replaceAll("\t", " ".repeat(TAB_WIDTH)).length;
}

/** Checks that `if`, `elif`, `else`, `end`, `for` and `next` pair up. */
export function checkBlocks({ lines }: Script, report: Reporter): void {
  const open: Block[] = [];
  let loops = 0;

  const close = (): void => {
    const { kind, opener, outdented } = open.pop()!;
    if (kind === "for") loops--;
    if (kind === "if" && outdented !== undefined) report.warning(opener.line, missingEnd(outdented));
  };
  const leaveUnclosed = (before: string): void => {
    const { kind, opener, outdented } = open.pop()!;
    if (kind === "for") loops--;
    const closer = kind === "if" ? "end" : "next";
    const place = outdented === undefined ? "" : `, probably before line ${outdented}`;
    report.error(opener.line, `This ${kind} has no ${closer}${before}. Add one${place}.`);
  };

  for (const line of lines) {
    if (line.calls.length === 0) continue;
    // An abbreviated keyword has its own error, and is taken as it was meant so that it causes no others.
    const keyword = line.calls[0]!.command?.name;
    const inner = open.at(-1);
    if (inner) noteIndent(inner, line, keyword);

    if (keyword === "if") {
      open.push({ opener: line, kind: keyword });
    } else if (keyword === "for") {
      if (loops++ > 0) report.error(line.line, "This for is inside another. Loops cannot nest.");
      open.push({ opener: line, kind: keyword });
    } else if (keyword === "next" && loops === 0) {
      report.error(line.line, "This next has no for. Remove it.");
    } else if (keyword === "next") {
      while (open.at(-1)!.kind === "if") leaveUnclosed(` before the next on line ${line.line}, where the loop ends`);
      close();
    } else if (keyword === "end" || keyword === "else" || keyword === "elif") {
      if (inner?.kind !== "if") {
        const scope = inner ? ` inside the for on line ${inner.opener.line}` : "";
        report.error(line.line, `This ${keyword} has no if${scope}. Remove it, or look for an end too many above.`);
      } else if (keyword === "end") {
        close();
      } else if (inner.elseLine !== undefined) {
        report.warning(line.line, `This ${keyword} never runs, since it follows the else on line ${inner.elseLine}.`);
      } else if (keyword === "else") {
        inner.elseLine = line.line;
      }
    }
  }
  while (open.length > 0) leaveUnclosed("");
}

/** A missing `end` that a stray one makes up for shows only in the indentation. Untidy lines alone should not count. */
function noteIndent(block: Block, line: ScriptLine, keyword: string | undefined): void {
  const depth = indentOf(line) - indentOf(block.opener);
  if (depth === 0 && (keyword === "else" || keyword === "elif")) {
    block.indented = block.outdented = undefined;
    return;
  }
  block.indented ??= depth > 0;
  if (depth > 0 && keyword !== "end") block.outdented = undefined;
  else if (block.indented && (keyword !== "end" || depth < 0)) block.outdented ??= line.line;
}

function missingEnd(line: number): string {
  return `This if still holds line ${line}, which is indented as if it did not. Is an end missing before that line?`;
}
