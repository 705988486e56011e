import type { Code, Warning } from "@ctrkit/core";
import { LIMITS } from "../language.ts";
import { Outline, type Label } from "../outline.ts";
import { hasFlag, literalOf, type Script, type ScriptLine } from "../script.ts";
import { quote } from "../text.ts";
import { reportFailure, suggester, type Reporter } from "./reporter.ts";

/** Checks the labels, and where each `goto` and `labelsel` leads. */
export function checkLabels({ lines }: Script, report: Reporter): void {
  const outline = new Outline(lines);
  const suggest = suggester(outline.labels.map(({ name }) => name));
  const shown = ({ name, index }: Label): string => `${quote(`@${name}`)} on line ${lines[index]!.line}`;

  const first = new Map<string, Label>();
  for (const label of outline.labels) {
    const { line } = lines[label.index]!;
    const earlier = first.get(label.name);
    const warn = (code: Code, message: string): void =>
      report.warning(line, { code, message, fields: { label: label.name } });
    if (label.pastUnclosedBlock) continue;
    if (label.hiddenBy) warn("hidden-label", `No jump can find this label, since it is ${inside(label.hiddenBy)}.`);
    else if (earlier) warn("repeated-label", `This label repeats ${shown(earlier)}, where every goto lands.`);
    else first.set(label.name, label);
  }

  const missing = (pattern: string): Problem | undefined => {
    const [hidden] = outline.matching(pattern);
    // That block has its own error, which is the one to fix.
    if (hidden?.pastUnclosedBlock) return undefined;
    if (hidden?.hiddenBy) {
      const message = `The label ${shown(hidden)} is hidden ${inside(hidden.hiddenBy)}. Move it out.`;
      return { fails: true, code: "hidden-label", message };
    }
    const nearest = pattern.startsWith("@") ? undefined : suggest(pattern);
    const advice = pattern.startsWith("@") ? " Leave out the @." : nearest ? ` Did you mean ${quote(nearest)}?` : "";
    return { fails: true, code: "unknown-label", message: `There is no label ${quote(pattern)}.${advice}` };
  };

  const gotoProblem = remembered((pattern): Problem | undefined => {
    const target = outline.target(pattern);
    if (!target) return missing(pattern);
    if (target.name === pattern || pattern.includes("*")) return undefined;
    const exact = outline.matching(pattern).find(({ name }) => name === pattern);
    const message = exact
      ? `This jump lands at ${shown(target)}, not at ${shown(exact)}, because labels match by prefix. Rename one.`
      : `This jump works only because labels match by prefix: it lands at ${shown(target)}. Write the full name.`;
    return { fails: false, code: "label-prefix", message };
  });

  const menuProblem = (byButton: boolean): ((pattern: string) => Problem | undefined) =>
    remembered((pattern) => {
      const { length } = outline.menu(pattern, byButton);
      if (!outline.target(pattern)) return missing(pattern);
      const leftOut = outline.matching(pattern).filter(({ hiddenBy }) => !hiddenBy).length - length;
      if (leftOut > 0) {
        const message = `This menu leaves out ${leftOut} of its labels: with -k, each caption must start with a button.`;
        return { fails: length === 0, code: "menu-leaves-out", message };
      }
      if (length <= LIMITS.menuEntries) return undefined;
      return {
        fails: false,
        code: "menu-leaves-out",
        message: `${length} labels match, and a menu shows only the first ${LIMITS.menuEntries}.`,
      };
    });
  const listProblem = menuProblem(false);
  const buttonsProblem = menuProblem(true);

  for (const line of lines) {
    if (line.word.startsWith("@") && line.label === undefined) {
      const message = "No jump can find this label, since only a comment may follow one on its line.";
      report.warning(line.line, { code: "hidden-label", message, fields: { label: line.word.slice(1) } });
    }
    const [call] = line.calls;
    const name = call?.command?.name;
    const pattern = literalOf(call?.args.at(-1));
    if (line.problem !== undefined || pattern === undefined || (name !== "goto" && name !== "labelsel")) continue;
    const problem = (name === "goto" ? gotoProblem : hasFlag(call, "k") ? buttonsProblem : listProblem)(pattern);
    if (!problem) continue;
    const found = { code: problem.code, message: problem.message, fields: { label: pattern } };
    if (problem.fails) reportFailure(report, line, found);
    else report.warning(line.line, found);
  }
}

interface Problem extends Warning {
  readonly fails: boolean;
}

function inside({ word, line }: ScriptLine): string {
  return `inside the ${word} on line ${line}`;
}

function remembered<T>(compute: (pattern: string) => T): (pattern: string) => T {
  const known = new Map<string, T>();
  return (pattern) => {
    if (!known.has(pattern)) known.set(pattern, compute(pattern));
    return known.get(pattern)!;
  };
}
