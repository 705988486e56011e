import { equalBytes, hex, type Warning } from "@ctrkit/core";
import { ifSound } from "@ctrkit/core/utils";
import { decodeAccessControl, decodeExheader, encodeExheader, type CodeLayout, type Exheader } from "@ctrkit/ncch";
import { validateSettings, type Settings } from "@ctrkit/rsf";
import { accessControlOf, limitsFor } from "./access-control.ts";
import { titleIdOf, utf8Bytes } from "./header-fields.ts";
import { headerKeyOf, type DescriptorParts } from "./header-key.ts";
import { findTemplate, templateSettings } from "./templates.ts";

/** What an exheader is made from, beside its settings. */
export interface ExheaderOptions {
  /** The layout of the ELF's code. */
  code?: CodeLayout;
  /** An exheader whose code layout and stack size serve when there is no `code`. */
  base?: Uint8Array;
  /** Whether `.code` is stored compressed. */
  compressed: boolean;
  hasRomFs: boolean;
  /** A word such as `app:4`. As in makerom, the template replaces the settings' access control and dependencies. */
  template?: string;
  onWarning?: (warning: Warning) => void;
}

/** An exheader, and what its access descriptor is made of. */
export interface ExheaderParts extends DescriptorParts {
  readonly exheader: Exheader;
}

const DEFAULT_NAME = "CtrApp";
const DEFAULT_STACK_SIZE = 0x4000;
const NO_SEGMENT = { address: 0, pages: 0, size: 0 };
const NO_CODE: CodeLayout = { text: NO_SEGMENT, rodata: NO_SEGMENT, data: NO_SEGMENT, bssSize: 0 };

/** The exheader that settings describe. They are validated here too, but `headerFieldsOf` gives those warnings. */
export function exheaderOf(given: Settings, options: ExheaderOptions): ExheaderParts {
  const settings = validateSettings(given, { lenient: true });
  const { systemControlInfo: system = {} } = settings;
  const base = !options.code && options.base ? decodeExheader(options.base) : undefined;
  const { text, rodata, data, bssSize } = options.code ?? base ?? NO_CODE;
  if (options.code && system.stackSize === undefined) {
    options.onWarning?.({
      code: "no-stack-size",
      message: `SystemControlInfo has no StackSize, so the stack gets ${hex(DEFAULT_STACK_SIZE)} bytes. Add one.`,
      fields: { used: DEFAULT_STACK_SIZE },
    });
  }
  const own: Omit<Exheader, "accessControl"> = {
    name: utf8Bytes(settings.basicInfo?.title ?? DEFAULT_NAME).slice(0, 8),
    compressedCode: options.compressed,
    sdApplication: settings.option?.useOnSD ?? false,
    remasterVersion: system.remasterVersion ?? 0,
    text,
    stackSize: base?.stackSize ?? system.stackSize ?? DEFAULT_STACK_SIZE,
    rodata,
    data,
    bssSize,
    dependencies: system.dependency ?? [],
    saveDataSize: system.saveDataSize ?? 0,
    jumpId: system.jumpId ?? titleIdOf(settings),
  };

  if (options.template !== undefined) {
    const exheader = withTemplate(own, settings, options.template, options);
    return { exheader, accessDescriptor: limitsFor(exheader.accessControl) };
  }
  const exheader = { ...own, accessControl: accessControlOf(settings, options) };
  const { commonHeaderKey = {} } = settings;
  const { descriptor } = commonHeaderKey;
  const accessDescriptor = descriptor ? decodeAccessControl(descriptor) : limitsFor(exheader.accessControl);
  return {
    exheader,
    accessDescriptor,
    storedLimits: descriptor,
    headerKey: headerKeyOf(commonHeaderKey, accessDescriptor, options),
  };
}

/** Storage and ARM9 rights stay those of the settings. */
function withTemplate(
  own: Omit<Exheader, "accessControl">,
  settings: Settings,
  name: string,
  { hasRomFs, onWarning }: ExheaderOptions,
): Exheader {
  const template = templateSettings(name);
  const { titleInfo, option } = settings;
  const fixed = accessControlOf({ ...template, titleInfo, option }, { hasRomFs });
  const asked = accessControlOf(
    { ...settings, accessControlInfo: { ...template.accessControlInfo, ...settings.accessControlInfo } },
    { hasRomFs },
  );
  const accessControl = {
    ...fixed,
    storage: asked.storage,
    arm9Access: asked.arm9Access,
    arm9Version: asked.arm9Version,
  };
  const exheader = { ...own, dependencies: template.systemControlInfo!.dependency!, accessControl };

  const wanted = {
    ...own,
    dependencies: settings.systemControlInfo?.dependency ?? exheader.dependencies,
    accessControl: asked,
  };
  if (settings.commonHeaderKey || !encodesAs(wanted, encodeExheader(exheader))) {
    onWarning?.({
      code: "template-overrides",
      message:
        `The template ${name} replaces the RSF's services, system calls, mappings, priority, memory, dependencies and ` +
        "header key.",
      remedy: "drop-template",
      fields: { template: name },
    });
  }
  if (!findTemplate(name).mapsMemoryFirst) return exheader;
  const mappings = fixed.kernel.mappings.toSorted((a, b) => Number(b.kind === "memory") - Number(a.kind === "memory"));
  return { ...exheader, accessControl: { ...accessControl, kernel: { ...fixed.kernel, mappings } } };
}

/** What a template replaces need not even fit an exheader. */
function encodesAs(exheader: Exheader, bytes: Uint8Array): boolean {
  return ifSound(() => equalBytes(encodeExheader(exheader), bytes)) ?? false;
}
