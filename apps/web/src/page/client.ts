import { lendWorkers, type Progress, type TaskOptions } from "@ctrkit/core";
import { connect } from "../connect.ts";
import type { Jobs, PageSide, RequestOf, ResultOf, Setup, WorkerSide } from "../protocol.ts";
import JobWorker from "../worker/main.ts?worker&inline";
import { outputs } from "./outputs.ts";

const followers = new Map<number, ((progress: Progress) => void) | undefined>();
let lastId = 0;

const worker = new JobWorker();
lendWorkers(worker);
const callWorker = connect<WorkerSide>(worker, {
  ...outputs,
  progress: (id, progress) => followers.get(id)?.(progress),
  read: (blob) => blob.arrayBuffer(),
} satisfies PageSide);

const breakdown = new Promise<never>((_, reject) => {
  worker.addEventListener("error", () => reject(new Error("Its worker stopped")));
});

/** Runs a job in the worker. A cancelled job throws the signal's reason, once it has removed what it wrote. */
export async function runJob<Job extends keyof Jobs>(
  job: Job,
  request: RequestOf<Job>,
  setup: Setup,
  { signal, onProgress }: TaskOptions = {},
): Promise<ResultOf<Job>> {
  signal?.throwIfAborted();
  const id = ++lastId;
  const cancel = (): void => void callWorker("cancel", id);
  followers.set(id, onProgress);
  signal?.addEventListener("abort", cancel);
  try {
    return (await Promise.race([callWorker("run", id, job, request, setup), breakdown])) as ResultOf<Job>;
  } catch (error) {
    throw signal?.aborted ? signal.reason : error;
  } finally {
    followers.delete(id);
    signal?.removeEventListener("abort", cancel);
  }
}
