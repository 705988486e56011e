import type { Warning } from "@ctrkit/core";
import type { CommandName } from "../commands.ts";
import {
  isRoot,
  isVirtual,
  letterOf,
  moveProblem,
  namesProblem,
  newFolderProblem,
  pathFault,
  permissionProblem,
  rootProblem,
  spellingProblem,
  targetProblem,
  writeProblem,
} from "../paths.ts";
import { hasFlag, type Call, type Script } from "../script.ts";
import { parseRange, splitLast } from "../values.ts";
import { expander, UNKNOWN } from "./constants.ts";
import { reportFailure, type Reporter } from "./reporter.ts";

type Rule = (path: string) => Warning | undefined;

const OPEN: readonly Rule[] = [spellingProblem];
const READ = [...OPEN, rootProblem];
const WRITE = [writeProblem, ...READ];
const TARGET = [writeProblem, targetProblem, ...OPEN];

/** The rules for each argument that is a path. */
// prettier-ignore
const RULES: Partial<Record<CommandName, readonly (readonly Rule[] | undefined)[]>> = {
  for: [OPEN], find: [OPEN], isdir: [OPEN], filesel: [undefined, OPEN], dirsel: [undefined, OPEN],
  exist: [READ], fget: [READ], sha: [READ], imgmount: [READ], verify: [READ], buildcia: [READ], install: [READ], boot: [READ],
  rm: [WRITE], fill: [WRITE], fdummy: [WRITE], fset: [WRITE], dumptxt: [WRITE], decrypt: [WRITE], encrypt: [WRITE], cartdump: [WRITE],
  inject: [READ, WRITE], shaget: [READ, WRITE], extrcode: [READ, WRITE], cmprcode: [READ, WRITE],
  applyips: [READ, READ, WRITE], applybps: [READ, READ, WRITE], applybpm: [READ, OPEN, TARGET],
  allow: [[permissionProblem]],
  mkdir: [[writeProblem, newFolderProblem, ...OPEN]],
  cp: [READ, TARGET],
  mv: [[writeProblem, moveProblem, ...READ], [writeProblem, moveProblem, ...TARGET]],
};

/** Checks the paths, as far as the script's text gives them. */
export function checkPaths(script: Script, report: Reporter): void {
  const expand = expander(script);
  // A variable at the start of a path may hold a virtual drive, where other rules apply, if one is put into any variable.
  const mayBeVirtual = script.lines.some(({ calls }) => {
    const { command, args = [] } = calls.at(-1) ?? {};
    const sets = command?.name === "for" || command?.parameters.includes("VAR");
    return sets && !command?.parameters.includes("RANGE") && args.some((argument) => isVirtual(expand(argument)));
  });

  for (const line of script.lines) {
    const call = line.calls.at(-1);
    if (!call?.command || line.problem !== undefined) continue;
    for (const [index, rules] of RULES[call.command.name]?.entries() ?? []) {
      const path = rules && pathIn(call, index, expand(call.args[index]!));
      if (path === undefined) continue;
      const problem = problemOf(path, rules!, mayBeVirtual);
      if (!problem) continue;
      const shown = pathIn(call, index, call.args[index]!.source) ?? path;
      const reason = problem.fields?.reason;
      const message = path.includes(UNKNOWN) && typeof reason === "string" ? `${shown}: ${reason}` : problem.message;
      const found = { ...problem, message, fields: { path: shown } };
      // With -k the origin may never be looked at.
      if (index === 0 && hasFlag(call, "k")) report.warning(line.line, found);
      else reportFailure(report, line, found);
      break;
    }
    if (call.command.name !== "mkdir") continue;
    if (/[^/:]\/\/+[^/]/.test(expand(call.args[0]!))) {
      const reason = "the console makes no folder after a doubled slash, so this fails unless it exists.";
      report.warning(line.line, pathFault("doubled-slash", call.args[0]!.source, reason));
    }
  }
}

function pathIn({ command }: Call, index: number, text: string): string | undefined {
  const parameter = command!.parameters[index]!;
  if (parameter === "VAR") return text.includes(":") ? text : undefined;
  if (parameter === "FOLDER/PATTERN") return text.includes("/") ? splitLast(text)[0] : undefined;
  return parameter === "RANGE" || parameter === "TO@OFFSET" ? parseRange(text).path : text;
}

function problemOf(path: string, rules: readonly Rule[], mayBeVirtual: boolean): Warning | undefined {
  const isKnown = !path.includes(UNKNOWN);
  if (isKnown || letterOf(path) !== undefined) {
    for (const rule of rules) {
      const problem = rule(path);
      // Lengths are reported with the argument, text that is not UTF-8 once for the file, and a variable may add the slash.
      if (!problem || ["too-long", "not-utf-8"].includes(problem.code) || (!isKnown && rule === targetProblem))
        continue;
      // A variable before the last slash may be empty, which leaves a root.
      if (isKnown || problem.code !== "trailing-slash" || !isRoot(path.replaceAll(UNKNOWN, ""))) return problem;
    }
    return undefined;
  }
  const couldBeRoot = !/\/[^/]*[^/\0]/.test(path);
  const skips = !rules.includes(spellingProblem) || couldBeRoot || (mayBeVirtual && !rules.includes(writeProblem));
  const problem = skips ? undefined : namesProblem(path);
  return problem?.code === "not-utf-8" ? undefined : problem;
}
