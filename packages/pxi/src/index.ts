export type { PxiCode } from "./codes.ts";
export type { Call, Command, Handler, NamedCall, Parameter } from "./command.ts";
export { createDevice, type Device, type DeviceOptions, type DeviceState, type PortState } from "./device.ts";
export { formatLog, formatMermaid, formatTimeline } from "./format.ts";
export { parseLog, type LoggedCall, type ParsedLog, type ParseLogOptions } from "./log.ts";
export type { Activity, Completion, Machine, ReceiverState, SenderState } from "./machine.ts";
export { createReceiver, createSender, type MachineOptions, type Protocol, type Sender } from "./protocol.ts";
export {
  PXI_BASE,
  PXI_CNT,
  PXI_IRQ,
  PXI_REGISTER,
  PXI_SYNC,
  type AccessSize,
  type Bus,
  type Cpu,
} from "./registers.ts";
export { commandTable, RELEASES, type Release } from "./releases.ts";
export { simulate, type Schedule, type SimulateOptions, type Simulation } from "./simulate.ts";
export type { Access, Step } from "./system.ts";
export { formatCall, type CommandTable, type Message, type NewCommand, type TypedCommand } from "./table.ts";
