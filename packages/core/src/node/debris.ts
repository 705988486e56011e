import { rmSync } from "node:fs";
import { join } from "node:path";

const SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;
const unfinished = new Set<string>();

/** A new name in `folder` for a file that is not meant to stay. */
export function temporaryPath(folder: string): string {
  return join(folder, `.ctrkit-${process.pid}-${Math.random().toString(36).slice(2)}.tmp`);
}

/** Removes the file or folder at `path` if the process ends before the returned function is called. */
export function removeOnExit(path: string): () => void {
  if (unfinished.size === 0) listen("on");
  unfinished.add(path);
  return () => {
    if (unfinished.delete(path) && unfinished.size === 0) listen("off");
  };
}

function listen(method: "on" | "off"): void {
  process[method]("exit", removeAll);
  for (const signal of SIGNALS) process[method](signal, onSignal);
}

function removeAll(): void {
  for (const path of unfinished) {
    try {
      rmSync(path, { force: true, recursive: true });
    } catch {
      // The process is ending, and the other paths still deserve their turn.
    }
  }
}

function onSignal(signal: NodeJS.Signals): void {
  // A program with a handler of its own decides whether to end, and the exit event cleans up if it does.
  if (process.listenerCount(signal) > 1) return;
  removeAll();
  listen("off");
  process.kill(process.pid, signal);
}
