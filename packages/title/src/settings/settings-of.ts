import { CtrkitError, equalBytes, hex, type Warning } from "@ctrkit/core";
import {
  encodeExheader,
  splitTitleId,
  type AccessControl,
  type Exheader,
  type KernelCapabilities,
  type StorageAccess,
} from "@ctrkit/ncch";
import { mergeSettings, validateSettings, type AccessControlInfo, type Settings, type TitleInfo } from "@ctrkit/rsf";
import { APPLICATION_PRIORITY, KERNEL_SWITCHES, limitsFor } from "./access-control.ts";
import { exheaderOf } from "./exheader-of.ts";
import { CATEGORY_FLAG_BITS, headerFieldsOf, KTR_BIT, variationKey, type HeaderFields } from "./header-fields.ts";

/** What `settingsOf` describes. */
export interface DescribedTitle {
  readonly header: HeaderFields;
  /** A CFA has none. */
  readonly exheader?: Exheader;
  /** If it is given and is not the one that the exheader implies, the settings hold it as `descriptor`. */
  readonly accessDescriptor?: AccessControl;
  readonly hasRomFs: boolean;
}

/** Where the block of access control starts in an exheader. */
const ACCESS_CONTROL_START = 0x200;

/** Settings that rebuild a title's header and exheader. What no RSF can say is left out, with a warning. */
export function settingsOf(
  title: DescribedTitle,
  { onWarning }: { onWarning?: (warning: Warning) => void } = {},
): Settings {
  const { header, exheader, hasRomFs } = title;
  const settings = withoutInvalid(
    [headerSettings(header), ...(exheader ? exheaderSettings(exheader, title) : [])].reduce(mergeSettings, {}),
    onWarning,
  );
  const rebuilt = headerFieldsOf(settings);
  const lost = (["programId", "productCode", "makerCode"] as const).filter((field) => rebuilt[field] !== header[field]);
  if (lost.length > 0)
    onWarning?.({
      code: "inexact-header",
      message: `No RSF rebuilds this header exactly: this one differs in ${lost.join(", ")}.`,
      fields: { differences: lost },
    });
  const difference = exheader && differenceFrom(exheader, settings, hasRomFs);
  if (difference)
    onWarning?.({ code: "inexact-exheader", message: `No RSF rebuilds this exheader exactly: ${difference}` });
  return settings;
}

function headerSettings({ programId, productCode, makerCode, platform, contentType }: HeaderFields): Settings {
  const { category, categoryBits, uniqueId, variation } = splitTitleId(programId);
  // The three lowest bits are a number whose names overlap, so only the widest that fit are kept.
  const flags = (Object.entries(CATEGORY_FLAG_BITS) as [NonNullable<TitleInfo["categoryFlags"]>[number], number][])
    .filter(([, bits]) => bits !== 0 && (categoryBits & bits) === bits)
    .filter(([, bits], _, all) => !all.some(([, wider]) => wider !== bits && (wider & bits) === bits))
    .map(([flag]) => flag);
  return {
    basicInfo: { companyCode: makerCode, productCode, contentType },
    titleInfo: {
      platform,
      ...(category ? { category } : { categoryFlags: flags }),
      uniqueId: uniqueId & ~KTR_BIT,
      [variationKey(categoryBits)]: variation || undefined,
    },
    option: {
      freeProductCode: !/^[CK]TR-[A-Z\d]-[A-Z\d]{4}$/.test(productCode) || undefined,
      useKtrProgramId: (uniqueId & KTR_BIT) !== 0 || undefined,
    },
  };
}

function exheaderSettings(exheader: Exheader, { header, accessDescriptor }: DescribedTitle): Settings[] {
  const { accessControl: access } = exheader;
  const isSystem = access.priority < APPLICATION_PRIORITY;
  const target = splitTitleId(access.programId);
  const bytesOf = (accessControl: AccessControl): Uint8Array =>
    encodeExheader({ ...exheader, accessControl }).slice(ACCESS_CONTROL_START);
  const implied = access.idealProcessor <= 1 ? bytesOf(limitsFor(access)) : undefined;
  const descriptor = accessDescriptor && bytesOf(accessDescriptor);
  return [
    {
      basicInfo: { title: titleOf(exheader.name) },
      option: { enableCompress: exheader.compressedCode, useOnSD: exheader.sdApplication },
      accessControlInfo: {
        ...processSettings(access),
        priority: access.priority - (isSystem ? 0 : APPLICATION_PRIORITY),
        ...storageSettings(access.storage),
        ...kernelSettings(access.kernel),
      },
      systemControlInfo: {
        appType: isSystem ? "System" : undefined,
        stackSize: exheader.stackSize,
        remasterVersion: exheader.remasterVersion,
        jumpId: exheader.jumpId === header.programId ? undefined : exheader.jumpId,
        saveDataSize: exheader.saveDataSize,
        dependency: exheader.dependencies,
      },
    },
    access.programId === header.programId
      ? {}
      : {
          titleInfo: {
            targetCategory: target.category,
            [variationKey(target.categoryBits)]: target.variation || undefined,
          },
        },
    descriptor && !(implied && equalBytes(descriptor, implied)) ? { commonHeaderKey: { descriptor } } : {},
  ];
}

