import { isMainThread } from "node:worker_threads";
import { runProgram } from "@ctrkit/cli";
import { serveNetwork } from "./network-worker.ts";
import { program } from "./program.ts";

if (isMainThread) void runProgram(program);
else serveNetwork();
