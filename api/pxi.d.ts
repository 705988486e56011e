// The public API of @ctrkit/pxi. `pnpm update:api` writes this file.

export interface Access {
  readonly kind: "read" | "write";
  readonly offset: number;
  readonly size: AccessSize;
  readonly value: number;
}

export type AccessSize = 1 | 2 | 4;

export interface Activity {
  readonly note: string;
  readonly waiting?: boolean;
  readonly executed?: NamedCall;
  readonly completed?: Completion;
}

export interface Bus {
  read(offset: number, size: AccessSize): number;
  write(offset: number, size: AccessSize, value: number): void;
}

export interface Call {
  readonly id: number;
  readonly args: readonly number[];
}

export interface Command {
  readonly name: string;
  readonly id: number;
  readonly argumentCount: number;
  readonly synchronous: boolean;
  readonly parameters?: readonly Parameter[];
  readonly summary?: string;
  readonly effect?: "exit" | "no-reply";
  readonly handler?: Handler;
}

export function commandTable<R extends Release>(release: R): CommandTable<CommandsOf<R>>;
export function commandTable(release: string): CommandTable;

export interface CommandTable<C extends Command = Command> extends TableData<C> {
  find(nameOrId: string | number): C | undefined;
  add<const Name extends string, const Count extends number, const Field extends string = never>(
    command: NewCommand<Name, Count, Field>,
  ): CommandTable<C | TypedCommand<Name, Count, Field>>;
  handle<Own extends Command, Name extends Own["name"]>(
    this: TableData<Own>,
    name: Name,
    handler: Handler<Words<Named<Own, Name>["argumentCount"]>, FieldsOf<Named<Own, Name>>>,
  ): CommandTable<C>;
  call<Own extends Command, Name extends Own["name"]>(
    this: TableData<Own>,
    name: Name,
    ...args: CallArguments<Named<Own, Name>>
  ): NamedCall<Named<Own, Name>>;
  encode(call: Call): Message;
  decode<Own extends Command>(this: TableData<Own>, message: Message): NamedCall<Own>;
}

export interface Completion {
  readonly call: NamedCall;
  readonly reply?: number;
}

export type Cpu = "arm9" | "arm11";

export function createDevice(options?: DeviceOptions): Device;

export function createReceiver(table: CommandTable, options?: MachineOptions): Machine<ReceiverState>;

export function createSender(table: CommandTable, calls?: readonly Call[], options?: MachineOptions): Sender;

export interface Device {
  readonly arm9: Bus;
  readonly arm11: Bus;
  state: DeviceState;
}

export interface DeviceOptions {
  onInterrupt?: (cpu: Cpu, irq: number) => void;
}

export type DeviceState = Readonly<Record<Cpu, PortState>>;

export function formatCall(table: CommandTable, raw: Call): string;

export function formatLog(simulation: Simulation): string;

export function formatMermaid(table: CommandTable, simulation: Simulation): string;

export function formatTimeline(table: CommandTable, simulation: Simulation): string;

export type Handler<Args = readonly number[], Fields = Readonly<Record<string, number>>> = (
  args: Args,
  fields: Fields,
) => number | void;

export interface LoggedCall<C extends Command = Command> {
  readonly line: number;
  readonly call: NamedCall<C>;
  readonly reply?: number;
}

export interface Machine<State = unknown> {
  state: State;
  readonly done: boolean;
  step(bus: Bus): Activity | undefined;
  interrupt(irq: number): void;
}

export interface MachineOptions {
  protocol?: Protocol;
}

export interface Message {
  readonly mailbox?: number;
  readonly words: readonly number[];
}

export type NamedCall<C extends Command = Command> = Call &
  (
    | (C extends Command
        ? {
            readonly name: C["name"];
            readonly fields: FieldsOf<C>;
          }
        : never)
    | {
        readonly name: undefined;
        readonly fields: Readonly<Record<string, never>>;
      }
  );

export type NewCommand<Name extends string, Count extends number, Field extends string> = Omit<
  TypedCommand<Name, Count, Field>,
  "handler"
> & {
  readonly handler?: Handler<Words<Count>, Readonly<Record<Field, number>>>;
};

export interface Parameter {
  readonly name: string;
  readonly word: number;
  readonly shift?: number;
  readonly bits?: number;
}

export interface ParsedLog<C extends Command = Command> {
  readonly calls: readonly LoggedCall<C>[];
  readonly diagnostics: readonly Diagnostic[];
}

export function parseLog<C extends Command>(
  table: CommandTable<C>,
  text: string,
  options?: ParseLogOptions,
): ParsedLog<C>;

export interface ParseLogOptions {
  file?: string;
  replies?: boolean;
}

