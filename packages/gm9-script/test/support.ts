import { createHash } from "node:crypto";
import { answerPrompts, memoryDrive, type Answer, type Drive } from "@ctrkit/script-host";
import { parseScript, runScript, type RunOptions } from "../src/index.ts";

type Options = RunOptions & { files?: Record<string, string | Uint8Array>; answers?: Answer[] };

/** Runs a script with drive 0 in memory. `shown` has the messages and warnings, and `asked` the prompts. */
export async function run(script: string | Uint8Array, { files, answers = [], ...options }: Options = {}) {
  const sd = memoryDrive(files);
  const shown: string[] = [];
  const asked: string[] = [];
  const codes: string[] = [];
  const result = await runScript(parseScript(script, { file: "t" }), {
    prompts: answerPrompts(answers, { onPrompt: (text, answer) => (answer === undefined ? shown : asked).push(text) }),
    onWarning({ file, line, code, message }) {
      shown.push(`${file}:${line}: ${message}`);
      codes.push(code);
    },
    ...options,
    drives: { 0: sd, ...options.drives },
  });
  return { ...result, sd, shown, asked, codes, vars: Object.fromEntries(result.variables) };
}

export function contents(drive: Drive, path: string) {
  const data = Buffer.alloc(drive.stat(path)!.size);
  drive.read(path, data, 0);
  return data;
}

/** A FIRM with one section, which holds the ARM9's entry point. */
export function firm(address = 0x08006000) {
  const image = Buffer.alloc(0x400).fill("code", 0x200);
  image.write("FIRM");
  image.writeUInt32LE(address, 0xc);
  [0x200, address, 0x200].forEach((word, i) => image.writeUInt32LE(word, 0x40 + 4 * i));
  createHash("sha256").update(image.subarray(0x200)).digest().copy(image, 0x50);
  return image;
}

/** Every file as text, by path. An empty folder is `null`. */
export function tree(drive: Drive, folder = ""): Record<string, string | null> {
  const entries = drive.list(folder);
  if (entries.length === 0 && folder !== "") return { [folder.slice(0, -1)]: null };
  const parts = entries.map(({ name, kind }) =>
    kind === "file"
      ? { [folder + name]: contents(drive, folder + name).toString("latin1") }
      : tree(drive, `${folder}${name}/`),
  );
  return Object.assign({}, ...parts);
}

/** GodMode9's own names for its messages. */
const MESSAGE_NAMES: [RegExp, string][] = [
  [/block has no end/, "UNCLOSED_CONDITIONAL"],
  [/for has no next/, "FOR_WITHOUT_NEXT"],
  [/^This if cannot be decided/, "SYNTAX_ERROR_AFTER_IF"],
  [/^This elif cannot be decided/, "SYNTAX_ERROR_AFTER_ELIF"],
  [/^There is no command|^A byte-order mark/, "UNKNOWN_CMD"],
  [/^There is no label/, "LABEL_NOT_FOUND"],
  [/differs from/, "NO_ARG_MATCH"],
  [/is not a flag/, "ILLEGAL_FLAG"],
  [/has no flag/, "UNRECOGNIZED_FLAGS"],
  [/takes \w+ arguments?, not/, "BAD_NUMBER_OF_ARGS"],
  [/^This for is inside/, "FOR_INSIDE_FOR"],
  [/^This next has no for/, "NEXT_WITHOUT_FOR"],
  [/^This end has no if/, "END_WITHOUT_IF"],
  [/^The value of/, "SET_FAIL"],
  [/^An argument is too long/, "ARGUMENT_EXPAND_FAILED"],
  [/^A quote is left open/, "UNRESOLVED_QUOTES"],
];

/** What a console would show, in the form in which runs of GodMode9's parser were recorded. Drive 0 holds f0 and f1. */
export async function observe(script: string, options: Options = {}) {
  const named = (message: string) => MESSAGE_NAMES.find(([pattern]) => pattern.test(message))?.[1] ?? "FAILED";
  const { shown, ok, silent, line, message } = await run(script, { files: { f0: "", f1: "" }, ...options });
  const screens = shown.map((text) => text.replace(/^t:(\d+): (.*)/s, (_, at, why) => `line ${at}: ${named(why)}`));
  const open = /^The script ended inside this (if|for)/.exec(message)?.[1];
  if (open) screens.push(`\nEND_OF_SCRIPT_UNRESOLVED_${open.toUpperCase()}`);
  else if (!ok && !silent) screens.push(`line ${line}: ${named(message)}`);
  return [...screens.map((text) => `[${text}]`), "=>", ok ? "ok" : "FAIL"].join(" ");
}
