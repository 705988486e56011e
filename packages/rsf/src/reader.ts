import { CtrkitError, listChoices, type Warning } from "@ctrkit/core";
import type { Binding, Grammar, SectionGrammar, Skipped } from "./dialects.ts";
import { checkCount, checkItem, suggestion } from "./key.ts";
import { errorAt, shown, warnAt, warnOfUnused, type Place } from "./place.ts";
import type { LooseSettings } from "./table.ts";
import { substitute } from "./variables.ts";
import type { Entry, Node, ScalarNode } from "./yaml-nodes.ts";

/** The file that a tree came from, and how it is read. */
export interface SourceFile {
  readonly name: string;
  readonly variables: ReadonlyMap<string, string>;
  /** It is read as makerom 0.19 reads it. */
  readonly isLenient: boolean;
  /** Whether a mistake in a key such as `cardInfo.mediaSize` only costs that key. */
  readonly canLose: (key: string) => boolean;
  readonly onWarning?: (warning: Warning) => void;
}

/** Turns the tree of a file into settings. */
export class SettingsReader {
  readonly settings: LooseSettings = {};
  readonly #file: SourceFile;
  readonly #grammar: Grammar;
  /** The line of each value so far, by `section.property`. */
  readonly #lines = new Map<string, number>();
  readonly #undefinedVariables = new Set<string>();

  constructor(file: SourceFile, grammar: Grammar) {
    this.#file = file;
    this.#grammar = grammar;
  }

  /** Where a key such as `titleInfo.category` was set. */
  placeOf(key: string): Place {
    return this.#at(this.#lines.get(key) ?? 1);
  }

  readSections(root: Node): void {
    for (const entry of this.#entriesOf(root, 'An RSF is made of sections such as "BasicInfo:".')) {
      const section = this.#grammar.get(entry.key);
      if (!section) throw this.#unknown(entry);
      if ("skipped" in section) this.#skip(entry, section);
      else this.#readSection(entry, section);
    }
  }

  #at(line: number): Place {
    return { file: this.#file.name, line, onWarning: this.#file.onWarning };
  }

