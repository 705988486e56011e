import { counted, hex, type Code, type Diagnostic } from "@ctrkit/core";
import { invalid, type Call, type Command, type NamedCall } from "./command.ts";
import { logEvents, type LogEvent } from "./log-events.ts";
import { LEGACY_STATES, nameCall, splitHeader, type CommandTable } from "./table.ts";

export interface LoggedCall<C extends Command = Command> {
  /** The line on which it starts, counted from 1. */
  readonly line: number;
  readonly call: NamedCall<C>;
  /** The ARM11's answer, if the log has one. */
  readonly reply?: number;
}

export interface ParsedLog<C extends Command = Command> {
  readonly calls: readonly LoggedCall<C>[];
  /** Errors for words that belong to no call, and warnings for calls that do not fit the table. */
  readonly diagnostics: readonly Diagnostic[];
}

export interface ParseLogOptions {
  file?: string;
  /** Where words have no sender, the one after each message is its reply. Otherwise they are all the ARM9's. */
  replies?: boolean;
}

interface Collector {
  readonly table: CommandTable;
  add(line: number, call: Call): { reply?: number };
  readonly report: (line: number, code: Code, message: string, fields?: Diagnostic["fields"]) => void;
}

/** These are about words that belong to no call. The others are warnings. */
const ERRORS: readonly Code[] = ["bad-header", "cut-short", "no-ids"];

/**
 * Finds the calls in a log: FIFO words in hex, register accesses of one CPU or both as `formatLog` writes them, or the
 * output of the 3Beans emulator. A line in none of these forms is a `malformed` error.
 */
export function parseLog<C extends Command>(
  table: CommandTable<C>,
  text: string,
  options?: ParseLogOptions,
): ParsedLog<C>;
export function parseLog(table: CommandTable, text: string, options: ParseLogOptions = {}): ParsedLog {
  const { file = "log", replies = false } = options;
  const calls: LoggedCall[] = [];
  const diagnostics: Diagnostic[] = [];
  const collector: Collector = {
    table,
    report: (line, code, message, fields) =>
      diagnostics.push({ severity: ERRORS.includes(code) ? "error" : "warning", file, line, code, message, fields }),
    add(line, call) {
      reportMisfit(collector, line, call);
      calls.push({ line, call: nameCall(table, call) });
      return calls.at(-1)!;
    },
  };
  if (table.protocol === "fifo") collectFifoCalls(logEvents(text, file), collector, replies);
  else if (replies)
    throw invalid(`${table.release} uses the legacy protocol, which has no replies. Leave that option out.`);
  else collectLegacyCalls(logEvents(text, file), collector);
  return { calls, diagnostics: diagnostics.sort((a, b) => a.line - b.line) };
}

function reportMisfit({ table, report }: Collector, line: number, { id, args }: Call): void {
  const misfit = (code: Code, message: string): void =>
    report(line, code, `${message} Is the log from another release?`, { id, argumentCount: args.length });
  const command = table.find(id);
  if (!command) return misfit("unknown-command", `${table.release} has no command with id ${id}.`);
  if (command.argumentCount === args.length) return;
  const takes = `${command.name} takes ${counted(command.argumentCount, "argument")} in ${table.release}`;
  misfit("argument-count", `${takes}, but has ${args.length} here.`);
}

