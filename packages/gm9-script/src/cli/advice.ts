import type { Particulars } from "@ctrkit/core";

const SIMULATE = "--simulate to let it succeed and do nothing.";

/** How each remedy is applied on the command line. */
const ADVICE = new Map<string | undefined, (fields: Readonly<Record<string, unknown>>) => string>([
  ["add-drive", ({ letter }) => `Add --drive ${String(letter)}=DIR.`],
  ["declare-command", () => "If a fork of GodMode9 has it, declare it with --extra-command."],
  ["dry-run", () => "To try the rest of the script, add --dry-run."],
  [
    "give-contents",
    ({ path }) =>
      typeof path === "string"
        ? `Give its contents with --image ${path}=DIR, or use ${SIMULATE}`
        : "Use --image to give a folder for it.",
  ],
  ["more-steps", () => "If it is not stuck, raise --max-steps."],
  ["simulate", () => `Use ${SIMULATE}`],
]);

export function withAdvice({ message, remedy, fields = {} }: Particulars & { message: string }): string {
  const advice = ADVICE.get(remedy)?.(fields);
  return advice === undefined ? message : `${message} ${advice}`;
}
