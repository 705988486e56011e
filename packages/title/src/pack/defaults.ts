import { makeTitleId } from "@ctrkit/ncch";
import { FILE_SYSTEM_ACCESS, IO_ACCESS, type Settings } from "@ctrkit/rsf";
import type { Container } from "../title.ts";

/** Systems before 9.6 drop the last two. */
// prettier-ignore
const SERVICES = [
  "APT:U", "ac:u", "am:net", "boss:P", "cam:u", "cfg:nor", "cfg:u", "csnd:SND", "dsp::DSP", "fs:USER", "gsp::Lcd",
  "gsp::Gpu", "hid:USER", "http:C", "ir:USER", "ir:rst", "ir:u", "ldr:ro", "mic:u", "ndm:u", "news:s", "nim:s", "ns:s",
  "nwm::UDS", "nwm::EXT", "ptm:u", "ptm:sysm", "pxi:dev", "qtm:u", "soc:U", "ssl:C", "y2r:u", "nfc:u", "mvd:STD",
];

/** An original 3DS skips a module whose unique id has this bit. */
const NEW_3DS = 0x200000;
/** The unique ids of the system modules, in the order in which they should start. */
// prettier-ignore
const MODULES = {
  gpio: 0x1b, i2c: 0x1e, pdn: 0x21, spi: 0x23, mcu: 0x1f, ps: 0x31, cfg: 0x17, ptm: 0x22, ns: 0x80, codec: 0x18,
  hid: 0x1d, csnd: 0x27, camera: 0x16, qtm: NEW_3DS | 0x42, gsp: 0x1c, dsp: 0x1a, mic: 0x20, ir: 0x33, nwm: 0x2d,
  socket: 0x2e, ssl: 0x2f, http: 0x29, ac: 0x24, friends: 0x32, am: 0x15, cecd: 0x26, boss: 0x34, nim: 0x2c, ndm: 0x2b,
  news: 0x35, mvd: NEW_3DS | 0x41, nfc: 0x40, act: 0x38, ro: 0x37, dlp: 0x28, mp: 0x2a,
};
/** All that an exheader can name. The kernel's end at 0x7D, and Luma3DS has its own above. */
const SYSTEM_CALLS = 192;

/** What Luma3DS grants a 3DSX, so that a program does as a title all that it did from the Homebrew Launcher. */
export function defaultSettings(title: string, uniqueId: number, to: Container): Settings {
  return {
    // The process's name shows only in crash reports.
    basicInfo: { title: title.replace(/[^A-Za-z0-9]/g, "").slice(0, 8) || "homebrew" },
    titleInfo: { category: "Application", uniqueId },
    option: { useOnSD: to === "cia" },
    accessControlInfo: {
      coreVersion: 2,
      // System 8.0, from which the newer linear mapping applies.
      releaseKernelMajor: 2,
      releaseKernelMinor: 44,
      priority: 16,
      idealProcessor: 0,
      affinityMask: 1,
      // Bit 7, and 89 % of the system's core.
      maxCpu: 0xd9,
      memoryType: "Application",
      systemMode: "64MB",
      systemModeExt: "124MB",
      canWriteSharedPage: true,
      canAccessCore2: true,
      handleTableSize: 0x200,
      // The sound processor's memory, all registers, and the video memory.
      ioRegisterMapping: [
        { start: 0x1ff00000, end: 0x1ff7ffff },
        { start: 0x1ec00000, end: 0x1effffff },
      ],
      memoryMapping: [{ start: 0x1f000000, end: 0x1f5fffff, readOnly: true }],
      systemCallAccess: Array.from({ length: SYSTEM_CALLS }, (_, call) => call),
      serviceAccessControl: SERVICES,
      fileSystemAccess: FILE_SYSTEM_ACCESS,
      ioAccessControl: IO_ACCESS,
    },
    systemControlInfo: {
      // libctru soon moves to a stack of its own.
      stackSize: 0x4000,
      dependency: Object.values(MODULES).map((id) => makeTitleId({ category: "Base", uniqueId: id, variation: 2 })),
    },
  };
}