function collectFifoCalls(events: readonly LogEvent[], collector: Collector, replies: boolean): void {
  let open: { line: number; id: number; count: number; args: number[] } | undefined;
  let unanswered: { reply?: number } | undefined;
  for (const { line, cpu, kind, value } of events) {
    if (kind !== "word") continue;
    if (cpu === "arm11" || (!cpu && replies && unanswered)) {
      if (unanswered) unanswered.reply = value;
      else
        collector.report(line, "stray-reply", `The ARM11's word ${hex(value)} answers no call in this log.`, {
          word: value,
        });
      unanswered = undefined;
      continue;
    }
    unanswered = undefined;
    if (open) open.args.push(value);
    else open = { line, ...splitHeader(value), args: [] };

    if (open.count > collector.table.maxArguments) {
      // Believing it would swallow the calls that follow.
      const reason = `it would announce ${open.count} arguments, and the most is ${collector.table.maxArguments}`;
      collector.report(line, "bad-header", `${hex(value, 8)} is skipped. It cannot be a header: ${reason}.`, {
        word: value,
      });
      open = undefined;
    } else if (open.args.length === open.count) {
      const added = collector.add(open.line, open);
      if (collector.table.find(open.id)?.effect !== "no-reply") unanswered = added;
      open = undefined;
    }
  }
  if (open) {
    const name = collector.table.find(open.id)?.name ?? `id ${open.id}`;
    const message = `The log ends after ${open.args.length} of the ${counted(open.count, "argument")} of ${name}.`;
    collector.report(open.line, "cut-short", `${message} Check that it is whole, starts at a header and is in hex.`, {
      id: open.id,
    });
  }
}

function collectLegacyCalls(events: readonly LogEvent[], collector: Collector): void {
  const sent: LogEvent[] = [];
  for (const event of events) {
    if (event.cpu !== "arm11") sent.push(event);
    else if (event.kind === "word") {
      collector.report(
        event.line,
        "stray-reply",
        `The ARM11 sends no words in ${collector.table.release}. Is the log from a later release?`,
        { word: event.value },
      );
    }
  }
  if (sent.some(({ kind }) => kind === "seen")) return collectReceivedCalls(events, collector);
  if (sent.every(({ kind }) => kind === "word")) return collectBareArguments(sent, collector);

  let words: LogEvent[] = [];
  let posted = 0;
  let start: number | undefined;
  for (const event of sent) {
    if (event.kind === "word") words.push(event);
    else if (event.kind === "post") {
      posted = event.value;
      start = event.line;
    } else {
      collector.add(words[0]?.line ?? start ?? event.line, { id: posted, args: words.map(({ value }) => value) });
      words = [];
      start = undefined;
    }
  }
  if (words[0])
    collector.report(words[0].line, "cut-short", "The log ends before the interrupt that these arguments are for.");
}

/** From the ARM11's accesses alone: it reads the id, pops the arguments and then posts a state. */
function collectReceivedCalls(events: readonly LogEvent[], collector: Collector): void {
  let open: { line: number; id: number; args: number[] } | undefined;
  let busy = false;
  for (const { line, cpu, kind, value } of events) {
    if (cpu === "arm11") {
      if (kind !== "post") continue;
      if (open) collector.add(open.line, open);
      open = undefined;
      busy = LEGACY_STATES[value] === "BUSY";
    } else if (kind === "seen" && !busy && value >= LEGACY_STATES.length) open ??= { line, id: value, args: [] };
    else if (kind === "word") open?.args.push(value);
  }
  if (open)
    collector.report(open.line, "cut-short", "The log ends before the ARM11 has acknowledged this call.", {
      id: open.id,
    });
}

/** Ids do not go through the FIFO, so its words name their command only if just one command has arguments. */
function collectBareArguments(words: readonly LogEvent[], collector: Collector): void {
  if (!words[0]) return;
  const [command, ...others] = collector.table.commands.filter(({ argumentCount }) => argumentCount > 0);
  const cause = `In ${collector.table.release} ids go through SYNC, which this log does not show.`;
  if (!command || others.length > 0 || words.length % command.argumentCount !== 0) {
    return collector.report(words[0].line, "no-ids", `${cause} Log the register accesses too.`);
  }
  const guess = `Its words are taken for ${command.name}, the only command with arguments; other calls cannot be seen.`;
  collector.report(words[0].line, "guessed-ids", `${cause} ${guess}`, { id: command.id });
  for (let start = 0; start < words.length; start += command.argumentCount) {
    const args = words.slice(start, start + command.argumentCount).map(({ value }) => value);
    collector.add(words[start]!.line, { id: command.id, args });
  }
}
