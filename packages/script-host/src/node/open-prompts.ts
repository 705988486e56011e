import { readFileSync, statSync } from "node:fs";
import { isatty } from "node:tty";
import { checkDecoded, CtrkitError, decodeText } from "@ctrkit/core";
import { ioError } from "@ctrkit/core/node";
import { answerPrompts, parseAnswers, type AnswerPrompts } from "../answers.ts";
import type { Answer } from "../questions.ts";
import { escaping, terminalPrompts, type TerminalOptions } from "./terminal.ts";

const MOST_ANSWER_BYTES = 16 * 2 ** 20;

/**
 * The prompts of a command. `answers` is a JSON array, or a file that holds one, which messages call `name`.
 * Each prompt is then shown with its answer. Without it the prompts are interactive on a terminal; elsewhere the first
 * one that needs an answer is an error.
 */
export function openPrompts(
  answers: string | undefined,
  options: TerminalOptions & { name?: string } = {},
): AnswerPrompts {
  if (answers === undefined && (options.readLine || isatty(0))) return { ...terminalPrompts(options), unused: [] };
  const { name = "the answers" } = options;
  const show = escaping(options.write);
  return answerPrompts(answers === undefined ? [] : readAnswers(answers, name), {
    name,
    onPrompt: (text, answer) => show(answer === undefined ? `${text}\n` : `${text}\n> ${answer}\n`),
  });
}

function readAnswers(value: string, name: string): Answer[] {
  if (/^\s*([[{"']|\d*$)/.test(value) && !isFile(value)) return parseAnswers(value, name);
  try {
    if (statSync(value).size > MOST_ANSWER_BYTES) {
      throw new CtrkitError("limit", `${value}: this is too large for a list of answers. Is it the right file?`);
    }
    const text = decodeText(readFileSync(value), value);
    checkDecoded(text, value);
    return parseAnswers(text, value);
  } catch (error) {
    throw ioError(error, "read", value);
  }
}

function isFile(path: string): boolean {
  try {
    return statSync(path).isFile();
  } catch {
    // JSON is often no valid path at all.
    return false;
  }
}
