import { CtrkitError } from "@ctrkit/core";
import {
  BLOCK_SIZE,
  CPUS,
  FIFO_WORDS,
  otherCpu,
  PXI_CNT,
  PXI_IRQ,
  PXI_REGISTER,
  PXI_SYNC,
  type AccessSize,
  type Bus,
  type Cpu,
} from "./registers.ts";

/** What the hardware remembers for one CPU. */
export interface PortState {
  readonly posted: number;
  readonly acceptsSync: boolean;
  /** The stored bits of its CNT: the two interrupt switches, the error flag and the FIFO switch. */
  readonly control: number;
  /** The words that it has sent and the other CPU has not taken, oldest first. */
  readonly outgoing: readonly number[];
  /** The word that it last took, which a read of the empty FIFO repeats. */
  readonly lastReceived: number;
}

/** All that the hardware remembers, as plain data that never changes. */
export type DeviceState = Readonly<Record<Cpu, PortState>>;

export interface Device {
  readonly arm9: Bus;
  readonly arm11: Bus;
  /** Read it to inspect or save the device. Assign a saved one to restore it, which raises no interrupt. */
  state: DeviceState;
}

export interface DeviceOptions {
  /** Called once the access that raised the interrupt has taken effect, so it may use the device. */
  onInterrupt?: (cpu: Cpu, irq: number) => void;
}

const POWER_ON: PortState = { posted: 0, acceptsSync: false, control: 0, outgoing: [], lastReceived: 0 };
const SWITCHES = PXI_CNT.sendEmptyInterrupt | PXI_CNT.receiveInterrupt | PXI_CNT.enable;

type Interrupt = readonly [cpu: Cpu, irq: number];

/** The PXI hardware as it is at power-on. */
export function createDevice(options: DeviceOptions = {}): Device {
  function access(cpu: Cpu, offset: number, size: AccessSize, value?: number): number {
    if (![1, 2, 4].includes(size) || !(offset >= 0 && offset < BLOCK_SIZE) || offset % size !== 0) {
      throw new CtrkitError(
        "invalid-input",
        `There is no PXI access of ${size} bytes at offset ${offset}. Use 1, 2 or 4 bytes at a multiple of that size below ${BLOCK_SIZE}.`,
      );
    }
    const shift = (offset % 4) * 8;
    const lanes = (2 ** (size * 8) - 1) << shift;
    const before = device.state;
    const ports = { own: { ...before[cpu] }, other: { ...before[otherCpu(cpu)] } };
    const written = (((value ?? 0) << shift) & lanes) >>> 0;
    const register = offset - (offset % 4);
    const result = value === undefined ? readRegister(ports, register) : 0;
    if (value !== undefined) writeRegister(ports, register, written, lanes);
    device.state = cpu === "arm9" ? { arm9: ports.own, arm11: ports.other } : { arm9: ports.other, arm11: ports.own };

    const pulses = register === PXI_REGISTER.sync && ports.other.acceptsSync ? syncPulses(cpu, written >>> 24) : [];
    for (const [target, irq] of [...pulses, ...fifoEdges(before, device.state)]) options.onInterrupt?.(target, irq);
    return (result & lanes) >>> shift;
  }

  const busOf = (cpu: Cpu): Bus => ({
    read: (offset, size) => access(cpu, offset, size),
    write: (offset, size, value) => void access(cpu, offset, size, value >>> 0),
  });
  const device: Device = { arm9: busOf("arm9"), arm11: busOf("arm11"), state: { arm9: POWER_ON, arm11: POWER_ON } };
  return device;
}

/** Working copies of the accessing CPU's port and the other one's. */
type Ports = Record<"own" | "other", { -readonly [K in keyof PortState]: PortState[K] }>;

function readRegister({ own, other }: Ports, register: number): number {
  switch (register) {
    case PXI_REGISTER.sync:
      return other.posted | (own.acceptsSync ? PXI_SYNC.acceptInterrupts << 24 : 0);
    case PXI_REGISTER.cnt:
      return own.control | fillBits(own.outgoing) | (fillBits(other.outgoing) << 8);
    case PXI_REGISTER.recv: {
      const oldest = other.outgoing[0];
      if (!(own.control & PXI_CNT.enable)) return oldest ?? own.lastReceived;
      if (oldest === undefined) own.control |= PXI_CNT.error;
      else {
        own.lastReceived = oldest;
        other.outgoing = other.outgoing.slice(1);
      }
      return own.lastReceived;
    }
    default:
      return 0;
  }
}

function fillBits(fifo: readonly number[]): number {
  return fifo.length === 0 ? PXI_CNT.sendEmpty : fifo.length === FIFO_WORDS ? PXI_CNT.sendFull : 0;
}

/** `lanes` has the bits that the access covers. `value` is zero outside them. */
function writeRegister({ own, other }: Ports, register: number, value: number, lanes: number): void {
  switch (register) {
    case PXI_REGISTER.sync:
      if (lanes & 0xff00) own.posted = (value >>> 8) & 0xff;
      if (lanes >>> 24) own.acceptsSync = ((value >>> 24) & PXI_SYNC.acceptInterrupts) !== 0;
      break;
    case PXI_REGISTER.cnt:
      own.control = (own.control & ~(lanes & SWITCHES) & ~(value & PXI_CNT.error)) | (value & SWITCHES);
      if (value & PXI_CNT.flush) {
        own.outgoing = [];
        other.lastReceived = 0;
      }
      break;
    case PXI_REGISTER.send:
      if (!(own.control & PXI_CNT.enable)) break;
      if (own.outgoing.length === FIFO_WORDS) own.control |= PXI_CNT.error;
      else own.outgoing = [...own.outgoing, value];
  }
}

function syncPulses(from: Cpu, bits: number): Interrupt[] {
  if (from === "arm11") return bits & PXI_SYNC.pulseSecond ? [["arm9", PXI_IRQ.arm9.sync]] : [];
  const pulses: Interrupt[] = [];
  if (bits & PXI_SYNC.pulse) pulses.push(["arm11", PXI_IRQ.arm11.sync]);
  if (bits & PXI_SYNC.pulseSecond) pulses.push(["arm11", PXI_IRQ.arm11.syncSecond]);
  return pulses;
}

/** A FIFO interrupt fires when "switched on, and its condition holds" turns true, whichever half changed. */
function fifoEdges(before: DeviceState, after: DeviceState): Interrupt[] {
  return CPUS.flatMap((cpu) => {
    const held = fifoLevels(before, cpu);
    return fifoLevels(after, cpu)
      .filter((irq) => !held.includes(irq))
      .map((irq): Interrupt => [cpu, irq]);
  });
}

function fifoLevels(state: DeviceState, cpu: Cpu): number[] {
  const { control, outgoing } = state[cpu];
  const levels: number[] = [];
  if (control & PXI_CNT.sendEmptyInterrupt && outgoing.length === 0) levels.push(PXI_IRQ[cpu].sendEmpty);
  if (control & PXI_CNT.receiveInterrupt && state[otherCpu(cpu)].outgoing.length > 0) levels.push(PXI_IRQ[cpu].receive);
  return levels;
}
