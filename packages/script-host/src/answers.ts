import { CtrkitError } from "@ctrkit/core";
import type { Prompts } from "./prompts.ts";
import {
  choiceQuestion,
  menuQuestion,
  numberQuestion,
  quote,
  textQuestion,
  type Answer,
  type Question,
} from "./questions.ts";

export interface AnswerPrompts extends Prompts {
  readonly unused: readonly Answer[];
}

export interface AnswerPromptsOptions {
  /** What messages call the list. */
  name?: string;
  /** Gets each message, and each prompt with its answer. The text is the script's own: escape it before showing it. */
  onPrompt?: (text: string, answer?: string) => void;
}

const EXAMPLE = `Write a JSON array, such as [1, "Some label", 0].`;

const SLIPS = [
  [/^\s*$/, "it is empty"],
  [/['\u2018-\u201f]/, "text needs plain double quotes"],
  [/\/[/*]|#/, "it cannot have comments"],
  [/,\s*\]/, "remove the comma after the last answer"],
] as const;

/** Reads a JSON array of answers. `name` starts the message if it is not one. */
export function parseAnswers(text: string, name = "answers"): Answer[] {
  let parsed: unknown;
  try {
    parsed = JSON.parse(text);
  } catch (cause) {
    const outsideText = text.replace(/"(?:[^"\\\n]|\\.)*"/g, '""');
    const slip = SLIPS.find(([pattern]) => pattern.test(outsideText))?.[1];
    // The engine's message quotes the text, line ends and all.
    const reason = slip ?? (cause as Error).message.replace(/\s+/g, " ");
    throw new CtrkitError("malformed", `${name}: this is not JSON (${reason}). ${EXAMPLE}`, { cause });
  }
  if (!Array.isArray(parsed)) throw new CtrkitError("malformed", `${name}: this is not an array. ${EXAMPLE}`);
  const nested = parsed.findIndex((answer) => typeof answer === "object" && answer !== null);
  if (nested >= 0) {
    throw new CtrkitError("malformed", `${name}: answer ${nested + 1} is an array or an object. Use a number or text.`);
  }
  return parsed as Answer[];
}

/**
 * Prompts that use `answers` in order: 1 or 0 for a choice, an index from 0 or a label for a menu, and `null` to cancel
 * where that is possible. Messages take none. A missing or unfitting answer is an `invalid-input` error that quotes the
 * prompt.
 */
export function answerPrompts(
  answers: readonly Answer[],
  { name = "the list", onPrompt }: AnswerPromptsOptions = {},
): AnswerPrompts {
  let used = 0;
  const ask = <T>(prompt: string, question: Question<T>): T => {
    const answer = answers[used];
    if (answer === undefined) {
      const message = `There is no answer left for ${quote(prompt)}. Add answer ${used + 1} to ${name}. ${question.advice()}`;
      throw new CtrkitError("invalid-input", message, { remedy: "add-answer", fields: { prompt, index: used } });
    }
    const reading = question.read(answer);
    used++;
    if (!reading) {
      const message = `Answer ${used}, ${JSON.stringify(answer)}, does not fit ${quote(prompt)}. ${question.advice(answer)}`;
      throw new CtrkitError("invalid-input", message, {
        remedy: "change-answer",
        fields: { prompt, index: used - 1, answer },
      });
    }
    onPrompt?.(prompt, reading.shown);
    return reading.value;
  };

  return {
    get unused() {
      return answers.slice(used);
    },
    message: (text) => onPrompt?.(text),
    choice: (prompt) => ask(prompt, choiceQuestion),
    menu: (prompt, labels, options = {}) => ask(prompt, menuQuestion(labels, options)),
    text: (prompt, options = {}) => ask(prompt, textQuestion(options)),
    number: (prompt, options = {}) => ask(prompt, numberQuestion(options)),
  };
}
