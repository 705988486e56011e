import { onExit as onSignalOrExit } from "signal-exit";

const ENDING_SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;
/** 128 and the number of Ctrl-Break, as a shell reports a signal. */
const ENDED_BY_BREAK = 149;

const pending = new Set<{ readonly cleanUp: () => void }>();
let stopWatching: (() => void) | undefined;
let leaving: NodeJS.Immediate | undefined;

/** Runs `cleanUp` if the process ends before the returned function is called. The latest one runs first. */
export function onExit(cleanUp: () => void): () => void {
  const entry = { cleanUp };
  pending.add(entry);
  clearImmediate(leaving);
  stopWatching ??= watch();
  return () => {
    if (!pending.delete(entry) || pending.size > 0) return;
    // Node drops a caught signal whose listener goes before the event loop's next poll. Two turns hold a whole one.
    leaving = setImmediate(() => {
      leaving = setImmediate(() => {
        stopWatching?.();
        stopWatching = undefined;
      });
    });
  };
}

/**
 * Runs synchronous work that writes files, such as a user's script, so that a signal ends the process at once. Otherwise
 * the listeners that clean up would keep the signal waiting until the work is over.
 */
export function runInterruptibly<T>(work: () => T): T {
  const release = onExit(() => undefined);
  const listeners = ENDING_SIGNALS.map((signal) => [signal, process.rawListeners(signal) as (() => void)[]] as const);
  for (const signal of ENDING_SIGNALS) process.removeAllListeners(signal);
  try {
    return process.getBuiltinModule("node:vm").runInNewContext("work()", { work }, { breakOnSigint: true }) as T;
  } catch (error) {
    if ((error as NodeJS.ErrnoException | undefined)?.code === "ERR_SCRIPT_EXECUTION_INTERRUPTED") {
      cleanUpAll();
      process.kill(process.pid, "SIGINT");
    }
    throw error;
  } finally {
    for (const [signal, own] of listeners) for (const listener of own) process.on(signal, listener);
    release();
  }
}

function watch(): () => void {
  const earlier = new Set(ENDING_SIGNALS.flatMap((signal) => process.listeners(signal)));
  const unhook = onSignalOrExit(cleanUpAll);
  for (const signal of ENDING_SIGNALS) {
    const hook = process.listeners(signal).find((listener) => !earlier.has(listener));
    if (hook) deferToProgram(signal, hook);
  }
  process.on("SIGBREAK", endByBreak).on("SIGXFSZ", goOn);
  return () => {
    unhook();
    process.off("SIGBREAK", endByBreak).off("SIGXFSZ", goOn);
  };
}

/**
 * signal-exit's hook leaves the decision to a program's own handler, but misses two kinds. It goes first, so that it sees a
 * `once` handler. And it steps aside for a handler that acts only when alone, until that one leaves or has had its turn.
 */
function deferToProgram(signal: NodeJS.Signals, hook: NodeJS.SignalsListener): void {
  const comeBack = (): void => {
    process.off("removeListener", comeBack);
    if (!process.listeners(signal).includes(hook)) process.prependListener(signal, wrapper);
  };
  const stepAside = (): void => {
    hook(signal);
    if (process.listenerCount(signal) !== 2) return;
    process.off(signal, hook).on("removeListener", comeBack);
    process.nextTick(comeBack);
  };
  // As with `once`, Node takes a wrapper for the listener that it names, so signal-exit can still remove it.
  const wrapper = Object.assign(stepAside, { listener: hook });
  process.off(signal, hook).prependListener(signal, wrapper);
}

function endByBreak(): void {
  if (process.listenerCount("SIGBREAK") === 1) process.exit(ENDED_BY_BREAK);
}

function goOn(): void {
  // A write past the limit on file sizes fails with a message. signal-exit alone would end the process.
}

function cleanUpAll(): void {
  for (const { cleanUp } of [...pending].reverse()) {
    try {
      cleanUp();
    } catch {
      // The process is ending, and the others still deserve their turn.
    }
  }
  pending.clear();
}
