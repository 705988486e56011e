// The protocol of GodMode9 v1.3.5 to v1.8.0. With `repaired`, the receiver holds BUSY until the sender posts NONE.
import { hex } from "@ctrkit/core";
import type { NamedCall } from "./command.ts";
import {
  awaitByte,
  awaitRoom,
  awaitWord,
  DRAIN,
  execute,
  NO_COMMAND,
  pop,
  post,
  push,
  stepReset,
  type ReceiverState,
  type ResetAccess,
  type SenderState,
  type Stepper,
  type Transition,
} from "./machine.ts";
import { PXI_CNT, PXI_REGISTER, PXI_SYNC, type Bus } from "./registers.ts";
import { LEGACY_STATES, type CommandTable } from "./table.ts";

const NONE = LEGACY_STATES.indexOf("NONE");
const READY = LEGACY_STATES.indexOf("READY");
const BUSY = LEGACY_STATES.indexOf("BUSY");

/** It leaves the error flag as it finds it. */
const RESET: readonly ResetAccess[] = [
  [PXI_REGISTER.sync, 4, 0],
  [PXI_REGISTER.cnt, 2, PXI_CNT.flush],
  ...DRAIN,
  [PXI_REGISTER.cnt, 2, 0],
  [PXI_REGISTER.cnt, 2, PXI_CNT.enable],
];

function byteNames(table: CommandTable): (byte: number) => string {
  return (byte) => LEGACY_STATES[byte] ?? table.find(byte)?.name ?? `unknown id ${byte}`;
}

/** The firmware repeats a FIFO access while the error flag is set, and never clears the flag. */
function checkError<State>(bus: Bus, again: Partial<State>, onward: Partial<State>): Transition<State> {
  const failed = bus.read(PXI_REGISTER.cnt, 2) & PXI_CNT.error;
  return failed ? { note: "see the error flag, try again", next: again } : { note: "see no error", next: onward };
}

export function legacySender(
  table: CommandTable,
  calls: readonly NamedCall[],
  repaired: boolean,
): Stepper<SenderState> {
  const nameOf = byteNames(table);
  return ({ phase, call: index, position, control }, bus): Transition<SenderState> | undefined => {
    if (phase === "reset") return stepReset(bus, RESET, position, "idle" as const);
    const call = calls[index];
    if (!call) return undefined;
    const toWord = (next: number): Partial<SenderState> =>
      next < call.args.length ? { phase: "await-room", position: next } : { phase: "post-id", position: 0 };
    const finished = { phase: "idle", call: index + 1 } as const;

    switch (phase) {
      case "idle":
        return awaitByte(bus, READY, nameOf, toWord(0));
      case "await-room":
        return awaitRoom(bus, { phase: "push" });
      case "push":
        return push(bus, call.args[position]!, "argument", { phase: "check-error" });
      case "check-error":
        return checkError(bus, { phase: "push" }, toWord(position + 1));
      case "post-id":
        return post(bus, call.id, nameOf(call.id), { phase: "read-control" });
      case "read-control":
        return {
          note: "read the interrupt bits",
          next: { phase: "pulse", control: bus.read(PXI_REGISTER.syncControl, 1) },
        };
      case "pulse":
        bus.write(PXI_REGISTER.syncControl, 1, control | PXI_SYNC.pulse);
        return { note: "pulse the interrupt", next: { phase: "await-busy", control: 0 } };
      case "await-busy": {
        const poll = awaitByte<SenderState>(bus, BUSY, nameOf, repaired ? { phase: "post-none" } : finished);
        return poll.waiting || repaired ? poll : { ...poll, completed: { call } };
      }
      case "post-none":
        return { ...post(bus, NONE, "NONE", finished), completed: { call } };
      default:
        return undefined;
    }
  };
}

export function legacyReceiver(table: CommandTable, repaired: boolean): Stepper<ReceiverState> {
  const nameOf = byteNames(table);
  const release = repaired ? "await-none" : "post-ready";

  return function step(state, bus): Transition<ReceiverState> | undefined {
    const { phase, position, id, count, args } = state;
    const command = table.find(id);

    switch (phase) {
      case "reset":
        return stepReset(bus, RESET, position, "enable-interrupt" as const);
      case "enable-interrupt":
        bus.write(PXI_REGISTER.syncControl, 1, PXI_SYNC.acceptInterrupts);
        return { note: "accept interrupts", next: { phase: "post-ready" } };
      case "read-id": {
        const posted = bus.read(PXI_REGISTER.syncReceive, 1);
        const wanted = table.find(posted)?.argumentCount;
        const acknowledges = wanted !== undefined || repaired;
        const following = wanted ? "await-word" : acknowledges ? "post-busy" : "post-ready";
        return { note: `read ${nameOf(posted)}`, next: { phase: following, id: posted, count: wanted ?? 0 } };
      }
      case "await-word":
        return awaitWord(bus, "an argument", { phase: "pop" });
      case "pop": {
        const word = pop(bus);
        return { note: `pop argument ${hex(word)}`, next: { phase: "check-error", args: [...args, word] } };
      }
      case "check-error":
        return checkError<ReceiverState>(
          bus,
          { phase: "pop", args: args.slice(0, -1) },
          { phase: args.length < count ? "await-word" : "post-busy" },
        );
      case "post-busy": {
        if (!command?.synchronous) return post(bus, BUSY, "BUSY", { phase: command ? "execute" : release });
        const { executed } = execute(table, state);
        return { ...post<ReceiverState>(bus, BUSY, "BUSY", { phase: release }), executed };
      }
      case "execute": {
        // Work is no register access, so it shares a step with the access that follows it.
        const { executed } = execute(table, state);
        return { next: { phase: release }, ...step({ ...state, phase: release }, bus)!, executed };
      }
      case "await-none":
        return awaitByte(bus, NONE, nameOf, { phase: "post-ready" });
      case "post-ready":
        return post(bus, READY, "READY", { phase: "idle", ...NO_COMMAND });
      default:
        return undefined;
    }
  };
}
