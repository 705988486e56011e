import { counted, hex } from "@ctrkit/core";
import { CPUS, otherCpu, PXI_BASE, PXI_REGISTER, type Cpu } from "./registers.ts";
import type { Simulation } from "./simulate.ts";
import type { Step } from "./system.ts";
import { formatCall, type CommandTable } from "./table.ts";

interface Row {
  /** The step's place in the trace, counted from 1. A command's work has none. */
  readonly number?: number;
  readonly cpu: Cpu;
  readonly text: string;
  /** Whether it sends the other CPU something. */
  readonly crosses?: boolean;
}

/** A note may come from a user's machine, and has to stay on its line. */
function printable(text: string): string {
  return text.replace(/[\p{Cc}\u2028\u2029\u202a-\u202e\u2066-\u2069]/gu, " ");
}

/** A run of like steps by one CPU becomes one row, at the place of its last step. */
function rowsOf(table: CommandTable, { trace }: Simulation): Row[] {
  const rows: (Row | undefined)[] = [];
  const runs = new Map<Cpu, { row: number; note: string; length: number }>();
  trace.forEach((step, index) => {
    const { cpu, note, executed, interrupts } = step;
    const run = runs.get(cpu);
    const folds = run?.note === note && !executed;
    if (folds) rows[run.row] = undefined;
    if (executed) rows.push({ cpu, text: `run ${formatCall(table, executed)}` });
    const length = folds ? run.length + 1 : 1;
    const raised = interrupts.map(({ irq }) => ` (IRQ ${irq})`).join("");
    if (raised) runs.delete(cpu);
    else runs.set(cpu, { row: rows.length, note, length });
    const text = printable(note) + (length > 1 ? ` (${length} steps)` : "") + raised;
    rows.push({ number: index + 1, cpu, text, crosses: length === 1 && crosses(step) });
  });
  return rows.filter((row) => row !== undefined);
}

function crosses({ cpu, access: { kind, offset }, interrupts }: Step): boolean {
  const sends = kind === "write" && (offset === PXI_REGISTER.syncSend || offset === PXI_REGISTER.send);
  return sends || interrupts.some((interrupt) => interrupt.cpu !== cpu);
}

function verdict({ outcome, trace, completed }: Simulation): string {
  const calls = counted(completed.length, "call");
  if (outcome === "finished") return `The ARM9 finished ${calls}.`;
  if (outcome === "step-limit") return `The step limit ended the run, with ${calls} finished.`;
  const last = trace.findLast(({ cpu }) => cpu === "arm9");
  return `The ARM9 hangs with ${calls} finished${last ? `: ${printable(last.note)}` : ""}.`;
}

/** A run as text, with a column for each CPU and the outcome below. */
export function formatTimeline(table: CommandTable, simulation: Simulation): string {
  const rows = rowsOf(table, simulation);
  const width = rows.reduce((most, { cpu, text }) => (cpu === "arm9" ? Math.max(most, text.length) : most), 4);
  const digits = Math.max(4, String(simulation.trace.length).length);
  const line = (number: string, arm9: string, arm11: string): string =>
    `${number.padStart(digits)}  ${arm9.padEnd(width)}  | ${arm11}`.trimEnd();
  return [
    line("step", "ARM9", "ARM11"),
    ...rows.map(({ number, cpu, text }) =>
      line(String(number ?? ""), cpu === "arm9" ? text : "", cpu === "arm9" ? "" : text),
    ),
    "",
    verdict(simulation),
  ].join("\n");
}

/** A run as a Mermaid sequence diagram. Posts, pushes and interrupts are arrows; other steps are notes. */
export function formatMermaid(table: CommandTable, simulation: Simulation): string {
  const escape = (text: string): string => text.replace(/[^\w (),.=]/gu, (other) => `#${other.codePointAt(0)};`);
  const lines = rowsOf(table, simulation).map(({ cpu, text, crosses }) => {
    const from = cpu.toUpperCase();
    const to = otherCpu(cpu).toUpperCase();
    return `${crosses ? `${from}->>${to}` : `Note over ${from}`}: ${escape(text)}`;
  });
  return [
    "sequenceDiagram",
    ...CPUS.map((cpu) => `participant ${cpu.toUpperCase()}`),
    ...lines,
    `Note over ARM9,ARM11: ${escape(verdict(simulation))}`,
  ].join("\n  ");
}

/** A run as one line for each register access, which `parseLog` reads. */
export function formatLog(simulation: Simulation): string {
  const lines = simulation.trace.map(({ cpu, note, access: { kind, offset, size, value } }) => {
    const access = `${cpu.padEnd(5)} ${`${kind}${size * 8}`.padEnd(7)} ${hex(PXI_BASE[cpu] + offset)}`;
    return `${access} ${hex(value, size * 2).padEnd(10)} # ${printable(note)}`;
  });
  return [...lines, `# ${verdict(simulation)}`].join("\n");
}
