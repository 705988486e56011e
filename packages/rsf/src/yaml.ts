// The part of YAML that RSF and DESC files use. A full YAML library takes longer to start than a whole build should,
// and refuses what real files hold: tabs, unquoted `*.bak`, and Windows paths in double quotes.
import { counted, type Code, type CtrkitError, type Warning } from "@ctrkit/core";
import { errorAt, shown, warnAt } from "./place.ts";
import { readFlow } from "./yaml-flow.ts";
import { splitKey, splitLines, withoutComment, type Line } from "./yaml-lines.ts";
import { scalar, type Entry, type Node } from "./yaml-nodes.ts";
import { readQuoted, type Quoted } from "./yaml-scalars.ts";

export interface YamlOptions {
  readonly tabWidth?: number;
  /** Takes what a full YAML reader takes although it is a likely mistake in an RSF, with a warning. */
  readonly isLenient?: boolean;
  readonly onWarning?: (warning: Warning) => void;
}

const DEEPEST = 16;
const LIST_ITEM = /^-(?:\s+|$)/;
const ANCHORS_AND_TAGS = /^(?:[&!]\S*(?:\s+|$)){1,2}/;
const MOST_QUOTED_LINES = 64;
const BLOCK_SCALAR = /^[|>][+\-\d]{0,2}$/;

class Parser {
  readonly #name: string;
  readonly #lines: Line[];
  readonly #options: YamlOptions;
  #next = 0;

  constructor(name: string, lines: Line[], options: YamlOptions) {
    this.#name = name;
    this.#lines = lines;
    this.#options = options;
  }

  document(): Node {
    const root = this.#lines.length > 0 ? this.#block(-1, 0) : scalar(1, "");
    const left = this.#lines[this.#next];
    if (!left) return root;
    if (!this.#options.isLenient || left.indent >= this.#lines[0]!.indent) throw this.#misaligned(left);
    const problem = "this is indented less than the first section, so the rest is skipped. Indent no section.";
    this.#warn(left.number, "rest-skipped", problem);
    return root;
  }

  #error(line: number, problem: string): CtrkitError {
    return errorAt({ file: this.#name, line }, problem, { code: "malformed" });
  }

  #warn(line: number, code: Code, problem: string): void {
    warnAt({ file: this.#name, line, onWarning: this.#options.onWarning }, code, problem);
  }

  /** `text` without the anchor and the tag that it starts with, which mean nothing to makerom. */
  #bare(text: string, line: number): string {
    const marks = this.#options.isLenient ? ANCHORS_AND_TAGS.exec(text)?.[0] : undefined;
    if (!marks) return text;
    this.#warn(
      line,
      "mark-skipped",
      `${shown(marks.trim())} is a YAML anchor or tag, so it is skipped. If it is text, put it in quotes.`,
    );
    return text.slice(marks.length);
  }

  #misaligned({ number, text }: Line): CtrkitError {
    const advice = "Indent the keys of a section, and the items of a list, equally.";
    return this.#error(number, `${shown(withoutComment(text))} does not line up with the lines above it. ${advice}`);
  }

