// What a job on several titles makes of each, and how far it has come.

import type { Progress } from "@ctrkit/core";
import { signal } from "@preact/signals";
import type { BatchJob, Note, Output, Summary, Verification } from "../protocol.ts";
import { consoleFiles } from "./console-files.ts";
import type { Given } from "./given.ts";
import { keyOf, type Task } from "./hooks.ts";
import { freeName, outputName, stemOf, verbFor } from "./names.ts";
import { folder, prepareOutputs } from "./outputs.ts";
import { ask, setup } from "./state.ts";

const LARGEST_ZIP_OPENED_EARLY = 16 * 2 ** 20;

interface Outcome {
  readonly progress?: Progress;
  readonly output?: Output;
  readonly verification?: Verification;
  readonly error?: Note;
  /** Of a title that opens late: why it is skipped. */
  readonly skip?: string;
  /** Stands for the keys that it came about with. */
  readonly setupKey?: string;
}

/** By title and job. They outlast the view, so that nothing is done twice after a look at one title or a change of keys. */
const outcomes = signal<ReadonlyMap<string, Outcome>>(new Map());

function record(key: string, outcome: Outcome | undefined): void {
  const changed = new Map(outcomes.value);
  if (outcome) changed.set(key, outcome);
  else changed.delete(key);
  outcomes.value = changed;
}

export interface Row {
  readonly title: Given;
  readonly summary: Summary;
  readonly key: string;
  readonly outcome: Outcome | undefined;
  /** `blocked` cannot be tried as things are. `open` has not been tried, or has failed. */
  readonly state: "done" | "skipped" | "blocked" | "open";
  /** Why it is skipped, or else what its output is called. */
  readonly text: string;
  readonly withSave?: boolean;
}

function isGood({ output, verification }: Outcome = {}): boolean {
  const isListed = (verification?.listing?.kind ?? "note") === "note";
  return output !== undefined || (verification?.verdict === "intact" && isListed);
}

function lackedKeys({ error, verification }: Outcome = {}): boolean {
  return error?.code === "missing-key" || verification?.verdict === "locked";
}

/** Opening a large zipped title takes a pass over all of it, so that waits for its turn. */
export function opensLate({ isZipped, size }: Given): boolean {
  return isZipped === true && size > LARGEST_ZIP_OPENED_EARLY;
}

function planFor(
  title: Given,
  summary: Summary,
  job: BatchJob,
  taken?: ReadonlySet<string>,
): Pick<Row, "state" | "text" | "withSave"> {
  const plan = summary.plans?.[job];
  if (typeof plan === "string") return { state: "skipped", text: plan };
  if (!summary.own && !summary.obstacle) return { state: "skipped", text: "It is no whole title." };
  if (!plan || summary.obstacle) return { state: "blocked", text: "" };
  const text = freeName(outputName(title, plan.extension, `${verbFor(summary, plan).toLowerCase()}ed`), taken);
  return { state: "open", text, withSave: summary.holdsSave && plan.to !== summary.own?.to };
}

/** `summaries` are those of the titles that do not open late. */
export function rowsOf(
  titles: readonly Given[],
  summaries: readonly Summary[],
  job: BatchJob,
  dats: readonly Given[],
): Row[] {
  const taken = new Set(folder.value?.taken);
  const setupKey = keyOf(setup.value);
  let next = 0;
  return titles.map((title) => {
    const summary = opensLate(title) ? { label: "Zipped", offers: [] } : summaries[next++]!;
    const key = keyOf([title, job, job === "verify" ? dats : consoleFiles.value.chain]);
    const outcome = outcomes.value.get(key);
    const isStale = lackedKeys(outcome) && outcome?.setupKey !== setupKey;
    const row = { title, summary, key, outcome: isStale ? undefined : outcome, text: "" };
    if (isGood(row.outcome)) return { ...row, state: "done" };
    if (row.outcome?.skip) return { ...row, state: "skipped", text: row.outcome.skip };
    if (job === "verify") return { ...row, state: "open" };
    if (opensLate(title))
      return {
        ...row,
        state: "open",
        text: stemOf(title) + (job === "cia" || job === "cci" ? `.${job}` : ", in its own format"),
      };
    const plan = planFor(title, summary, job, taken);
    taken.add(plan.text.toLowerCase());
    return { ...row, ...plan };
  });
}

async function convertRow({ title, text }: Row, job: BatchJob, inFolder: boolean, task: Task): Promise<Outcome> {
  let name = text;
  if (opensLate(title)) {
    const [summary] = await ask("summarize", { titles: [title], withPlans: true }, task);
    const plan = planFor(title, summary!, job);
    if (plan.state !== "open") return plan.state === "skipped" ? { skip: plan.text } : { error: summary!.obstacle };
    name = plan.text;
  }
  return { output: await ask("convert", { title, destination: { name, inFolder } }, task) };
}

export function sizesOf(rows: readonly Row[]): number[] {
  return rows.map(({ title, summary }) => summary.info?.size ?? title.size);
}

/** One after another. A title that fails does not stop the others. */
export async function runAll(rows: readonly Row[], job: BatchJob, dats: readonly Given[], task: Task): Promise<void> {
  const inFolder = job !== "verify" && (await prepareOutputs(sizesOf(rows)));
  const total = rows.reduce((sum, { title }) => sum + title.size, 0);
  let done = 0;
  for (const [index, row] of rows.entries()) {
    const { title, key } = row;
    const onProgress = (progress: Progress): void => {
      record(key, { progress });
      const part = Math.floor((title.size * progress.done) / (progress.total + 1));
      task.onProgress({ stage: `Title ${index + 1} of ${rows.length}`, done: done + part, total });
    };
    const own = { signal: task.signal, onProgress };
    onProgress({ stage: "Opening", done: 0, total: 0 });
    const setupKey = keyOf(setup.value);
    try {
      if (job === "verify") record(key, { setupKey, verification: await ask("verify", { title, dats }, own) });
      else record(key, { setupKey, ...(await convertRow(row, job, inFolder, own)) });
    } catch (error) {
      record(key, task.signal.aborted ? undefined : { setupKey, error: error as Error });
    }
    if (task.signal.aborted) return;
    done += title.size;
  }
}
