import { CtrkitError, nearestName } from "@ctrkit/core";
import type { MenuOptions, NumberOptions, TextOptions } from "./prompts.ts";

/** A prepared answer. `null` cancels. */
export type Answer = string | number | boolean | null;

/** The rules of one prompt, which are the same for typed and for prepared answers. */
export interface Question<T> {
  /** What an answer means, or nothing if it does not fit. */
  read(answer: Answer): { readonly value: T; readonly shown: string } | undefined;
  /** What to give, in place of `answer` if there was one. */
  advice(answer?: Answer): string;
}

const CANCELLED = { value: undefined, shown: "(cancel)" };
const MOST_LABELS_LISTED = 12;

export const choiceQuestion: Question<boolean> = {
  read(answer) {
    if (/^(1|y|yes|true)$/i.test(String(answer))) return { value: true, shown: "yes" };
    return /^(0|n|no|false)$/i.test(String(answer)) ? { value: false, shown: "no" } : undefined;
  },
  advice: () => "Use 1 for yes or 0 for no.",
};

export function menuQuestion(labels: readonly string[], { cancellable }: MenuOptions): Question<number | undefined> {
  if (labels.length === 0) throw new CtrkitError("script", "A menu has no entries, so nothing can be chosen.");
  return {
    read(answer) {
      if (answer === null && cancellable) return CANCELLED;
      const index = typeof answer === "string" ? indexOfLabel(labels, answer) : answer;
      if (typeof index !== "number" || labels[index] === undefined) return undefined;
      return { value: index, shown: labels[index] };
    },
    advice(answer) {
      const nearest = typeof answer === "string" ? nearestName(answer, labels) : undefined;
      if (nearest !== undefined) return `Did you mean ${quote(nearest)}?`;
      const listed = labels.slice(0, MOST_LABELS_LISTED).map(quote).join(", ");
      const more = labels.length > MOST_LABELS_LISTED ? ", ..." : ".";
      return `Use an index from 0 to ${labels.length - 1}, or a label: ${listed}${more}`;
    },
  };
}

function indexOfLabel(labels: readonly string[], wanted: string): number {
  const plain = (label: string): string => label.normalize().trim().replace(/\s+/g, " ").toLowerCase();
  const exact = labels.indexOf(wanted);
  return exact >= 0 ? exact : labels.findIndex((label) => plain(label) === plain(wanted));
}

export function textQuestion({ cancellable, maxLength = Infinity }: TextOptions): Question<string | undefined> {
  return {
    read(answer) {
      if (answer === null) return cancellable ? CANCELLED : undefined;
      const value = String(answer);
      return typeof answer === "boolean" || [...value].length > maxLength ? undefined : { value, shown: value };
    },
    advice: () => (maxLength === Infinity ? "Use text." : `Use text of at most ${maxLength} characters.`),
  };
}

export function numberQuestion({ least = 0, most = Number.MAX_SAFE_INTEGER }: NumberOptions): Question<number> {
  return {
    read(answer) {
      const value = /^(-?\d+|0x[\da-f]+)$/i.test(String(answer)) ? Number(answer) : NaN;
      return value >= least && value <= most ? { value, shown: String(value) } : undefined;
    },
    advice: () => `Use a whole number from ${least} to ${most}.`,
  };
}

/** Text in quotes, on one line. */
export function quote(text: string): string {
  return JSON.stringify(text);
}
