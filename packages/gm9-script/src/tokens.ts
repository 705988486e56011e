import type { Argument, ArgumentPart } from "./script.ts";
import { byteLength } from "./text.ts";

/** A word of a line. Offsets count from the start of the script. */
export interface Token {
  readonly text: string;
  readonly start: number;
  readonly quoting: "none" | "closed" | "open";
}

const SPACES = /[ \t\r]*/y;
const BARE_WORD = /[^ \t\r\n]*/y;
const QUOTED_WORD = /[^\n]*?(?=(?<!\\)"|\n|$)/y;
/** The console looks this far for the `]` of a variable. */
const NAME_SEARCH = 32;

export class Tokens {
  readonly #script: string;
  #at: number;

  constructor(script: string, lineStart: number) {
    this.#script = script;
    this.#at = lineStart;
  }

  /** Nothing at the end of the line. */
  next(): Token | undefined {
    this.#take(SPACES);
    const first = this.#script[this.#at];
    if (first === undefined || first === "\n") return undefined;
    if (first !== '"') return { start: this.#at, text: this.#take(BARE_WORD), quoting: "none" };
    const start = ++this.#at;
    const text = this.#take(QUOTED_WORD);
    if (this.#script[this.#at] !== '"') return { start, text, quoting: "open" };
    this.#at++;
    return { start, text, quoting: "closed" };
  }

  /** Goes on at the first space after the start of `token`, which is where the console looks for a condition. */
  resumeAfter(token: Token): void {
    this.#at = token.start;
    this.#take(BARE_WORD);
  }

  /** An escape or a variable that is cut off by the end of its word takes in what follows it, as on the console. */
  argument({ text, start }: Token): Argument {
    const parts: ArgumentPart[] = [];
    let literal = "";
    for (let at = start; at < start + text.length; at++) {
      const character = this.#script[at]!;
      const variable = character === "$" ? this.#variableAt(at + 1) : undefined;
      if (variable !== undefined) {
        parts.push(literal, { variable });
        literal = "";
        at += variable.length + 2;
      } else if (character === "\\") {
        const escaped = this.#script[++at] ?? "";
        literal += escaped === "n" ? "\n" : escaped === '"' ? '"' : `\\${escaped}`;
      } else {
        literal += character;
      }
    }
    return { source: text, parts: [...parts, literal].filter((part) => part !== "") };
  }

  #variableAt(bracket: number): string | undefined {
    const name = /^\[([^\]]*)\]/.exec(this.#script.slice(bracket, bracket + NAME_SEARCH + 2))?.[1];
    return name !== undefined && byteLength(name) <= NAME_SEARCH ? name : undefined;
  }

  #take(pattern: RegExp): string {
    pattern.lastIndex = this.#at;
    const text = pattern.exec(this.#script)![0];
    this.#at += text.length;
    return text;
  }
}
