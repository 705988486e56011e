import { listChoices } from "@ctrkit/core";
import { invalid, type Call, type NamedCall } from "./command.ts";
import { fifoReceiver, fifoSender } from "./fifo.ts";
import { legacyReceiver, legacySender } from "./legacy.ts";
import {
  NO_COMMAND,
  type Activity,
  type Machine,
  type ReceiverState,
  type SenderState,
  type Stepper,
} from "./machine.ts";
import { PXI_IRQ, type Bus } from "./registers.ts";
import type { CommandTable } from "./table.ts";

export const PROTOCOLS = ["legacy", "legacy-fixed", "fifo"] as const;

/** `legacy` and `fifo` are GodMode9's. `legacy-fixed` is this package's repair of `legacy`, which no release has. */
export type Protocol = (typeof PROTOCOLS)[number];

export interface MachineOptions {
  /** The default is the table's own. Both sides must use the same one. */
  protocol?: Protocol;
}

/** The ARM9's side of a protocol. */
export interface Sender extends Machine<SenderState> {
  /** Queues one more call. */
  send(call: Call): void;
}

function protocolFor(table: CommandTable, { protocol = table.protocol }: MachineOptions): Protocol {
  const choices: Protocol[] = table.protocol === "fifo" ? ["fifo"] : ["legacy", "legacy-fixed"];
  if (choices.includes(protocol)) return protocol;
  throw invalid(
    `${table.release} does not use the protocol "${protocol}". Use ${listChoices(choices)}, or another release.`,
  );
}

function advance<State>(machine: Machine<State>, stepper: Stepper<State>, bus: Bus): Activity | undefined {
  const transition = stepper(machine.state, bus);
  if (!transition) return undefined;
  const { next, ...activity } = transition;
  // The state is read again because the access may have led to an interrupt.
  if (next) machine.state = { ...machine.state, ...next };
  return activity;
}

/** The ARM9: it resets its registers, meets the ARM11, then makes the calls in order. */
export function createSender(table: CommandTable, calls: readonly Call[] = [], options: MachineOptions = {}): Sender {
  const protocol = protocolFor(table, options);
  const repaired = protocol === "legacy-fixed";
  const queue: NamedCall[] = [];
  const stepper = protocol === "fifo" ? fifoSender(table, queue) : legacySender(table, queue, repaired);
  const sender: Sender = {
    state: { phase: "reset", call: 0, position: 0, control: 0 },
    get done() {
      return sender.state.phase === "idle" && sender.state.call === queue.length;
    },
    step: (bus) => advance(sender, stepper, bus),
    // GodMode9's ARM9 keeps its interrupts masked, which is why commands go one way only.
    interrupt() {},
    send(call) {
      if (repaired && call.id === 0) throw invalid("legacy-fixed cannot send id 0, which ends a call. Use another id.");
      // Going through the wire format checks the numbers, and cuts what the firmware cuts.
      queue.push(table.decode(table.encode(call)));
    },
  };
  for (const call of calls) sender.send(call);
  return sender;
}

/** The ARM11: it resets its registers, meets the ARM9, then serves a command after each interrupt. */
export function createReceiver(table: CommandTable, options: MachineOptions = {}): Machine<ReceiverState> {
  const protocol = protocolFor(table, options);
  const fifo = protocol === "fifo";
  const stepper = fifo ? fifoReceiver(table) : legacyReceiver(table, protocol === "legacy-fixed");
  const receiver: Machine<ReceiverState> = {
    state: { phase: "reset", position: 0, interrupted: false, ...NO_COMMAND },
    get done() {
      const { phase, interrupted } = receiver.state;
      return phase === "exited" || phase === "crashed" || (phase === "idle" && !interrupted);
    },
    step(bus) {
      if (receiver.state.phase === "idle" && receiver.state.interrupted) {
        receiver.state = { ...receiver.state, phase: fifo ? "await-header" : "read-id", interrupted: false };
      }
      return advance(receiver, stepper, bus);
    },
    interrupt(irq) {
      if (irq === PXI_IRQ.arm11[fifo ? "receive" : "sync"]) receiver.state = { ...receiver.state, interrupted: true };
    },
  };
  return receiver;
}
