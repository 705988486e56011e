// The part of YAML that RSF and DESC files use. A full YAML library takes longer to start than a whole build should,
// and refuses what real files hold: tabs, unquoted `*.bak`, and Windows paths in double quotes.
import { CtrkitError } from "@ctrkit/core";
import { shown } from "./place.ts";
import { readQuoted } from "./yaml-scalars.ts";

export interface ScalarNode {
  readonly kind: "scalar";
  readonly line: number;
  readonly text: string;
  /** `text` with its backslashes as they were typed. */
  readonly typed: string;
}

export interface Entry {
  readonly key: string;
  readonly line: number;
  readonly value: Node;
}

/** A map keeps repeated keys. A missing value is an empty scalar. */
export type Node =
  | ScalarNode
  | { readonly kind: "list"; readonly line: number; readonly items: readonly Node[] }
  | { readonly kind: "map"; readonly line: number; readonly entries: readonly Entry[] };

interface Line {
  readonly number: number;
  readonly indent: number;
  readonly text: string;
}

const DEEPEST = 16;
const LIST_ITEM = /^-(?:\s+|$)/;
const KEY_END = /:(?:\s|$)/;
const BLOCK_SCALAR = /^[|>][+\-\d]{0,2}$/;

function scalar(line: number, text: string, typed = text): ScalarNode {
  return { kind: "scalar", line, text, typed };
}

function withoutComment(text: string): string {
  const start = text.search(/(?:^|\s)#/);
  return (start < 0 ? text : text.slice(0, start)).trim();
}

function splitKey(text: string): { key: string; rest: string } | undefined {
  if (/^[[{]/.test(text)) return undefined;
  const quoted = /^["']/.test(text) ? readQuoted(text) : undefined;
  const after = text.slice(quoted?.end ?? 0);
  const colon = withoutComment(after).length > 0 ? after.search(KEY_END) : -1;
  const before = after.slice(0, Math.max(0, colon));
  if (colon < 0 || (quoted ? before.trim() !== "" : /\s#/.test(before))) return undefined;
  return { key: quoted?.text ?? before.trim(), rest: after.slice(colon + 1).trim() };
}

function splitLines(source: string, tabWidth: number): Line[] {
  const lines: Line[] = [];
  for (const [index, whole] of source.split("\n").entries()) {
    const text = whole.trim();
    if (text === "" || text.startsWith("#") || /^(?:%YAML |(?:---|\.\.\.)(?:\s+#|\s*$))/.test(whole)) continue;
    let indent = 0;
    for (const blank of whole.slice(0, whole.length - whole.trimStart().length)) {
      indent += blank === "\t" ? tabWidth - (indent % tabWidth) : 1;
    }
    lines.push({ number: index + 1, indent, text });
  }
  return lines;
}

class Parser {
  readonly #name: string;
  readonly #lines: Line[];
  #next = 0;

  constructor(name: string, lines: Line[]) {
    this.#name = name;
    this.#lines = lines;
  }

  document(): Node {
    const root = this.#lines.length > 0 ? this.#block(-1, 0) : scalar(1, "");
    const left = this.#lines[this.#next];
    if (left) throw this.#misaligned(left);
    return root;
  }

  #error(line: number, problem: string): CtrkitError {
    return new CtrkitError("malformed", `${this.#name}:${line}: ${problem}`);
  }

  #misaligned({ number, text }: Line): CtrkitError {
    const advice = "Indent the keys of a section, and the items of a list, equally.";
    return this.#error(number, `${shown(withoutComment(text))} does not line up with the lines above it. ${advice}`);
  }

  #checkDepth(line: number, depth: number): void {
    if (depth <= DEEPEST) return;
    throw new CtrkitError("limit", `${this.#name}:${line}: this is nested more than ${DEEPEST} deep. An RSF needs 3.`);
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
      const text = line.text.replace(LIST_ITEM, "");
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
      let value: Node;
      if (withoutComment(entry.rest) !== "") value = this.#inline(entry.rest, line.number, first.indent, depth);
      else value = hasBlock ? this.#block(first.indent, depth + 1) : scalar(line.number, "");
      entries.push({ key: entry.key, line: line.number, value });
    }
    return { kind: "map", line: first.number, entries };
  }

  /** A value that starts with `text`, and may go on in the lines that are indented further than `parent`. */
  #inline(text: string, line: number, parent: number, depth: number): Node {
    if (/^[[{]/.test(text)) return this.#flow(text, line, parent, depth);
    if (/^["']/.test(text)) {
      const quoted = readQuoted(text);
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
      if (!isBlock && (LIST_ITEM.test(more.text) || splitKey(more.text))) throw this.#misaligned(more);
      parts.push(isBlock ? more.text : withoutComment(more.text));
    }
    return scalar(line, parts.slice(Number(isBlock)).join(text.startsWith("|") ? "\n" : " "));
  }

  #expectEnd(rest: string, line: number): void {
    if (withoutComment(rest) === "") return;
    throw this.#error(
      line,
      `${shown(withoutComment(rest))} follows the end of the value. Remove it, or put # before it.`,
    );
  }

  /** `[a, b]` or `{a: 1}`. */
  #flow(firstText: string, firstLine: number, parent: number, firstDepth: number): Node {
    let [text, line, at] = [firstText, firstLine, 0];
    const plainEnd = /[,[\]{}]|:(?=[\s,[\]{}]|$)|\s#|$/g;

    const peek = (): string => {
      while (/\s/.test(text[at] ?? "")) at++;
      if (at < text.length && text[at] !== "#") return text[at]!;
      const more = this.#deeper(parent - 1);
      if (!more) throw this.#error(firstLine, `the ${firstText[0]} is not closed. If it is text, put it in quotes.`);
      [text, line, at] = [more.text, more.number, 0];
      this.#next++;
      return text[0]!;
    };
    const skip = (mark: string): boolean => peek() === mark && ++at > 0;
    const word = (): ScalarNode => {
      const quoted = /["']/.test(peek()) ? readQuoted(text, at) : undefined;
      const start = (plainEnd.lastIndex = at);
      at = quoted?.end ?? plainEnd.exec(text)!.index;
      return quoted ? scalar(line, quoted.text, quoted.typed) : scalar(line, text.slice(start, at).trim());
    };
    const value = (depth: number): Node => {
      this.#checkDepth(line, depth);
      const close = skip("[") ? "]" : skip("{") ? "}" : undefined;
      if (!close) return word();
      const start = line;
      const items: Node[] = [];
      const entries: Entry[] = [];
      while (!skip(close)) {
        if (close === "]") items.push(value(depth + 1));
        else entries.push({ key: word().text, line, value: skip(":") ? value(depth + 1) : scalar(line, "") });
        if (!skip(",") && peek() !== close) throw this.#error(line, `a comma or ${close} is missing.`);
      }
      return close === "]" ? { kind: "list", line: start, items } : { kind: "map", line: start, entries };
    };

    const node = value(firstDepth);
    this.#expectEnd(text.slice(at), line);
    return node;
  }
}

/** The tree of a text whose lines end in `\n`. `name` starts its errors. */
export function parseYaml(source: string, name: string, tabWidth = 8): Node {
  return new Parser(name, splitLines(source, tabWidth)).document();
}
