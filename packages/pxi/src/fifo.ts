// The protocol of GodMode9 v1.9.0 and later.
import { hex } from "@ctrkit/core";
import { toWord, type NamedCall } from "./command.ts";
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
import { PXI_CNT, PXI_REGISTER, type Bus } from "./registers.ts";
import { joinHeader, splitHeader, type CommandTable } from "./table.ts";

const REFUSAL = 0xffffffff;

const RESET: readonly ResetAccess[] = [
  [PXI_REGISTER.syncControl, 1, 0],
  [PXI_REGISTER.cnt, 2, PXI_CNT.flush | PXI_CNT.enable],
  ...DRAIN,
  [PXI_REGISTER.cnt, 2, 0],
  [PXI_REGISTER.cnt, 2, PXI_CNT.enable | PXI_CNT.error | PXI_CNT.receiveInterrupt],
  [PXI_REGISTER.syncSend, 1, 0xff],
];

/** The phases that both CPUs have: the reset and the two barriers. */
function stepLifeCycle<Last extends string>(
  { barriers: { boot = 0, launch = 0 } }: CommandTable,
  { phase, position }: SenderState | ReceiverState,
  bus: Bus,
  last: Last,
): Transition<{ phase: "post-boot" | "await-boot" | "idle" | "await-launch" | Last; position: number }> | undefined {
  const nameOf = (byte: number): string => (byte && [boot, launch].includes(byte) ? `barrier ${byte}` : hex(byte));
  switch (phase) {
    case "reset":
      return stepReset(bus, RESET, position, "post-boot" as const);
    case "post-boot":
      return post(bus, boot, nameOf(boot), { phase: "await-boot" });
    case "await-boot":
      return awaitByte(bus, boot, nameOf, { phase: "idle" });
    case "post-launch":
      return post(bus, launch, nameOf(launch), { phase: "await-launch" });
    case "await-launch":
      return awaitByte(bus, launch, nameOf, { phase: last });
    default:
      return undefined;
  }
}

function endsAtBarrier(table: CommandTable, id: number): boolean {
  return table.find(id)?.effect === "exit" && table.barriers.launch !== undefined;
}

export function fifoSender(table: CommandTable, calls: readonly NamedCall[]): Stepper<SenderState> {
  return (state, bus): Transition<SenderState> | undefined => {
    const { phase, call: index, position } = state;
    const call = calls[index]!;

    switch (phase) {
      case "idle":
        return index < calls.length ? awaitRoom(bus, { phase: "push" }) : undefined;
      case "await-room":
        return awaitRoom(bus, { phase: "push" });
      case "push": {
        const next: Partial<SenderState> =
          position < call.args.length
            ? { phase: "await-room", position: position + 1 }
            : { phase: "await-reply", position: 0 };
        if (position > 0) return push(bus, call.args[position - 1]!, "argument", next);
        return push(bus, joinHeader(call.id, call.args.length), `${call.name ?? `#${call.id}`} header`, next);
      }
      case "await-reply":
        return awaitWord(bus, "the reply", { phase: "pop-reply" });
      case "pop-reply": {
        const reply = pop(bus);
        const next = { phase: endsAtBarrier(table, call.id) ? "post-launch" : "idle", call: index + 1 } as const;
        return { note: `pop reply ${hex(reply)}`, completed: { call, reply }, next };
      }
      default:
        return stepLifeCycle(table, state, bus, "idle");
    }
  };
}

export function fifoReceiver(table: CommandTable): Stepper<ReceiverState> {
  function afterArguments(id: number): Partial<ReceiverState> {
    const command = table.find(id);
    if (!command) return { phase: "await-room", reply: REFUSAL };
    return command.effect === "no-reply" ? { phase: "idle", ...NO_COMMAND } : { phase: "execute" };
  }

  return (state, bus): Transition<ReceiverState> | undefined => {
    switch (state.phase) {
      case "await-header":
        return awaitWord(bus, "a header", { phase: "pop-header" });
      case "pop-header": {
        const header = pop(bus);
        const { id, count } = splitHeader(header);
        const note = `pop header ${hex(header)}`;
        if (count > table.maxArguments && table.excess === "refused") {
          // No id, so that a refused call to end the loop does not end it.
          return { note: `${note}: too many arguments`, next: { phase: "await-room", id: -1, reply: REFUSAL } };
        }
        return { note, next: { id, count, ...(count > 0 ? { phase: "await-word" } : afterArguments(id)) } };
      }
      case "await-word":
        return awaitWord(bus, "an argument", { phase: "pop" });
      case "pop": {
        const args = [...state.args, pop(bus)];
        const note = `pop argument ${hex(args.at(-1)!)}`;
        if (args.length > table.maxArguments) return { note: `${note}: buffer overrun`, next: { phase: "crashed" } };
        const more = args.length < state.count;
        return { note, next: { args, ...(more ? { phase: "await-word" } : afterArguments(state.id)) } };
      }
      case "execute": {
        // Work is no register access, so it shares a step with the access that follows it.
        const { executed, result } = execute(table, state);
        const reply = toWord(result ?? 0, `The result of ${executed.name}'s handler`);
        const poll = awaitRoom<ReceiverState>(bus, { phase: "push-reply" });
        return { ...poll, executed, next: { phase: "await-room", ...poll.next, reply } };
      }
      case "await-room":
        return awaitRoom(bus, { phase: "push-reply" });
      case "push-reply": {
        const exits = table.find(state.id)?.effect === "exit";
        const phase = endsAtBarrier(table, state.id) ? "post-launch" : exits ? "exited" : "idle";
        return push(bus, state.reply, "reply", { phase, ...NO_COMMAND });
      }
      default:
        return stepLifeCycle(table, state, bus, "exited");
    }
  };
}
