import { hex } from "@ctrkit/core";
import type { NamedCall } from "./command.ts";
import { FIFO_WORDS, PXI_CNT, PXI_REGISTER, type AccessSize, type Bus } from "./registers.ts";
import { nameCall, type CommandTable } from "./table.ts";

export interface Completion {
  readonly call: NamedCall;
  /** The receiver's answer, unsigned. The legacy protocol has none. */
  readonly reply?: number;
}

/** What one step of a machine meant. */
export interface Activity {
  /** The step in a few words, for people: `post BUSY`. */
  readonly note: string;
  /** Whether it was a poll that has to be repeated. */
  readonly waiting?: boolean;
  /** The command that the receiver carried out, just before this step's access. */
  readonly executed?: NamedCall;
  /** The call that this step finished for the sender. */
  readonly completed?: Completion;
}

/** The software of one CPU. Implement it to put a CPU of your own into the simulator. */
export interface Machine<State = unknown> {
  /** Everything that decides its next steps, as JSON data that is replaced, never changed. Assign to it to go back. */
  state: State;
  readonly done: boolean;
  /** Makes exactly one register access. With nothing to do, it makes none and returns `undefined`. */
  step(bus: Bus): Activity | undefined;
  interrupt(irq: number): void;
}

export interface SenderState {
  readonly phase:
    | "reset"
    | "post-boot"
    | "await-boot"
    | "idle"
    | "await-room"
    | "push"
    | "check-error"
    | "post-id"
    | "read-control"
    | "pulse"
    | "await-busy"
    | "post-none"
    | "await-reply"
    | "pop-reply"
    | "post-launch"
    | "await-launch";
  /** The number of calls that are finished, which is the index of the current one. */
  readonly call: number;
  /** The accesses of the reset that it has made, or the words of the message that it has pushed. */
  readonly position: number;
  /** The last byte of SYNC, between reading it and writing it back with the pulse. */
  readonly control: number;
}

export interface ReceiverState {
  readonly phase:
    | "reset"
    | "enable-interrupt"
    | "post-boot"
    | "await-boot"
    | "idle"
    | "read-id"
    | "await-header"
    | "pop-header"
    | "await-word"
    | "pop"
    | "check-error"
    | "post-busy"
    | "execute"
    | "await-none"
    | "post-ready"
    | "await-room"
    | "push-reply"
    | "post-launch"
    | "await-launch"
    | "exited"
    | "crashed";
  /** The accesses of the reset that it has made. */
  readonly position: number;
  /** Whether an interrupt has come that it has not yet taken. */
  readonly interrupted: boolean;
  /** The id of the command in hand, or -1 after a header that it refused. */
  readonly id: number;
  readonly count: number;
  readonly args: readonly number[];
  readonly reply: number;
}

/** A step's meaning, and what it changes in the machine's state. */
export interface Transition<State> extends Activity {
  readonly next?: Partial<State>;
}

export type Stepper<State> = (state: State, bus: Bus) => Transition<State> | undefined;

export const NO_COMMAND = { id: 0, count: 0, args: [], reply: 0 } as const;

/** An access of a reset sequence. Without a value it is a read. */
export type ResetAccess = readonly [offset: number, size: AccessSize, value?: number];

export const DRAIN = new Array<ResetAccess>(FIFO_WORDS).fill([PXI_REGISTER.recv, 4]);

export function stepReset<Phase>(
  bus: Bus,
  sequence: readonly ResetAccess[],
  position: number,
  after: Phase,
): Transition<{ phase: Phase; position: number }> {
  const [offset, size, value] = sequence[position]!;
  if (value === undefined) bus.read(offset, size);
  else bus.write(offset, size, value);
  const last = position + 1 === sequence.length;
  return { note: "reset", next: last ? { phase: after, position: 0 } : { position: position + 1 } };
}

export function post<State>(bus: Bus, byte: number, name: string, next: Partial<State>): Transition<State> {
  bus.write(PXI_REGISTER.syncSend, 1, byte);
  return { note: `post ${name}`, next };
}

export function awaitByte<State>(
  bus: Bus,
  byte: number,
  nameOf: (byte: number) => string,
  next: Partial<State>,
): Transition<State> {
  const seen = bus.read(PXI_REGISTER.syncReceive, 1);
  if (seen === byte) return { note: `see ${nameOf(byte)}`, next };
  return { note: `wait for ${nameOf(byte)}, see ${nameOf(seen)}`, waiting: true };
}

export function awaitRoom<State>(bus: Bus, next: Partial<State>): Transition<State> {
  const full = bus.read(PXI_REGISTER.cnt, 2) & PXI_CNT.sendFull;
  return full ? { note: "wait for room in the FIFO", waiting: true } : { note: "see room", next };
}

export function awaitWord<State>(bus: Bus, what: string, next: Partial<State>): Transition<State> {
  const empty = bus.read(PXI_REGISTER.cnt, 2) & PXI_CNT.receiveEmpty;
  return empty ? { note: `wait for ${what}`, waiting: true } : { note: `see ${what}`, next };
}

export function push<State>(bus: Bus, word: number, what: string, next: Partial<State>): Transition<State> {
  bus.write(PXI_REGISTER.send, 4, word);
  return { note: `push ${what} ${hex(word)}`, next };
}

/** Someone else's bus may well give signed numbers. */
export function pop(bus: Bus): number {
  return bus.read(PXI_REGISTER.recv, 4) >>> 0;
}

/** Runs the handler of a known command. It gets as many words as it declares: zeros stand for those that did not come. */
export function execute(table: CommandTable, { id, args }: ReceiverState): { executed: NamedCall; result: unknown } {
  const command = table.find(id)!;
  const declared = nameCall(table, { id, args: Array.from({ length: command.argumentCount }, (_, i) => args[i] ?? 0) });
  return { executed: nameCall(table, { id, args }), result: command.handler?.(declared.args, declared.fields) };
}
