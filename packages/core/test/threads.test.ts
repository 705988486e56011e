import { availableParallelism } from "node:os";
import { Worker as NodeWorker } from "node:worker_threads";
import { beforeEach, describe, expect, test, vi } from "vitest";
import { noise } from "../../../test/support.ts";
import { start } from "./add.worker.ts";
import program from "./add.worker.ts?program";

let utils;
beforeEach(async () => {
  vi.resetModules();
  vi.stubGlobal("isCallingThread", true);
  utils = await import("../src/utils.ts");
  return () => vi.resetModules();
});

/** Runs rounds of jobs and checks each, until another thread has done one. It gives whether that happened. */
async function runRounds(most, { setup = {}, threads = 2, allocate = (size) => new Uint8Array(size) } = {}) {
  const add = utils.threadTask(() => ({ start, program, setup }));
  const job = async (_, index) => {
    const [input, output] = [allocate(100 + index), allocate(100 + index)];
    input.set(noise(input.length, index));
    const isElsewhere = await add(input, output, index, threads);
    expect([...output]).toEqual([...input.map((byte) => byte + index)]);
    return isElsewhere;
  };
  for (let round = 0; round < most; round++)
    if ((await Promise.all(Array.from({ length: 10 }, job))).includes(true)) return true;
  return false;
}

/** A browser's `Worker` for a data URL, on a thread of Node's. */
function actAsBrowser(userAgent) {
  const prelude = `const self = require("node:worker_threads").parentPort;`;
  const started = [];
  class Worker {
    constructor(url) {
      this.thread = new NodeWorker(prelude + decodeURIComponent(url.slice(url.indexOf(",") + 1)), {
        eval: true,
        execArgv: [],
      });
      this.thread.on("message", (data) => this.onmessage?.({ data })).unref();
      started.push(this);
    }
    postMessage = (data, lent) => this.thread.postMessage(data, lent);
    terminate = () => this.thread.terminate();
  }
  vi.stubGlobal("Worker", Worker);
  vi.stubGlobal("navigator", { userAgent, hardwareConcurrency: 2 });
  vi.stubGlobal("process", Object.create(process, { getBuiltinModule: { value: undefined } }));
  return started;
}

describe.skipIf(availableParallelism() < 2)("in Node", () => {
  test("another thread takes jobs, in shared memory or not", async () => {
    expect(await runRounds(1000)).toBe(true);
    expect(await runRounds(1000, { allocate: utils.sharedBytes })).toBe(true);
    expect(await runRounds(2, { threads: 1 })).toBe(false);
  });

  test.each(["start", "job"])("the calling thread does what another fails at: %s", async (failsElsewhere) => {
    await runRounds(1000);
    expect(await runRounds(5, { setup: { failsElsewhere } })).toBe(false);
  });

  test("a job's own error reaches its caller", async () => {
    const add = utils.threadTask(() => ({ start, program, setup: {} }));
    while (!(await add(new Uint8Array(1), new Uint8Array(1), 1, 2)));
    await expect(add(new Uint8Array(1), new Uint8Array(1), -1, 2)).rejects.toBeInstanceOf(RangeError);
  });
});

describe("in a browser", () => {
  test("a Web Worker takes jobs", async () => {
    const started = actAsBrowser("Mozilla/5.0 AppleWebKit/537.36 (KHTML, like Gecko) Chrome/156.0.0.0");
    expect([await runRounds(1000), started.length]).toEqual([true, 1]);
  });

  test("a worker in Firefox starts none of its own, unless the page does that for it", async () => {
    const started = actAsBrowser("Mozilla/5.0 (X11; rv:153.0) Gecko/20100101 Firefox/153.0");
    expect([await runRounds(3), started.length]).toEqual([false, 0]);
    vi.resetModules();
    utils = await import("../src/utils.ts");
    const { borrowWorkers, lendWorkers } = await import("../src/index.ts");
    const { port1: page, port2: worker } = new MessageChannel();
    lendWorkers(page);
    borrowWorkers(worker);
    const heard = [];
    for (const side of [page, worker]) side.addEventListener("message", ({ data }) => heard.push(data));
    worker.postMessage("its own");
    expect([await runRounds(1000), heard]).toEqual([true, ["its own"]]);
    page.close();
  });

  test("all works where workers are forbidden", async () => {
    actAsBrowser("");
    vi.stubGlobal("Worker", function () {
      throw new Error("forbidden");
    });
    expect(await runRounds(3)).toBe(false);
  });
});