/** Text whose first 8 bytes of UTF-8 are the name. */
function titleOf(name: string): string {
  // An empty Title would give the default name.
  if (name === "") return "\0";
  // The cut at 8 bytes may have split a character, which any continuation then completes.
  const bytes = Array.from(name, (character) => character.charCodeAt(0));
  const endings = [[], [0xa0], [0x80, 0x80], [0xa0, 0x80], [0x80, 0x80, 0x80], [0xa0, 0x80, 0x80]];
  const texts = endings.map((ending) => new TextDecoder().decode(Uint8Array.from([...bytes, ...ending])));
  return texts.find((text) => !text.includes("\ufffd")) ?? name;
}

/** The value, unless it is a number that has no name. */
function nameOf<Name extends string>(value: Name | number | undefined): Name | undefined {
  return typeof value === "string" ? value : undefined;
}

function processSettings(access: AccessControl): AccessControlInfo {
  return {
    coreVersion: access.coreVersion,
    descVersion: access.arm9Version,
    idealProcessor: access.idealProcessor,
    affinityMask: access.affinityMask,
    maxCpu: access.resourceLimits[0],
    cpuSpeed: nameOf(access.cpuSpeed),
    enableL2Cache: access.enableL2Cache || undefined,
    systemMode: nameOf(access.systemMode),
    systemModeExt: nameOf(access.systemModeExt),
    resourceLimitCategory: nameOf(access.resourceLimitCategory),
    // These two follow from UseOnSD and DirectSdmc.
    ioAccessControl: access.arm9Access.filter(
      (right) => typeof right === "string" && right !== "SdApplication" && right !== "UseDirectSdmc",
    ),
    serviceAccessControl: access.services,
  };
}

function storageSettings(storage: StorageAccess): AccessControlInfo {
  const { saveDataIds: ids, systemSaveDataIds } = storage;
  const common = {
    systemSaveDataId1: systemSaveDataIds[0] || undefined,
    systemSaveDataId2: systemSaveDataIds[1] || undefined,
    useOtherVariationSaveData: storage.useOtherVariationSaveData || undefined,
    fileSystemAccess: storage.fileSystemAccess.filter((right) => typeof right === "string"),
  };
  if (!storage.extendedSaveDataAccess) {
    const [otherUserSaveDataId1, otherUserSaveDataId2, otherUserSaveDataId3] = ids.map((id) => id || undefined);
    const extSaveDataId = storage.extSaveDataId || undefined;
    return { ...common, extSaveDataId, otherUserSaveDataId1, otherUserSaveDataId2, otherUserSaveDataId3 };
  }
  // The last group of three is filled from its end, and a list needs one item to count.
  const first = ids.slice(0, 3);
  const second = ids.slice(3);
  const used = (group: number[]): number[] => group.slice(group.findIndex(Boolean));
  return { ...common, accessibleSaveDataIds: second.some(Boolean) ? [...first, ...used(second)] : used(first) };
}

function kernelSettings({ flags, mappings, releaseVersion, ...kernel }: KernelCapabilities): AccessControlInfo {
  return {
    releaseKernelMajor: releaseVersion?.major,
    releaseKernelMinor: releaseVersion?.minor,
    memoryType: nameOf(flags?.memoryType),
    handleTableSize: kernel.handleTableSize ?? 0,
    disableDebug: !flags?.permitDebug || undefined,
    enableForceDebug: flags?.forceDebug || undefined,
    ...Object.fromEntries(KERNEL_SWITCHES.filter((name) => flags?.[name]).map((name) => [name, true])),
    ioRegisterMapping: mappings
      .filter(({ kind }) => kind !== "memory")
      .map(({ kind, start, end }) => (kind === "ioPage" ? { start } : { start, end })),
    memoryMapping: mappings
      .filter(({ kind }) => kind === "memory")
      .map(({ start, end, readOnly }) => ({ start, end, readOnly })),
    interruptNumbers: kernel.interrupts,
    systemCallAccess: kernel.systemCalls,
  };
}

/** A damaged or unusual title still gets an RSF: each key is kept only if the settings stay valid with it. */
function withoutInvalid(settings: Settings, onWarning?: (warning: Warning) => void): Settings {
  if (!problemOf(() => validateSettings(settings))) return settings;
  const keys = Object.entries(settings as Record<string, object>).flatMap(([section, values]) =>
    Object.entries(values).map(([key, value]: [string, unknown]) => ({ [section]: { [key]: value } })),
  );
  let valid: Settings = {};
  // Some keys are valid only beside another, such as ProductCode with FreeProductCode, so the rest get a second turn.
  for (const isLastTurn of [false, true]) {
    for (const key of keys) {
      const problem = problemOf(() => (valid = validateSettings(mergeSettings(valid, key))));
      if (problem && isLastTurn)
        onWarning?.({
          code: "key-left-out",
          message: `A key is left out of the RSF. ${problem.replace(/^settings: /, "")}`,
          fields: { settings: key },
        });
    }
  }
  return valid;
}

function problemOf(work: () => unknown): string | undefined {
  try {
    work();
    return undefined;
  } catch (error) {
    if (error instanceof CtrkitError) return error.message;
    throw error;
  }
}

function differenceFrom(exheader: Exheader, settings: Settings, hasRomFs: boolean): string | undefined {
  const original = encodeExheader(exheader);
  let offset = -1;
  const problem = problemOf(() => {
    const rebuilt = exheaderOf(settings, { code: exheader, compressed: exheader.compressedCode, hasRomFs });
    offset = encodeExheader(rebuilt.exheader).findIndex((byte, at) => byte !== original[at]);
  });
  return problem ?? (offset < 0 ? undefined : `this one first differs at offset ${hex(offset, 3)}.`);
}
