import {
  alignUp,
  assembleSource,
  bytesSource,
  concatBytes,
  CtrkitError,
  readAll,
  readBytes,
  type Source,
  type TaskOptions,
  type TreeInput,
} from "@ctrkit/core";
import { checkArgument } from "@ctrkit/core/utils";
import type { Keys, RsaKey } from "@ctrkit/crypto";
import { buildExeFs, compressCode } from "@ctrkit/exefs";
import {
  buildNcch,
  encodeExheader,
  EXHEADER_SIZE,
  LARGEST_CODE,
  openElf,
  verifyCode,
  type CodeLayout,
  type NcchEncryption,
  type NcchParts,
  type OpenElfOptions,
} from "@ctrkit/ncch";
import { buildRomFs, openRomFs, romFsKind, wrapRomFs, type BuildRomFsOptions } from "@ctrkit/romfs";
import type { Settings } from "@ctrkit/rsf";
import { encodeDescriptor, exheaderOf, headerFieldsOf } from "../settings/index.ts";
import type { WarningOptions } from "../title.ts";

const LOGO_ALIGNMENT = 0x200;
const SOURCES = ["elf", "code", "exheader", "icon", "banner", "logo", "plain"] as const;

/** What `makeNcch` builds from. With `elf`, or `code` and `exheader`, the result is a CXI; otherwise a CFA. */
export interface NcchInputs {
  /** What an RSF would say. Its `rootPath`, `logo` and `enableCrypt` are not read: pass those things themselves. */
  settings: Settings;
  /** The program. */
  elf?: Source;
  /** Instead of `elf`: the unpacked code of an existing title. */
  code?: Source;
  /** With `code`: the exheader that says where its segments go. */
  exheader?: Source;
  /** With `code`, instead of `exheader`: where its segments go. */
  layout?: CodeLayout;
  /** An SMDH. */
  icon?: Source;
  /** A CBMD. */
  banner?: Source;
  /** A logo of 0x2000 bytes. A console starts no application without one. */
  logo?: Source;
  plain?: Source;
  /** The files of the RomFS, or a finished image with or without its hash tree. */
  romfs?: Source | TreeInput;
}

export interface MakeNcchOptions extends OpenElfOptions, TaskOptions, WarningOptions {
  /** Access control from a template, such as `app:7`, instead of the settings' own. */
  template?: string;
  /** Put the logo into the ExeFS, where systems before 5.0 look for it. */
  exefsLogo?: boolean;
  /** Without it, the NCCH is not encrypted. */
  encryption?: NcchEncryption;
  /** The user's keys, for that encryption. */
  keys?: Keys;
}

/** Builds a CXI or CFA from settings, a program and assets. */
export async function makeNcch(inputs: NcchInputs, options: MakeNcchOptions = {}): Promise<Source> {
  const { parts, signingKey } = await makeNcchParts(inputs, options);
  return buildNcch(parts, { encryption: options.encryption, keys: options.keys, signingKey });
}

/** The costly half of `makeNcch`: all but signing and encryption. */
export async function makeNcchParts(
  inputs: NcchInputs,
  options: MakeNcchOptions,
): Promise<{ parts: NcchParts; signingKey?: RsaKey }> {
  checkInputs(inputs);
  const header = headerFieldsOf(inputs.settings, options);
  const program = await makeProgram(inputs, options);
  const logo =
    inputs.logo && assembleSource(alignUp(inputs.logo.size, LOGO_ALIGNMENT), [{ offset: 0, data: inputs.logo }]);
  const exefsFiles = Object.entries({
    ".code": program?.code,
    banner: inputs.banner,
    icon: inputs.icon,
    logo: options.exefsLogo ? logo : undefined,
  }).flatMap(([path, data]) => (data?.size ? { path, data } : []));

  return {
    parts: {
      header,
      exheader: program?.exheader,
      logo: options.exefsLogo ? undefined : logo,
      plain: inputs.plain ?? program?.plain,
      exefs: exefsFiles.length > 0 ? await buildExeFs(exefsFiles, { signal: options.signal }) : undefined,
      romfs: inputs.romfs && (await makeRomFs(inputs.romfs, options)),
    },
    signingKey: program?.signingKey,
  };
}

export function checkInputs(inputs: NcchInputs): void {
  checkArgument(inputs, "object", "inputs");
  checkArgument(inputs.settings, "object", "inputs.settings");
  for (const name of SOURCES) checkArgument(inputs[name], "source?", `inputs.${name}`);
  const isTree = inputs.romfs instanceof Object && (Symbol.iterator in inputs.romfs || "files" in inputs.romfs);
  checkArgument(inputs.romfs, isTree ? "tree" : "source?", "inputs.romfs");
}

interface Program {
  readonly code: Source;
  readonly exheader: Source;
  readonly plain: Source | undefined;
  readonly signingKey: RsaKey | undefined;
}

async function makeProgram(inputs: NcchInputs, options: MakeNcchOptions): Promise<Program | undefined> {
  const { settings } = inputs;
  if (inputs.elf && inputs.code)
    throw new CtrkitError("invalid-input", "Both an ELF and unpacked code give the program.", {
      remedy: "one-program",
    });
  if (inputs.code && !inputs.exheader && !inputs.layout)
    throw new CtrkitError("invalid-input", "Unpacked code needs the exheader that says where its segments go.", {
      remedy: "add-exheader",
    });
  const elf = inputs.elf && (await openElf(inputs.elf, options));
  const source = elf?.code ?? inputs.code;
  if (!source) return undefined;
  if (source.size === 0)
    throw new CtrkitError("invalid-input", `${source.name ?? "The code"}: it is empty. Name the unpacked code.bin.`);

  const code = await readAll(source, LARGEST_CODE);
  const packed = settings.option?.enableCompress === false ? undefined : compressCode(code);
  const { exheader, ...descriptor } = exheaderOf(settings, {
    code: elf?.layout ?? inputs.layout,
    base: inputs.exheader && (await readBytes(inputs.exheader, 0, EXHEADER_SIZE, "An exheader")),
    compressed: packed !== undefined,
    hasRomFs: inputs.romfs !== undefined,
    template: options.template,
    onWarning: options.onWarning,
  });
  for (const misfit of await verifyCode(source, { ...exheader, compressedCode: false })) {
    const message = `${source.name ?? "The code"}: ${misfit.message}`;
    options.onWarning?.({ code: misfit.code, message, fields: misfit.fields });
  }
  return {
    code: bytesSource(packed ?? code),
    exheader: bytesSource(concatBytes([encodeExheader(exheader), encodeDescriptor(descriptor)])),
    plain: elf?.plain,
    signingKey: descriptor.headerKey?.key,
  };
}

async function makeRomFs(romfs: Source | TreeInput, options: BuildRomFsOptions): Promise<Source> {
  if (!("read" in romfs)) return buildRomFs(romfs, options);
  if ((await romFsKind(romfs)) === "bare") return wrapRomFs(romfs, options);
  // Opening it refuses what is no RomFS at all.
  await openRomFs(romfs, { keepDamaged: true });
  return romfs;
}
