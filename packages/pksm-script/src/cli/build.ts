import { existsSync, readdirSync, statSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { defineCommand, print, report, usageError } from "@ctrkit/cli";
import {
  bytesSource,
  checkDecoded,
  counted,
  CtrkitError,
  decodeText,
  hasMagic,
  listChoices,
  readAll,
  within,
  writeSource,
  type Sink,
  type Source,
} from "@ctrkit/core";
import { fileIdentity, fileSink, fileSource, ioError, readFolder, withFolder } from "@ctrkit/core/node";
import { openAnySave } from "@ctrkit/pksm-save";
import { compileRecord } from "../patch/arguments.ts";
import { buildPatch, type PatchRecord } from "../patch/format.ts";
import { parsePatchList } from "../patch/list.ts";
import { BANK_MAGIC } from "../session/bank.ts";
import { FORCE_FLAG, isPatch, MAX_INPUT_SIZE, readInput } from "./files.ts";
import { GAMES } from "./game-folder.ts";

interface Output {
  readonly data: Source;
  /** The file that it is a copy of, or the line of a list. The list of all paths has none. */
  readonly origin?: string;
}

/** Everything is compiled before anything is written, so that a bad line leaves the output as it was. */
interface Plan {
  readonly checkout: string;
  /** By path below the output folder. */
  readonly outputs: Map<string, Output>;
  readonly inputs: Set<string>;
}

function addOutput({ outputs }: Plan, path: string, data: Source, origin: string): void {
  const earlier = outputs.get(path);
  if (earlier) report("warning", `${origin}: ${path} replaces the script of that name from ${earlier.origin}.`);
  outputs.set(path, { data, origin });
}

async function planList(plan: Plan, list: string, folder: string): Promise<void> {
  const openFile = (path: string): Promise<Source> => {
    plan.inputs.add(resolve(plan.checkout, path));
    return fileSource(resolve(plan.checkout, path));
  };
  plan.inputs.add(list);
  for (const entry of parsePatchList(await readInput(list), list)) {
    const origin = `${list}:${entry.line}`;
    const records: PatchRecord[] = [];
    for (const words of entry.records) records.push(await within(origin, () => compileRecord(words, { openFile })));
    addOutput(plan, `${folder}/${entry.path}`, buildPatch(records), origin);
  }
}

async function planCopies(plan: Plan, folder: string): Promise<void> {
  const root = join(plan.checkout, "src", folder);
  if (!existsSync(root)) return;
  const { files } = await readFolder(root);
  for (const { path, data } of files.sort((a, b) => (a.path < b.path ? -1 : 1))) {
    const origin = join(root, path);
    plan.inputs.add(origin);
    addOutput(plan, folder + path, /\.[ch]$/i.test(path) ? await cleanSource(origin) : data, origin);
  }
}

/** C source as PKSM wants it: UTF-8 with LF and no byte-order mark. */
async function cleanSource(path: string): Promise<Source> {
  const text = decodeText(await readInput(path), path);
  checkDecoded(text, path);
  return bytesSource(text);
}

async function planCheckout(checkout: string): Promise<Plan> {
  const sources = join(checkout, "src");
  const notCheckout = (): CtrkitError =>
    usageError(`${checkout}: there is no list such as src/scriptsUSUM.txt and no C script. Name the folder above src.`);
  let names: string[];
  try {
    if (statSync(checkout).isFile() || !existsSync(sources)) throw notCheckout();
    names = readdirSync(sources);
  } catch (error) {
    throw ioError(error, "read", checkout);
  }
  const lists = new Map(names.filter((name) => /^scripts.+\.txt$/i.test(name)).map((n) => [n.toLowerCase(), n]));
  const plan: Plan = { checkout, outputs: new Map(), inputs: new Set() };
  await planCopies(plan, "universal");
  for (const folder of GAMES.map((game) => game.toLowerCase())) {
    const list = lists.get(`scripts${folder}.txt`);
    if (list !== undefined) await planList(plan, join(sources, list), folder);
    lists.delete(`scripts${folder}.txt`);
    await planCopies(plan, folder);
  }
  for (const list of lists.values()) {
    report("warning", `${join(sources, list)} is left out: its game is not ${listChoices(GAMES)}.`);
  }
  if (plan.inputs.size === 0) throw notCheckout();
  return plan;
}

/**
 * Whether the file at `path` may be what an earlier build put there. A copy can hold anything but a save or a bank, so it
 * has to be stale as make sees it. One that is newer than its source was written or edited by somebody.
 */
async function isEarlierOutput(path: string, origin: string | undefined, wasBuilt: boolean): Promise<boolean> {
  const old = await fileSource(path);
  if (path.endsWith(".pksm")) return isPatch(old);
  if (old.size > MAX_INPUT_SIZE || (await hasMagic(old, BANK_MAGIC))) return false;
  const data = await readAll(old);
  if (origin === undefined)
    return new RegExp(`^(universal|${GAMES.join("|")})/`, "i").test(new TextDecoder().decode(data));
  return wasBuilt && statSync(path).mtimeMs <= statSync(origin).mtimeMs && !isSave(data);
}

function isSave(data: Uint8Array): boolean {
  try {
    return Boolean(openAnySave(data));
  } catch (error) {
    return error instanceof CtrkitError && error.code === "unsupported";
  }
}

/** Files that may be refused come first, so that a refusal leaves the output as it was. */
async function writeOutputs(
  { inputs }: Plan,
  files: Map<string, Output>,
  { wasBuilt, force }: { wasBuilt: boolean; force?: true },
): Promise<void> {
  // One look at each path, where `protect` would look at every input for every output.
  const protect = new Map([...inputs].map((input) => [fileIdentity(input), [input]]));
  const guarded: [Sink, Source][] = [];
  const others: [Sink, Source][] = [];
  for (const [path, { data, origin }] of files) {
    const isGuarded =
      !force && statSync(path, { throwIfNoEntry: false })?.isFile() && !(await isEarlierOutput(path, origin, wasBuilt));
    const overwrite = (): Promise<boolean> => Promise.resolve(!isGuarded);
    const sink = await fileSink(path, { protect: protect.get(fileIdentity(path)), overwrite });
    (isGuarded ? guarded : others).push([sink, data]);
  }
  for (const [sink, data] of [...guarded, ...others]) await writeSource(sink, data);
}

/** A folder that cannot be made shows before any file is written. */
function withFolders([first, ...rest]: readonly string[], work: () => Promise<void>): Promise<void> {
  return first === undefined ? work() : withFolder(first, () => withFolders(rest, work));
}

export const build = defineCommand({
  name: "build",
  summary: "Build every script of a PKSM-Scripts checkout, as genScripts.py does.",
  usage: "DIR -o OUT [--list FILE]",
  operands: [1, 1],
  flags: {
    output: { names: ["-o", "--output"], value: "OUT", help: "The folder to fill. Nothing in it is deleted." },
    list: { names: ["--list"], value: "FILE", help: "Also write the scripts' paths, as in script_list.txt." },
    force: FORCE_FLAG,
  },
  details:
    "Each line of DIR/src/scriptsGAME.txt holds the arguments of compile and gives a script in OUT/game. Payload files\n" +
    "are relative to DIR. The C scripts in DIR/src/universal and DIR/src/game are copied with LF line endings.",
  async run({ operands, flags: { output, list, force } }) {
    if (!output) throw usageError("The output folder is missing. Add -o OUT.");
    const plan = await planCheckout(operands[0]!);
    const paths = [...plan.outputs.keys()];
    const files = new Map([...plan.outputs].map(([path, file]) => [join(output, path), file]));
    if (list) files.set(list, { data: bytesSource(paths.join("\n")) });
    const gameFolders = GAMES.map((game) => join(output, game.toLowerCase()));
    const folders = new Set([output, ...gameFolders, ...[...files.keys()].map(dirname)]);
    const wasBuilt = gameFolders.every((folder) => existsSync(folder));
    await withFolders([...folders], () => writeOutputs(plan, files, { wasBuilt, force }));
    const patches = paths.filter((path) => path.endsWith(".pksm")).length;
    print(
      `Wrote ${counted(patches, "patch script")} and ${counted(paths.length - patches, "other file")} to ${output}.`,
    );
  },
});
