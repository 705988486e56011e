// How a view gets from the state to what the worker makes of it.

import type { Progress, TaskOptions } from "@ctrkit/core";
import { useEffect, useRef, useState } from "preact/hooks";
import type { Jobs, RequestOf, ResultOf } from "../protocol.ts";
import { ask, isBusy, setup } from "./state.ts";

const identities = new WeakMap<object, number>();
let lastIdentity = 0;

/** Equal for equal inputs. Files, folders and bytes count by their identity. */
export function keyOf(inputs: unknown): string {
  return JSON.stringify(inputs, (name, value: object) => {
    if (!(value instanceof File || value instanceof Uint8Array || (name === "from" && typeof value === "object")))
      return value;
    if (!identities.has(value)) identities.set(value, ++lastIdentity);
    return identities.get(value);
  });
}

export interface Answer<Value> {
  /** While a new answer is pending, the last one stays. */
  readonly value?: Value;
  readonly error?: Error;
  readonly isPending: boolean;
  readonly progress?: Progress;
}

/** The worker's answer to a question, asked again whenever that or the keys change. Without a request it waits. */
export function useAnswer<Job extends keyof Jobs>(job: Job, request?: RequestOf<Job>): Answer<ResultOf<Job>> {
  const key = keyOf([request, setup.value]);
  const [state, setState] = useState<Omit<Answer<ResultOf<Job>>, "isPending"> & { key?: string }>({});
  const earlier = useRef(Promise.resolve());
  useEffect(() => {
    if (!request) return undefined;
    const controller = new AbortController();
    const { signal } = controller;
    const update = (change: (old: typeof state) => typeof state): void => void (signal.aborted || setState(change));
    const onProgress = (progress: Progress): void => update((old) => ({ ...old, progress }));
    // One at a time, so that fast typing does not start a job for each letter.
    earlier.current = earlier.current.then(() =>
      ask(job, request, { signal, onProgress }).then(
        (value) => update(() => ({ key, value })),
        (error: Error) => update(() => ({ key, error })),
      ),
    );
    return () => controller.abort();
  }, [key]);
  return { ...state, isPending: state.key !== key };
}

export type Task = Required<Pick<TaskOptions, "signal" | "onProgress">>;

export interface Run<Result> {
  readonly label: string;
  readonly running?: { readonly controller: AbortController; readonly progress?: Progress };
  readonly result?: Result;
  readonly error?: Error;
}

export interface Job<Result> {
  /** The job that is running, or the last one while its inputs stay as they were. */
  readonly run?: Run<Result>;
  /** It has succeeded with these very inputs. */
  readonly isDone: boolean;
  /** Does nothing while a job runs, here or elsewhere. */
  start(label: string, work: (task: Task) => Promise<Result>): void;
}

/** A job that the person starts. */
export function useJob<Result>(inputs: unknown): Job<Result> {
  const key = keyOf([inputs, setup.value]);
  const [run, setRun] = useState<Run<Result> & { startedWith?: string; endedWith?: string }>();
  const latest = useRef(key);
  latest.current = key;

  function start(label: string, work: (task: Task) => Promise<Result>): void {
    if (isBusy.value) return;
    isBusy.value = true;
    const controller = new AbortController();
    const onProgress = (progress?: Progress): void => setRun({ label, running: { controller, progress } });
    const end = (outcome: Pick<Run<Result>, "result" | "error">): void => {
      setRun({ label, ...outcome, startedWith: key, endedWith: latest.current });
      isBusy.value = false;
    };
    onProgress();
    work({ signal: controller.signal, onProgress }).then(
      (result) => end({ result }),
      (error: Error) => end({ error }),
    );
  }
  const shown = run?.running || run?.endedWith === key ? run : undefined;
  return { run: shown, isDone: shown?.startedWith === key && !shown.error, start };
}
