import { BUTTONS, LIMITS } from "./language.ts";
import type { ScriptLine } from "./script.ts";
import { fromBinary, toBinary } from "./text.ts";

export interface Label {
  readonly name: string;
  /** Its place among the script's lines. */
  readonly index: number;
  /** The `if` or `for` that keeps jumps from finding it. */
  readonly hiddenBy?: ScriptLine;
  /** That block never ends. */
  readonly pastUnclosedBlock: boolean;
}

/** What the console finds when it scans a script. Places are indices into the lines; nothing means none is found. */
export class Outline {
  readonly labels: Label[] = [];
  /** For each place, the first such line from there on, with whole `if` blocks skipped. */
  readonly #end: (number | undefined)[];
  readonly #branch: (number | undefined)[];
  /** Here blocks are not skipped. */
  readonly #next: (number | undefined)[];
  readonly #byName: Label[];
  readonly #matches = new Map<string, Label[]>();

  constructor(lines: readonly ScriptLine[]) {
    const table = (): undefined[] => Array.from({ length: lines.length + 1 }, () => undefined);
    this.#end = table();
    this.#branch = table();
    this.#next = table();
    for (let index = lines.length - 1; index >= 0; index--) {
      const { word } = lines[index]!;
      this.#next[index] = word === "next" ? index : this.#next[index + 1];
      const last = word === "if" ? this.endAfter(index) : index;
      if (last === undefined) continue;
      this.#end[index] = word === "end" ? index : this.#end[last + 1];
      this.#branch[index] = word === "end" || word === "else" || word === "elif" ? index : this.#branch[last + 1];
    }

    let block: { opener: ScriptLine; last: number } | undefined;
    lines.forEach((line, index) => {
      if (block && index > block.last) block = undefined;
      if (line.label !== undefined)
        this.labels.push({
          name: line.label,
          index,
          hiddenBy: block?.opener,
          pastUnclosedBlock: block?.last === Infinity,
        });
      if (block || (line.word !== "if" && line.word !== "for")) return;
      block = { opener: line, last: (line.word === "if" ? this.endAfter(index) : this.nextAfter(index)) ?? Infinity };
    });
    this.#byName = this.labels.toSorted((a, b) => Number(a.name > b.name) - Number(a.name < b.name));
  }

  endAfter(index: number): number | undefined {
    return this.#end[index + 1];
  }

  branchAfter(index: number): number | undefined {
    return this.#branch[index + 1];
  }

  nextAfter(index: number): number | undefined {
    return this.#next[index + 1];
  }

  /** The labels that start with `pattern`, up to its `*`, from the top. Hidden ones are included. */
  matching(pattern: string): readonly Label[] {
    const prefix = pattern.split("*", 1)[0]!;
    let found = this.#matches.get(prefix);
    if (found) return found;
    let first = 0;
    for (let last = this.#byName.length; first < last;) {
      const middle = (first + last) >>> 1;
      if (this.#byName[middle]!.name < prefix) first = middle + 1;
      else last = middle;
    }
    let end = first;
    while (this.#byName[end]?.name.startsWith(prefix)) end++;
    found = this.#byName.slice(first, end).sort((a, b) => a.index - b.index);
    this.#matches.set(prefix, found);
    return found;
  }

  /** Where `goto` lands. */
  target(pattern: string): Label | undefined {
    return this.matching(pattern).find(({ hiddenBy }) => !hiddenBy);
  }

  /** What `labelsel` would offer if it had room for all. With `byButton`, a label that names no button is left out. */
  menu(pattern: string, byButton: boolean): { label: Label; caption: string }[] {
    const start = Math.max(0, pattern.indexOf("*"));
    return this.matching(pattern).flatMap((label) => {
      if (label.hiddenBy) return [];
      const caption = fromBinary(toBinary(label.name.slice(start)).slice(0, LIMITS.menuCaption)).replaceAll("_", " ");
      if (!byButton) return [{ label, caption }];
      const button = caption.split(" ", 1)[0]!;
      return BUTTONS.includes(button) ? [{ label, caption: caption.slice(button.length + 1) || button }] : [];
    });
  }
}