export interface PortState {
  readonly posted: number;
  readonly acceptsSync: boolean;
  readonly control: number;
  readonly outgoing: readonly number[];
  readonly lastReceived: number;
}

export type Protocol = (typeof PROTOCOLS)[number];

export const PXI_BASE: {
  readonly arm9: 268468224;
  readonly arm11: 269889536;
};

export const PXI_CNT: {
  readonly sendEmpty: 1;
  readonly sendFull: 2;
  readonly sendEmptyInterrupt: 4;
  readonly flush: 8;
  readonly receiveEmpty: 256;
  readonly receiveFull: 512;
  readonly receiveInterrupt: 1024;
  readonly error: 16384;
  readonly enable: 32768;
};

export const PXI_IRQ: {
  readonly arm9: {
    readonly sync: 12;
    readonly sendEmpty: 13;
    readonly receive: 14;
  };
  readonly arm11: {
    readonly sync: 80;
    readonly syncSecond: 81;
    readonly sendEmpty: 82;
    readonly receive: 83;
  };
};

export const PXI_REGISTER: {
  readonly sync: 0;
  readonly syncReceive: 0;
  readonly syncSend: 1;
  readonly syncControl: 3;
  readonly cnt: 4;
  readonly send: 8;
  readonly recv: 12;
};

export const PXI_SYNC: {
  readonly pulse: 32;
  readonly pulseSecond: 64;
  readonly acceptInterrupts: 128;
};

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
  readonly position: number;
  readonly interrupted: boolean;
  readonly id: number;
  readonly count: number;
  readonly args: readonly number[];
  readonly reply: number;
}

export type Release = Generation["releases"][number];

export const RELEASES: readonly Release[];

export type Schedule = (typeof SCHEDULES)[number] | readonly Cpu[];

export interface Sender extends Machine<SenderState> {
  send(call: Call): void;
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
  readonly call: number;
  readonly position: number;
  readonly control: number;
}

export function simulate(table: CommandTable, calls: readonly Call[], options?: SimulateOptions): Simulation;

export interface SimulateOptions extends MachineOptions {
  schedule?: Schedule;
  seed?: number;
  sender?: Machine;
  receiver?: Machine;
  device?: DeviceState;
  maxSteps?: number;
  maxStates?: number;
}

export interface Simulation {
  readonly outcome: "finished" | "hang" | "step-limit";
  readonly trace: readonly Step[];
  readonly completed: readonly Completion[];
  readonly device: DeviceState;
  readonly states?: number;
}

export interface Step extends Activity {
  readonly cpu: Cpu;
  readonly access: Access;
  readonly interrupts: readonly {
    readonly cpu: Cpu;
    readonly irq: number;
  }[];
}

export interface TypedCommand<Name extends string, Count extends number, Field extends string> extends Command {
  readonly name: Name;
  readonly argumentCount: Count;
  readonly parameters?: readonly (Parameter & {
    readonly name: Field;
  })[];
}

// Not exported, but part of the signatures above:

declare type CallArguments<C extends Command> = number extends C["argumentCount"]
  ? [args?: readonly number[] | Readonly<Record<string, number>>]
  : C["argumentCount"] extends 0
    ? [args?: readonly []]
    : [args: Words<C["argumentCount"]> | (keyof FieldsOf<C> extends never ? never : FieldsOf<C>)];

declare type CommandsOf<R extends Release, G extends Generation = Generation> = G extends Generation
  ? R extends G["releases"][number]
    ? G["commands"][number]
    : never
  : never;

declare type FieldsOf<C extends Command> = Readonly<Record<NonNullable<C["parameters"]>[number]["name"], number>>;

declare type Generation = (typeof GENERATIONS)[number];

