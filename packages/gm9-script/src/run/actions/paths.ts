import { toBinary } from "../../text.ts";
import { LIMITS } from "../../language.ts";
import { leadingHex, matchesName, splitLast } from "../../values.ts";
import { attempt, fail } from "../failure.ts";
import type { Actions } from "../machine.ts";

const MOST_DIGITS = 15;

export const PATH_ACTIONS = {
  async exist({ files }, { args: [path] }) {
    await files.existing(path);
  },

  async isdir({ files }, { args: [path] }) {
    if ((await files.existing(path)).kind !== "folder") fail(`${path}: it is a file, not a folder.`);
  },

  mkdir: ({ files }, { args: [path] }) => files.makeFolder(path),

  async rm({ files }, { args: [path] }) {
    files.allow(path, true);
    await files.existing(path);
    files.remove(path, true);
  },

  async fdummy({ files }, { args: [path, size] }) {
    if (await files.stat(path)) fail(`${path}: it exists already.`);
    files.reserve(path, Math.min(leadingHex(size)!, LIMITS.fileSize));
  },

  async find({ files, variables }, { args: [path, variable], flags }) {
    const [folder, pattern] = splitLast(path);
    const names = (await files.list(folder)).map(({ name }) => name).filter((name) => matchesName(name, pattern));
    names.sort((a, b) => (toBinary(a) < toBinary(b) ? -1 : 1));
    const found = names.at(flags.includes("f") ? 0 : -1) ?? fail(`Nothing matches ${path}.`);
    variables.set(variable, `${folder}/${found}`);
  },

  async findnot({ files, variables }, { args: [path, variable] }) {
    const [folder, pattern] = splitLast(path);
    const digits = pattern.split("?").length - 1;
    if (folder === path || digits > MOST_DIGITS) fail(`${path}: write a full path with at most ${MOST_DIGITS} ?.`);
    for (let number = 0; number < 10 ** digits; number++) {
      const figures = [...String(number).padStart(digits, "0")];
      const candidate = `${folder}/${pattern.replaceAll("?", () => figures.shift()!)}`;
      if (!(await attempt(() => files.stat(candidate)))) return variables.set(variable, candidate);
    }
    fail(`${path}: every such name is taken.`);
  },
} satisfies Actions;
