import { CtrkitError, listChoices } from "@ctrkit/core";
import { checkArgument } from "@ctrkit/core/utils";
import { makeTitleId } from "@ctrkit/ncch";
import type { AccessControlInfo, Settings } from "@ctrkit/rsf";

/** The access control that titles of one kind had on one firmware. */
export interface Template {
  readonly services: readonly string[];
  /** Unless it is set, a debugger may attach. */
  readonly disableDebug?: boolean;
  /** Its memory mapping comes before its register mappings, which no RSF can say. */
  readonly mapsMemoryFirst?: boolean;
}

// prettier-ignore
const SERVICES = [
  "APT:U", "$hioFIO", "$hostio0", "$hostio1", "ac:u", "boss:U", "cam:u", "cecd:u", "cfg:u", "dlp:FKCL", "dlp:SRVR",
  "dsp::DSP", "frd:u", "fs:USER", "gsp::Gpu", "hid:USER", "http:C", "mic:u", "ndm:u", "news:u", "nwm::UDS", "ptm:u",
  "pxi:dev", "soc:U", "ssl:C", "y2r:u",
];
const SERVICES_1 = [...SERVICES, "ir:u"];
const SERVICES_2 = [...SERVICES, "ir:USER", "ldr:ro"];
const SERVICES_3 = [...SERVICES, "ldr:ro", "ir:USER"];
const SHOP_SERVICES = [...SERVICES_3, "nim:aoc", "am:app"];
// prettier-ignore
const SERVICES_7 = [
  "$hioFIO", "$hostio0", "$hostio1", "cfg:u", "fs:USER", "gsp::Gpu", "hid:USER", "ndm:u", "pxi:dev", "APT:A", "ac:u",
  "act:u", "am:app", "boss:U", "cam:u", "cecd:u", "dlp:FKCL", "dlp:SRVR", "dsp::DSP", "frd:u", "http:C", "ir:USER",
  "ldr:ro", "mic:u", "news:u", "nim:aoc", "nwm::UDS", "ptm:u", "soc:U", "ssl:C", "y2r:u",
];

/** By kind and the minor version of the kernel. */
const TEMPLATES = new Map<string, Template>([
  ["app:27", { services: SERVICES_1 }],
  ["app:29", { services: SERVICES_2 }],
  ["app:30", { services: SERVICES_2 }],
  ["app:32", { services: SERVICES_3 }],
  ["app:33", { services: SERVICES_3, disableDebug: true }],
  ["app:35", { services: SERVICES_3, disableDebug: true }],
  ["app:39", { services: SERVICES_7 }],
  ["ecapp:32", { services: SHOP_SERVICES, mapsMemoryFirst: true }],
  ["ecapp:35", { services: SHOP_SERVICES }],
  ["demo:30", { services: [...SERVICES, "ldr:ro"] }],
  ["demo:33", { services: SERVICES_3, disableDebug: true }],
  ["dlpchild:27", { services: SERVICES_1 }],
  ["dlpchild:29", { services: SERVICES_2 }],
  ["dlpchild:33", { services: SERVICES_3, disableDebug: true }],
]);

/** A firmware's major version stands for its first kernel. */
const KERNELS = new Map([
  [1, 27],
  [2, 29],
  [3, 32],
  [4, 33],
  [5, 35],
  [7, 39],
]);
const OTHER_KIND_NAMES = new Map([
  ["sdapp", "app"],
  ["dlp", "dlpchild"],
]);

/** The unique ids of the system modules, each with the first kernel whose applications depend on it. */
// prettier-ignore
const MODULES: Record<string, readonly [uniqueId: number, since?: number]> = {
  ac: [0x24], act: [0x38, 39], am: [0x15], boss: [0x34], camera: [0x16], cecd: [0x26], cfg: [0x17], codec: [0x18],
  csnd: [0x27], dlp: [0x28], dsp: [0x1a], friends: [0x32], gpio: [0x1b], gsp: [0x1c], hid: [0x1d], http: [0x29],
  i2c: [0x1e], ir: [0x33, 32], mcu: [0x1f], mic: [0x20], ndm: [0x2b], news: [0x35], nim: [0x2c], nwm: [0x2d],
  pdn: [0x21], ps: [0x31], ptm: [0x22], ro: [0x37, 32], socket: [0x2e], spi: [0x23], ssl: [0x2f],
};

/** Of the calls up to OutputDebugString, no application has Run, SignalAndWait, OpenProcess or OpenThread. */
const EARLY_SYSTEM_CALLS = Array.from({ length: 61 }, (_, i) => i + 1).filter(
  (call) => ![18, 38, 51, 52].includes(call),
);
/** Firmware 3 took away the calls that get or set an affinity mask, or set an ideal processor. */
const SYSTEM_CALLS = EARLY_SYSTEM_CALLS.filter((call) => ![4, 5, 7, 13, 14, 16].includes(call));

/** The template that a word such as `app:4` names, and the minor version of its kernel. */
export function findTemplate(name: string): Template & { kernel: number } {
  checkArgument(name, "string", "template");
  const [, kind = "", version] = /^([a-z]+):(\d+|0x[\da-f]+)$/.exec(name.toLowerCase()) ?? [];
  const kernel = KERNELS.get(Number(version)) ?? Number(version);
  const template = TEMPLATES.get(`${OTHER_KIND_NAMES.get(kind) ?? kind}:${kernel}`);
  if (template) return { ...template, kernel };
  const firmwares = new Map([...KERNELS].map(([firmware, minor]) => [String(minor), String(firmware)]));
  const names = [...TEMPLATES.keys()].map((key) => key.replace(/\d+/, (minor) => firmwares.get(minor) ?? minor));
  throw new CtrkitError("invalid-input", `There is no template ${JSON.stringify(name)}. Use ${listChoices(names)}.`, {
    fields: { template: name },
  });
}

/**
 * The settings of a template such as `app:7`. To let an RSF override them, as it does a DESC file's, build from
 * `mergeSettings(templateSettings("app:7"), settings)`.
 */
export function templateSettings(name: string): Settings {
  const { kernel, services, disableDebug = false } = findTemplate(name);
  const accessControlInfo: AccessControlInfo = {
    coreVersion: 2,
    ...(kernel >= 29 && { releaseKernelMajor: 2, releaseKernelMinor: kernel }),
    priority: 16,
    idealProcessor: 0,
    affinityMask: 1,
    maxCpu: kernel >= 32 ? 0x9e : 0,
    memoryType: "Application",
    handleTableSize: 0x200,
    disableDebug,
    // The two windows of the sound processor's memory, and the video memory.
    ioRegisterMapping: [
      { start: 0x1ff50000, end: 0x1ff57fff },
      { start: 0x1ff70000, end: 0x1ff77fff },
    ],
    memoryMapping: [{ start: 0x1f000000, end: 0x1f5fffff, readOnly: true }],
    systemCallAccess: [...(kernel >= 32 ? SYSTEM_CALLS : EARLY_SYSTEM_CALLS)],
    serviceAccessControl: [...services],
  };
  const dependency = Object.values(MODULES)
    .filter(([, since = 0]) => kernel >= since)
    .map(([uniqueId]) => makeTitleId({ category: "Base", uniqueId, variation: 2 }));
  return { accessControlInfo, systemControlInfo: { dependency } };
}