declare const GENERATIONS: readonly [
  {
    readonly commands: readonly [TypedCommand<"BRIGHTNESS", 1, "level">];
    readonly protocol: "legacy";
    readonly maxArguments: 16;
    readonly excess: "cut";
    readonly barriers: {};
    readonly releases: readonly ["v1.3.5", "v1.3.6", "v1.3.7", "v1.3.8", "v1.4.0", "v1.4.1", "v1.4.2"];
  },
  {
    readonly commands: readonly [TypedCommand<"SCREENINIT", 0, never>, TypedCommand<"BRIGHTNESS", 1, "level">];
    readonly protocol: "legacy";
    readonly maxArguments: 16;
    readonly excess: "cut";
    readonly barriers: {};
    readonly releases: readonly [
      "v1.4.3",
      "v1.5.0",
      "v1.5.1",
      "v1.6.0",
      "v1.6.1",
      "v1.6.2",
      "v1.6.3",
      "v1.7.0",
      "v1.7.1",
      "v1.8.0",
    ];
  },
  {
    readonly barriers: {
      readonly boot: 19;
    };
    readonly commands: readonly [
      TypedCommand<"LEGACY_MODE", 0, never>,
      TypedCommand<"GET_SHMEM", 0, never>,
      TypedCommand<"SET_VMODE", 1, "mode">,
      TypedCommand<"NVRAM_ONLINE", 0, never>,
      TypedCommand<"NOTIFY_LED", 2, "period" | "colour">,
      TypedCommand<"BRIGHTNESS", 1, "level">,
      TypedCommand<"I2C_READ", 4, "device" | "register" | "buffer" | "size">,
      TypedCommand<"I2C_WRITE", 4, "device" | "register" | "buffer" | "size">,
      TypedCommand<"NVRAM_READ", 3, "length" | "buffer" | "offset">,
      TypedCommand<"XALLOC", 1, "size">,
    ];
    readonly protocol: "fifo";
    readonly maxArguments: 63;
    readonly excess: "refused";
    readonly releases: readonly ["v1.9.0", "v1.9.1"];
  },
  {
    readonly barriers: {
      boot: number;
      launch: number;
    };
    readonly commands: readonly [
      TypedCommand<"LEGACY_MODE", 0, never>,
      TypedCommand<"GET_SHMEM", 0, never>,
      TypedCommand<"SET_VMODE", 1, "mode">,
      TypedCommand<"NVRAM_ONLINE", 0, never>,
      TypedCommand<"NOTIFY_LED", 2, "period" | "colour">,
      TypedCommand<"BRIGHTNESS", 1, "level">,
      TypedCommand<"I2C_READ", 1, "device" | "register" | "size">,
      TypedCommand<"I2C_WRITE", 1, "device" | "register" | "size">,
      TypedCommand<"NVRAM_READ", 2, "length" | "offset">,
    ];
    readonly protocol: "fifo";
    readonly maxArguments: 63;
    readonly excess: "refused";
    readonly releases: readonly ["v1.9.2pre1"];
  },
  {
    readonly barriers: {
      boot: number;
      launch: number;
    };
    readonly commands: readonly [
      TypedCommand<"LEGACY_BOOT", 0, never>,
      TypedCommand<"GET_SHMEM_ADDRESS", 0, never>,
      TypedCommand<"I2C_OP", 1, "device" | "register" | "size" | "write">,
      TypedCommand<"NVRAM_ONLINE", 0, never>,
      TypedCommand<"NVRAM_READ", 2, "length" | "offset">,
      TypedCommand<"SET_NOTIFY_LED", 2, "period" | "colour">,
      TypedCommand<"SET_BRIGHTNESS", 1, "level">,
      TypedCommand<"NONE", 0, never>,
    ];
    readonly protocol: "fifo";
    readonly maxArguments: 64;
    readonly excess: "overrun";
    readonly releases: readonly ["v1.9.3pre1", "v2.0.0", "v2.1.0", "v2.1.1", "v2.2.0", "v2.2.1"];
  },
  {
    readonly barriers: {
      boot: number;
      launch: number;
    };
    readonly commands: readonly [
      TypedCommand<"LEGACY_BOOT", 0, never>,
      TypedCommand<"GET_SHMEM_ADDRESS", 0, never>,
      TypedCommand<"I2C_OP", 1, "device" | "register" | "size" | "write">,
      TypedCommand<"NVRAM_ID", 0, never>,
      TypedCommand<"NVRAM_READ", 2, "length" | "offset">,
      TypedCommand<"NVRAM_WRITE", 2, "length" | "offset">,
      TypedCommand<"SET_NOTIFY_LED", 2, "period" | "colour">,
      TypedCommand<"SET_BRIGHTNESS", 1, "level">,
      TypedCommand<"NONE", 0, never>,
    ];
    readonly protocol: "fifo";
    readonly maxArguments: 64;
    readonly excess: "overrun";
    readonly releases: readonly ["v2.2.2", "v2.2.3"];
  },
];

declare type Named<C extends Command, Name> = string extends C["name"]
  ? Command
  : Extract<
      C,
      {
        readonly name: Name;
      }
    >;

declare const PROTOCOLS: readonly ["legacy", "legacy-fixed", "fifo"];

declare const SCHEDULES: readonly ["alternating", "random", "exhaustive"];

declare interface TableData<C extends Command = Command> {
  readonly release: string;
  readonly protocol: "legacy" | "fifo";
  readonly commands: readonly C[];
  readonly maxArguments: number;
  readonly excess: "cut" | "refused" | "overrun";
  readonly barriers: {
    readonly boot?: number;
    readonly launch?: number;
  };
}

declare type Words<Count extends number, Built extends number[] = []> = number extends Count
  ? readonly number[]
  : Built["length"] extends Count
    ? Readonly<Built>
    : Built["length"] extends 64
      ? never
      : Words<Count, [...Built, number]>;
