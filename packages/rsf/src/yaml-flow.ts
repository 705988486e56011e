import type { Line } from "./yaml-lines.ts";
import { scalar, type Entry, type Node, type ScalarNode } from "./yaml-nodes.ts";
import { readQuoted } from "./yaml-scalars.ts";

/** What a value in brackets needs from the parser of the lines around it. */
export interface FlowLines {
  /** The next line, if the value may go on in it. */
  take(): Line | undefined;
  checkDepth(line: number, depth: number): void;
  error(line: number, problem: string): Error;
}

/** `[a, b]` or `{a: 1}`, and what follows it on the line where it ends. */
export function readFlow(
  firstText: string,
  firstLine: number,
  firstDepth: number,
  lines: FlowLines,
): { node: Node; rest: string; line: number } {
  let text = firstText;
  let line = firstLine;
  let at = 0;
  const plainEnd = /[,[\]{}]|:(?=[\s,[\]{}]|$)|\s#|$/g;

  const peek = (): string => {
    while (/\s/.test(text[at] ?? "")) at++;
    if (at < text.length && text[at] !== "#") return text[at]!;
    const more = lines.take();
    if (!more) throw lines.error(firstLine, `the ${firstText[0]} is not closed. If it is text, put it in quotes.`);
    text = more.text;
    line = more.number;
    at = 0;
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
    lines.checkDepth(line, depth);
    const close = skip("[") ? "]" : skip("{") ? "}" : undefined;
    if (!close) return word();
    const start = line;
    const items: Node[] = [];
    const entries: Entry[] = [];
    while (!skip(close)) {
      if (close === "]") items.push(value(depth + 1));
      else entries.push({ key: word().text, line, value: skip(":") ? value(depth + 1) : scalar(line, "") });
      if (!skip(",") && peek() !== close) throw lines.error(line, `a comma or ${close} is missing.`);
    }
    return close === "]" ? { kind: "list", line: start, items } : { kind: "map", line: start, entries };
  };

  const node = value(firstDepth);
  return { node, rest: text.slice(at), line };
}
