import { blobSource, borrowWorkers, type Progress } from "@ctrkit/core";
import { readKeys } from "@ctrkit/crypto";
import { connect, type Caller } from "../connect.ts";
import type { PageSide, WorkerSide } from "../protocol.ts";
import { collectWarnings } from "./context.ts";
import { withoutNumber } from "./inputs.ts";
import { jobs } from "./jobs.ts";

const PROGRESS_INTERVAL_MS = 200;
/** Completes the library's "Put boot9.bin from your console in ...". */
const KEY_PLACES = ["the Keys section of this page"];

const running = new Map<number, AbortController>();

const page = self as unknown as Worker;
borrowWorkers(page);
const callPage: Caller<PageSide> = connect<PageSide>(page, {
  async run(id, job, request, { keyFiles, development, consoleFiles }) {
    const controller = new AbortController();
    running.set(id, controller);
    let reported = -Infinity;
    const onProgress = (progress: Progress): void => {
      if (progress.done < progress.total && performance.now() - reported < PROGRESS_INTERVAL_MS) return;
      reported = performance.now();
      void callPage("progress", id, progress);
    };
    try {
      await canRead;
      const files = keyFiles.map((file) => ({ path: withoutNumber(file.name), data: blobSource(file) }));
      const keys = await readKeys(files, { development, places: KEY_PLACES, anyName: true });
      const { warnings, onWarning } = collectWarnings();
      const options = { keys, signal: controller.signal, onProgress, onWarning };
      return await jobs[job](request as never, { options, warnings, consoleFiles, callPage });
    } finally {
      running.delete(id);
    }
  },
  cancel: (id) => running.get(id)?.abort(),
} satisfies WorkerSide);

/** In WebKit, the worker of a page from disk may read no Blob. The page may, so it reads for the worker. */
const canRead = new Blob(["?"]).arrayBuffer().catch(() => {
  Blob.prototype.arrayBuffer = function () {
    return callPage("read", this);
  };
  // Newer releases have the reader with which `blobSource` would stream.
  Reflect.deleteProperty(self, "ReadableStreamBYOBReader");
});
