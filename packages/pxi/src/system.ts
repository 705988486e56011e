import { invalid } from "./command.ts";
import { createDevice, type DeviceState } from "./device.ts";
import type { Activity, Machine } from "./machine.ts";
import type { AccessSize, Bus, Cpu } from "./registers.ts";

export interface Access {
  readonly kind: "read" | "write";
  /** Counted from the CPU's `PXI_BASE`. */
  readonly offset: number;
  readonly size: AccessSize;
  /** What was read or written, unsigned. */
  readonly value: number;
}

export interface Step extends Activity {
  readonly cpu: Cpu;
  readonly access: Access;
  readonly interrupts: readonly { readonly cpu: Cpu; readonly irq: number }[];
}

/** Two machines wired to one device. */
export interface System {
  readonly senderDone: boolean;
  readonly device: DeviceState;
  step(cpu: Cpu): Step | undefined;
  /** Equal strings mean equal futures. */
  save(): string;
  restore(saved: string): void;
}

export function createSystem(machines: Readonly<Record<Cpu, Machine>>, initial?: DeviceState): System {
  let interrupts: { cpu: Cpu; irq: number }[] = [];
  const device = createDevice({ onInterrupt: (cpu, irq) => interrupts.push({ cpu, irq }) });
  if (initial) device.state = initial;

  return {
    get senderDone() {
      return machines.arm9.done;
    },
    get device() {
      return device.state;
    },
    step(cpu) {
      const accesses: Access[] = [];
      interrupts = [];
      const activity = machines[cpu].step(recordingBus(device[cpu], accesses));
      if (accesses.length !== (activity ? 1 : 0)) {
        throw invalid(
          `The ${cpu} machine made ${accesses.length} accesses in a step. Make one and return an activity, or make none and return undefined.`,
        );
      }
      for (const interrupt of interrupts) machines[interrupt.cpu].interrupt(interrupt.irq);
      return activity && { cpu, ...activity, access: accesses[0]!, interrupts };
    },
    save: () => JSON.stringify({ device: device.state, arm9: machines.arm9.state, arm11: machines.arm11.state }),
    restore(saved) {
      const states = JSON.parse(saved) as { device: DeviceState; arm9: unknown; arm11: unknown };
      device.state = states.device;
      machines.arm9.state = states.arm9;
      machines.arm11.state = states.arm11;
    },
  };
}

function recordingBus(bus: Bus, accesses: Access[]): Bus {
  return {
    read(offset, size) {
      const value = bus.read(offset, size);
      accesses.push({ kind: "read", offset, size, value });
      return value;
    },
    write(offset, size, value) {
      bus.write(offset, size, value);
      accesses.push({ kind: "write", offset, size, value: (value >>> 0) % 2 ** (size * 8) });
    },
  };
}
