import type { Warning } from "@ctrkit/core";

/** Settings pass several checks on their way, and each would repeat the others' warnings. */
export function withoutRepeats(take?: (warning: Warning) => void): (warning: Warning) => void {
  const said = new Set<string>();
  return (warning) => {
    // The NCCH and the CIA each lack their key, which is one piece of news.
    const key = warning.code === "not-encrypted" ? warning.code : warning.message;
    if (!said.has(key)) take?.(warning);
    said.add(key);
  };
}
