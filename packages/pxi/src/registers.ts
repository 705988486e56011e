export type Cpu = "arm9" | "arm11";

/** The width of an access, in bytes. */
export type AccessSize = 1 | 2 | 4;

/** One CPU's view of its 16 bytes of PXI registers. Offsets count from `PXI_BASE` and are multiples of the size. */
export interface Bus {
  /** Gives an unsigned number. */
  read(offset: number, size: AccessSize): number;
  /** Bits of `value` beyond the size are ignored. */
  write(offset: number, size: AccessSize, value: number): void;
}

export const PXI_BASE = { arm9: 0x10008000, arm11: 0x10163000 } as const;

/** The offsets of the four registers, and of the three bytes of SYNC that software uses one at a time. */
export const PXI_REGISTER = {
  sync: 0x0,
  syncReceive: 0x0,
  syncSend: 0x1,
  syncControl: 0x3,
  cnt: 0x4,
  send: 0x8,
  recv: 0xc,
} as const;

/** The bits of the last byte of SYNC. `pulseSecond` is the ARM11's only pulse, and the ARM9's second. */
export const PXI_SYNC = { pulse: 0x20, pulseSecond: 0x40, acceptInterrupts: 0x80 } as const;

export const PXI_CNT = {
  sendEmpty: 0x0001,
  sendFull: 0x0002,
  sendEmptyInterrupt: 0x0004,
  flush: 0x0008,
  receiveEmpty: 0x0100,
  receiveFull: 0x0200,
  receiveInterrupt: 0x0400,
  error: 0x4000,
  enable: 0x8000,
} as const;

export const PXI_IRQ = {
  arm9: { sync: 12, sendEmpty: 13, receive: 14 },
  arm11: { sync: 0x50, syncSecond: 0x51, sendEmpty: 0x52, receive: 0x53 },
} as const;

export const CPUS: readonly Cpu[] = ["arm9", "arm11"];
export const FIFO_WORDS = 16;
export const BLOCK_SIZE = 16;

export function otherCpu(cpu: Cpu): Cpu {
  return cpu === "arm9" ? "arm11" : "arm9";
}