  #entriesOf(node: Node, advice: string): readonly Entry[] {
    const { isLenient } = this.#file;
    if (node.kind === "map") {
      if (!isLenient) return node.entries;
      return node.entries.map((entry) => ({ ...entry, key: this.#expand(entry.key, entry.line, "a key") }));
    }
    if (node.kind === "scalar" ? node.text === "" : isLenient && node.items.length === 0) return [];
    const found = node.kind === "list" ? "a list" : shown(node.text);
    throw errorAt(this.#at(node.line), `${found} does not belong here. ${advice}`);
  }

  #unknown({ key, line }: Entry, section?: { name: string; keys: SectionGrammar }): Error {
    const known = [...(section?.keys ?? this.#grammar)]
      .filter(([, meaning]) => !("skipped" in meaning))
      .map(([name]) => name);
    const home = [...this.#grammar].find(([, keys]) => !("skipped" in keys) && keys.has(key))?.[0];
    let advice = suggestion(key, known) || ` Use ${listChoices(known)}.`;
    if (home) advice = ` Put it under ${home}, indented.`;
    else if (this.#grammar.has(key)) advice = " It is a section, so do not indent it.";
    const problem = `${shown(key)} is not ${section ? `a key of ${section.name}` : "a section"}.${advice}`;
    return errorAt(this.#at(line), problem, { fields: { key } });
  }

  #skip({ key, line, value }: Entry, { skipped, harmless, remedy }: Skipped): void {
    const items = value.kind === "list" ? value.items : [value];
    const isHarmless = (item: Node): boolean =>
      item.kind === "scalar" && [harmless, ""].includes(item.text.toLowerCase());
    if (skipped === undefined || (harmless !== undefined && items.every(isHarmless))) return;
    const problem = `${key} has no effect: ${skipped}. You can remove it.`;
    warnAt(this.#at(line), "no-effect", problem, { remedy, fields: { key } });
  }

  /** makerom skips a section or a list that holds one word instead. */
  #skipWord(key: string, { text, line }: ScalarNode, advice: string): void {
    const given = this.#expand(text, line, key);
    if (given === "") return;
    const cause = text.includes("$(") ? " A variable can stand for a value, but not for a whole line." : "";
    const problem = `${key} holds only the text ${shown(given)}, so it is skipped.${cause} ${advice}`;
    warnAt(this.#at(line), "word-skipped", problem, { fields: { key, given } });
  }

  #readSection({ key: name, value }: Entry, keys: SectionGrammar): void {
    const advice = `Under ${name}, write indented lines of "Key: value".`;
    if (this.#file.isLenient && value.kind === "scalar") return this.#skipWord(name, value, advice);
    const entries = this.#entriesOf(value, advice);
    for (const entry of entries) {
      const key = keys.get(entry.key);
      if (!key) throw this.#unknown(entry, { name, keys });
      try {
        if ("skipped" in key) this.#skip(entry, key);
        else if (key.list) this.#readList(entry, key, keys, { isLast: entry === entries.at(-1) });
        else this.#readSingle(entry, key);
      } catch (error) {
        if (!(error instanceof CtrkitError && "type" in key && this.#file.canLose(pathOf(key)))) throw error;
        warnOfUnused(this.#at(entry.line), error);
      }
    }
  }

  #readSingle({ key: name, line, value: node }: Entry, key: Binding): void {
    const place = this.#at(line);
    const fields = { key: name };
    if (node.kind !== "scalar") {
      const problem = `${name} takes one value, not a list or indented keys. Use ${key.type.accepts}.`;
      throw errorAt(place, problem, { fields });
    }
    const value = this.#valueOf(node, name, key);
    if (value === undefined) return;
    const earlier = this.settings[key.section]?.[key.property];
    if (earlier !== undefined && key.type.format(earlier) !== key.type.format(value)) {
      const problem = `${name} already has another value, on line ${this.#lines.get(pathOf(key))}.`;
      // makerom lets the last switch win, and refuses any other repeat.
      if (typeof value !== "boolean") throw errorAt(place, `${problem} Remove one.`, { fields });
      warnAt(place, "repeated-key", `${problem} This one counts.`, { fields: { ...fields, used: value } });
    }
    this.#store(key, value, line);
  }

  #readList(
    { key: name, line, value: node }: Entry,
    binding: Binding,
    siblings: SectionGrammar,
    { isLast }: { isLast: boolean },
  ): void {
    // Where makerom wants labels and finds dashes, it skips a lone item at a section's end, and refuses all others.
    const lacksLabels = node.kind === "list" && binding.list?.label !== undefined;
    const word = lacksLabels && isLast && node.items.length === 1 ? node.items[0]! : node;
    // It applies none of the RomFS's patterns, so there is no result of its to match.
    if (this.#file.isLenient && word.kind === "scalar" && binding.section !== "romFs") {
      const form = binding.list?.label ? "Name: number" : "- item";
      return this.#skipWord(name, word, `Under ${name}, write indented lines of "${form}".`);
    }
    const key = lacksLabels ? { ...binding, type: binding.type.strict ?? binding.type } : binding;
    const items = [...((this.settings[key.section]?.[key.property] ?? []) as unknown[])];
    const blank = key.list?.blank ?? (key.type.isScanned ? 0 : undefined);
    for (const item of this.#itemsOf(node, key, name, siblings)) {
      if (item.kind !== "scalar") {
        const problem = `${name} is a list of single values. Write each as "- value".`;
        throw errorAt(this.#at(item.line), problem, { fields: { key: name } });
      }
      const value = this.#valueOf(item, name, key) ?? (item === node ? undefined : blank);
      if (value !== undefined) checkCount(key, name, items.push(value), this.#at(item.line));
    }
    if (items.length > 0) this.#store(key, items, line);
  }

  #itemsOf(node: Node, key: Binding, name: string, siblings: SectionGrammar): readonly Node[] {
    if (node.kind === "list") return node.items;
    if (node.kind === "scalar" || !key.list?.label) return [node];
    // Any label serves here, so a key that slipped in would pass for an item.
    for (const stray of node.entries.filter((entry) => siblings.has(entry.key))) {
      const problem = `${stray.key} is indented as an item of ${name}`;
      const place = this.#at(stray.line);
      const advice = `Line it up with ${name}.`;
      const fields = { key: stray.key };
      if (!this.#file.isLenient) throw errorAt(place, `${problem}. ${advice}`, { fields });
      warnAt(place, "key-as-item", `${problem}, and counts as one. ${advice}`, { fields });
    }
    return node.entries.map((entry) => entry.value);
  }

  #store(key: Binding, value: unknown, line: number): void {
    (this.settings[key.section] ??= {})[key.property] = value;
    this.#lines.set(pathOf(key), line);
  }

  /** `source` with its variables replaced. Each that is undefined draws one warning. */
  #expand(source: string, line: number, key: string, { isRomFs = false } = {}): string {
    const place = this.#at(line);
    const { text, missing } = substitute(source, this.#file, key, place);
    const losesRomFs = text === "" && isRomFs;
    for (const variable of missing) {
      if (this.#undefinedVariables.has(variable) && !losesRomFs) continue;
      this.#undefinedVariables.add(variable);
      const effect = losesRomFs ? "no folder becomes the RomFS" : `it counts as empty in ${key}`;
      const hint = suggestion(variable, this.#file.variables.keys());
      warnAt(place, "undefined-variable", `$(${shown(variable)}) is not defined, so ${effect}.${hint}`, {
        remedy: "define-variable",
        fields: { key, variable },
      });
    }
    return text;
  }

  /** The checked value, or nothing if it is empty. */
  #valueOf(node: ScalarNode, name: string, key: Binding): unknown {
    const place = this.#at(node.line);
    const source = key.type.isPath ? node.typed : node.text;
    const text = this.#expand(source, node.line, name, { isRomFs: key.property === "rootPath" });
    if (text === "") return undefined;
    return checkItem(key, name, { text: key.type.keepsSpaces ? text : text.trim() }, place);
  }
}

function pathOf({ section, property }: Binding): string {
  return `${section}.${property}`;
}