  #checkDepth(line: number, depth: number): void {
    if (depth <= DEEPEST) return;
    throw errorAt({ file: this.#name, line }, `this is nested more than ${DEEPEST} deep. An RSF needs 3.`, {
      code: "limit",
    });
  }

  /** The next line, if it is indented further than `indent`. */
  #deeper(indent: number): Line | undefined {
    const line = this.#lines[this.#next];
    return line && line.indent > indent ? line : undefined;
  }

  /** Whatever starts on the next line. */
  #block(parent: number, depth: number): Node {
    const first = this.#lines[this.#next]!;
    this.#checkDepth(first.number, depth);
    if (LIST_ITEM.test(first.text)) return this.#list(first, depth);
    if (splitKey(first.text)) return this.#map(first, depth);
    this.#next++;
    if (splitKey(this.#deeper(parent)?.text ?? "") && !/^[[{]/.test(first.text)) throw this.#notAnEntry(first);
    return this.#inline(first.text, first.number, parent, depth);
  }

  #notAnEntry({ number, text }: Line): CtrkitError {
    const advice = 'Write "Key: value" or "- item", with a space after the colon or the dash.';
    return this.#error(number, `${shown(withoutComment(text))} is not a key with a value. ${advice}`);
  }

  #list(first: Line, depth: number): Node {
    const items: Node[] = [];
    for (let line; (line = this.#lines[this.#next]) && line.indent === first.indent && LIST_ITEM.test(line.text);) {
      const text = this.#bare(line.text.replace(LIST_ITEM, ""), line.number);
      if (withoutComment(text) === "") this.#next++;
      else this.#lines[this.#next] = { ...line, indent: line.indent + line.text.length - text.length, text };
      items.push(this.#deeper(first.indent) ? this.#block(first.indent, depth + 1) : scalar(line.number, ""));
    }
    return { kind: "list", line: first.number, items };
  }

  #map(first: Line, depth: number): Node {
    const entries: Entry[] = [];
    for (let line; (line = this.#deeper(first.indent - 1));) {
      if (line.indent > first.indent || LIST_ITEM.test(line.text)) throw this.#misaligned(line);
      const entry = splitKey(line.text);
      if (!entry) throw this.#notAnEntry(line);
      const below = this.#lines[++this.#next];
      // A list may stand at the same depth as its key.
      const hasBlock = below && below.indent + Number(LIST_ITEM.test(below.text)) > first.indent;
      const rest = this.#bare(entry.rest, line.number);
      let value: Node;
      if (withoutComment(rest) !== "") value = this.#inline(rest, line.number, first.indent, depth);
      else value = hasBlock ? this.#block(first.indent, depth + 1) : scalar(line.number, "");
      entries.push({ key: entry.key, line: line.number, value });
    }
    return { kind: "map", line: first.number, entries };
  }

  /** A value that starts with `text`, and may go on in the lines that are indented further than `parent`. */
  #inline(text: string, line: number, parent: number, depth: number): Node {
    if (/^[[{]/.test(text)) return this.#flow(text, line, parent, depth);
    if (/^["']/.test(text)) {
      const quoted = readQuoted(text) ?? this.#longQuote(text);
      if (!quoted) throw this.#error(line, "the quote is not closed. Close it on the same line.");
      this.#expectEnd(text.slice(quoted.end), line);
      return scalar(line, quoted.text, quoted.typed);
    }
    if (/^[&!]/.test(text)) {
      throw this.#error(line, `an RSF has no YAML anchors or tags. If ${shown(text)} is text, put it in quotes.`);
    }
    const parts = [withoutComment(text)];
    const isBlock = BLOCK_SCALAR.test(parts[0]!);
    for (let more; (more = this.#deeper(parent)); this.#next++) {
      // YAML would join a misplaced key or item to the value before it, and so hide the mistake.
      const isItem = !isBlock && LIST_ITEM.test(more.text);
      if (!isBlock && (splitKey(more.text) || (isItem && !this.#options.isLenient))) throw this.#misaligned(more);
      if (isItem) {
        const problem = "does not line up with the line above it, so it counts as more of that line. Line it up.";
        this.#warn(more.number, "lines-joined", `${shown(withoutComment(more.text))} ${problem}`);
      }
      parts.push(isBlock ? more.text : withoutComment(more.text));
    }
    return scalar(line, parts.slice(Number(isBlock)).join(text.startsWith("|") ? "\n" : " "));
  }

  /** A quote that `start` opens, and that ends one of the next lines. */
  #longQuote(start: string): Quoted | undefined {
    if (!this.#options.isLenient) return undefined;
    let text = start;
    for (const [index, more] of this.#lines.slice(this.#next, this.#next + MOST_QUOTED_LINES).entries()) {
      text = text.startsWith('"') && text.endsWith("\\") ? text.slice(0, -1) + more.text : `${text} ${more.text}`;
      const quoted = readQuoted(text);
      if (!quoted) continue;
      if (withoutComment(text.slice(quoted.end)) !== "") return undefined;
      this.#warn(
        more.number,
        "lines-joined",
        `a quote from ${counted(index + 1, "line")} above ends here, so all between is one value.`,
      );
      this.#next += index + 1;
      return quoted;
    }
    return undefined;
  }

  #expectEnd(rest: string, line: number): void {
    if (withoutComment(rest) === "") return;
    throw this.#error(
      line,
      `${shown(withoutComment(rest))} follows the end of the value. Remove it, or put # before it.`,
    );
  }

  #flow(text: string, firstLine: number, parent: number, depth: number): Node {
    const { node, rest, line } = readFlow(text, firstLine, depth, {
      take: () => this.#deeper(parent - 1) && this.#lines[this.#next++],
      checkDepth: (...place) => this.#checkDepth(...place),
      error: (...fault) => this.#error(...fault),
    });
    this.#expectEnd(rest, line);
    return node;
  }
}

/** The tree of a text whose lines end in `\n`. `name` starts its errors. */
export function parseYaml(source: string, name: string, options: YamlOptions = {}): Node {
  const { lines, firstDocument } = splitLines(source, options.tabWidth ?? 8);
  const [skipped] = options.isLenient ? lines.splice(firstDocument) : [];
  if (skipped) {
    const problem = "a line of --- or ... above ends the file, so the rest is skipped. Remove that line.";
    warnAt({ file: name, line: skipped.number, onWarning: options.onWarning }, "rest-skipped", problem);
  }
  return new Parser(name, lines, options).document();
}
