import { CtrkitError } from "@ctrkit/core";
import { BUILT_IN_VARIABLES, FIRST_RELEASE, QUOTE_ESCAPE_RELEASE } from "./language.ts";
import { assignmentsIn, hasFlag, literalOf, variablesIn, type Script } from "./script.ts";
import { quote } from "./text.ts";

/** Something that a script uses, and the first release of GodMode9 that has it. */
export interface Requirement {
  /** Such as `1.8.0`. */
  readonly version: string;
  /** Such as `cp -p`. */
  readonly feature: string;
  readonly line: number;
}

/** Numbers that order releases. A build such as `v2.1.1-12-gabcdef` counts as its release. */
export function parseVersion(version: string): number[] {
  const match = /^v?(\d+)(?:\.(\d+))?(?:\.(\d+))?(?:-?pre(\d+))?(?:-.*)?$/i.exec(version);
  if (!match) {
    throw new CtrkitError("invalid-input", `${quote(version)} is not a version of GodMode9. Write one such as 2.1.0.`);
  }
  const [, major, minor = 0, patch = 0, preview = Number.MAX_SAFE_INTEGER] = match;
  return [major, minor, patch, preview].map(Number);
}

export function isOlder(version: string, than: string): boolean {
  const other = parseVersion(than);
  const differences = parseVersion(version).map((part, i) => part - other[i]!);
  return (differences.find((difference) => difference !== 0) ?? 0) < 0;
}

/** Every use of something that has a first release, in order. A variable that the script sets is its own. */
export function requirementsOf(script: Script): Requirement[] {
  const assigned = new Set(assignmentsIn(script).map(({ name }) => literalOf(name)));
  return script.lines.flatMap(({ line, calls }) => {
    const used = new Map<string, string>();
    for (const call of calls) {
      const { command, args } = call;
      if (command) used.set(command.name, command.since);
      for (const { letter, since } of command?.flags ?? []) {
        if (since !== command?.since && hasFlag(call, letter)) used.set(`${command?.name} -${letter}`, since);
      }
      if (args.some(({ source }) => source.includes('\\"'))) used.set('the escape \\"', QUOTE_ESCAPE_RELEASE);
      for (const name of args.flatMap(variablesIn)) {
        const since = BUILT_IN_VARIABLES.get(name)?.since;
        if (since !== undefined && !assigned.has(name)) used.set(`$[${name}]`, since);
      }
    }
    return [...used].map(([feature, version]) => ({ version, feature, line }));
  });
}

/** The oldest GodMode9 that has all the commands, flags and variables of a script, and the first use that needs it. */
export function oldestFirmware(script: Script): Requirement {
  return requirementsOf(script).reduce((newest, next) => (isOlder(newest.version, next.version) ? next : newest), {
    version: FIRST_RELEASE,
    feature: "scripts",
    line: 1,
  });
}
