import { CtrkitError } from "@ctrkit/core";
import { runInterruptibly } from "@ctrkit/core/node";
import { readStandardInput } from "./standard-input.ts";
import type { Prompts } from "../prompts.ts";
import {
  choiceQuestion,
  menuQuestion,
  numberQuestion,
  quote,
  textQuestion,
  type Answer,
  type Question,
} from "../questions.ts";

export interface TerminalOptions {
  /** Shows text, in which control characters are spelled out already. The default writes to standard error. */
  write?: (text: string) => void;
  /** Waits for a line, and returns nothing at the end of the input. The default reads standard input. */
  readLine?: () => string | undefined;
}

const STEERING = /(?![\n\t])[\p{Cc}\u202a-\u202e\u2066-\u2069]/gu;

/** `write`, for text that must not steer the terminal. */
export function escaping(
  write: TerminalOptions["write"] = (text) => process.stderr.write(text),
): (text: string) => void {
  return (text) => write(text.replace(STEERING, (character) => `\\u{${character.charCodeAt(0).toString(16)}}`));
}

/** Prompts that ask on the terminal until the answer fits. Ctrl-D cancels what can be cancelled, and else throws. */
export function terminalPrompts({
  write,
  readLine = () => runInterruptibly(readInputLine),
}: TerminalOptions = {}): Prompts {
  const show = escaping(write);
  const ask = <T>(prompt: string, hint: string, question: Question<T>, meaning: (line: string) => Answer): T => {
    for (;;) {
      show(`${hint}> `);
      const line = readLine();
      if (line === undefined) show("\n");
      const answer = line === undefined ? null : meaning(line);
      const reading = question.read(answer);
      if (reading) return reading.value;
      if (line === undefined) throw new CtrkitError("invalid-input", `The input ended at ${quote(prompt)}.`);
      show(`${question.advice(answer)}\n`);
    }
  };
  const trimmed = (line: string): string => line.trim();

  return {
    message: (text) => show(`${text}\n`),
    choice(prompt) {
      show(`${prompt}\n`);
      return ask(prompt, "y or n", choiceQuestion, trimmed);
    },
    menu(prompt, labels, options = {}) {
      const question = menuQuestion(labels, options);
      const width = String(labels.length - 1).length + 2;
      const rows = labels.map((label, i) => `${String(i).padStart(width)}  ${label.replaceAll("\n", " ")}\n`);
      show(`${prompt}\n${rows.join("")}`);
      const hint = `0-${labels.length - 1}${options.cancellable ? ", or Enter to cancel" : ""}`;
      return ask(prompt, hint, question, (line) => (/^\s*\d+\s*$/.test(line) ? Number(line) : line.trim() || null));
    },
    text(prompt, options = {}) {
      show(`${prompt}\n`);
      const { initial = "", cancellable } = options;
      const hints = ["text", initial && `Enter for ${quote(initial)}`, cancellable && "Ctrl-D to cancel"];
      return ask(prompt, hints.filter(Boolean).join(", "), textQuestion(options), (line) => line || initial);
    },
    number(prompt, options = {}) {
      show(`${prompt}\n`);
      const hint = options.most === undefined ? "number" : `${options.least ?? 0}-${options.most}`;
      return ask(prompt, hint, numberQuestion(options), trimmed);
    },
  };
}

/** Byte by byte, so that what follows the line is left for whoever reads next. */
function readInputLine(): string | undefined {
  const line: number[] = [];
  for (let byte = readStandardInput(1)[0]; byte !== 0x0a; byte = readStandardInput(1)[0]) {
    if (byte === undefined && line.length === 0) return undefined;
    if (byte === undefined) break;
    line.push(byte);
  }
  try {
    return new TextDecoder("utf-8", { fatal: true }).decode(Uint8Array.from(line)).replace(/\r$/, "");
  } catch (cause) {
    const message = "The answer is not UTF-8. Set the terminal to UTF-8: on Windows, with chcp 65001.";
    throw new CtrkitError("invalid-input", message, { cause });
  }
}
