import { CtrkitError, type Warning } from "@ctrkit/core";
import { PAGE_SIZE } from "@ctrkit/core/utils";
import {
  splitTitleId,
  type AccessControl,
  type AddressMapping,
  type KernelCapabilities,
  type KernelFlags,
  type StorageAccess,
} from "@ctrkit/ncch";
import type { AccessControlInfo, AddressRange, Settings } from "@ctrkit/rsf";
import { titleIdOf, utf8Bytes } from "./header-fields.ts";

/** An RSF counts an application's priority from the highest that applications may have. */
export const APPLICATION_PRIORITY = 32;
const DEFAULT_ARM9_VERSION = 2;

/** The kernel flags that an RSF calls by the same name. */
export const KERNEL_SWITCHES = [
  "canUseNonAlphabetAndNumber",
  "canWriteSharedPage",
  "canUsePrivilegedPriority",
  "permitMainFunctionArgument",
  "canShareDeviceMemory",
  "runnableOnSleep",
  "specialMemoryArrange",
  "canAccessCore2",
] as const;

/** What valid settings ask for. */
export function accessControlOf(
  settings: Settings,
  { hasRomFs, onWarning }: { hasRomFs: boolean; onWarning?: (warning: Warning) => void },
): AccessControl {
  const access = settings.accessControlInfo ?? {};
  const { coreVersion, priority, handleTableSize, systemCallAccess } = access;
  if (coreVersion === undefined || priority === undefined || handleTableSize === undefined || !systemCallAccess) {
    throw missingKeys({
      CoreVersion: coreVersion,
      Priority: priority,
      HandleTableSize: handleTableSize,
      SystemCallAccess: systemCallAccess,
    });
  }
  const isSystem = settings.systemControlInfo?.appType === "System";
  const programId = titleIdOf(settings, settings.titleInfo?.targetCategory);
  // System modules list none as a rule, since the first of them start before the service manager does.
  if (!access.serviceAccessControl?.length && !splitTitleId(programId).isSystem) {
    onWarning?.({
      code: "no-services",
      message: "AccessControlInfo has no ServiceAccessControl, so the program can use no service. List those it needs.",
    });
  }
  if ((access.releaseKernelMajor === undefined) !== (access.releaseKernelMinor === undefined)) {
    onWarning?.({
      code: "half-kernel-version",
      message: "ReleaseKernelMajor and ReleaseKernelMinor have no effect alone. Give both.",
    });
  }
  return {
    programId,
    coreVersion,
    enableL2Cache: access.enableL2Cache ?? false,
    cpuSpeed: access.cpuSpeed ?? "268MHz",
    systemModeExt: access.systemModeExt ?? "Legacy",
    idealProcessor: access.idealProcessor ?? 0,
    affinityMask: access.affinityMask ?? 0,
    systemMode: access.systemMode ?? "64MB",
    priority: priority + (isSystem ? 0 : APPLICATION_PRIORITY),
    resourceLimits: access.maxCpu ? [access.maxCpu] : [],
    storage: storageOf(access, programId, hasRomFs),
    services: access.serviceAccessControl?.map(utf8Bytes) ?? [],
    resourceLimitCategory: access.resourceLimitCategory ?? "Application",
    kernel: kernelOf(access),
    arm9Access: [
      ...(access.ioAccessControl ?? []),
      ...(settings.option?.useOnSD ? (["SdApplication"] as const) : []),
      ...(access.fileSystemAccess?.includes("DirectSdmc") ? (["UseDirectSdmc"] as const) : []),
    ],
    arm9Version: access.descVersion ?? DEFAULT_ARM9_VERSION,
  };
}

/** The limits of an access descriptor that allows what `wanted` asks for. */
export function limitsFor(wanted: AccessControl): AccessControl {
  return { ...wanted, idealProcessor: 1 << wanted.idealProcessor, priority: wanted.priority >> 1 };
}

function missingKeys(required: Record<string, unknown>): CtrkitError {
  const names = Object.keys(required).filter((name) => required[name] === undefined);
  return new CtrkitError(
    "invalid-input",
    `The RSF's AccessControlInfo lacks ${names.join(", ")}. Add ${names.length > 1 ? "them" : "it"}.`,
    { remedy: "use-template", fields: { keys: names } },
  );
}

/**
 * Three ids of 20 bits, of which fewer fill the last places. As in makerom, a wider id runs into the one before it, and
 * the first into the flag above them.
 */
function idGroup(given: readonly number[]): { ids: number[]; overflows: boolean } {
  const packed = given.reduce((group, id) => (group << 20n) | BigInt(id), 0n);
  const ids = [40n, 20n, 0n].map((shift) => Number(BigInt.asUintN(20, packed >> shift)));
  return { ids, overflows: ((packed >> 60n) & 1n) === 1n };
}

function storageOf(access: AccessControlInfo, programId: bigint, hasRomFs: boolean): StorageAccess {
  const { accessibleSaveDataIds: accessible = [] } = access;
  const extendedSaveDataAccess = accessible.length > 0;
  const others = [access.otherUserSaveDataId1 ?? 0, access.otherUserSaveDataId2 ?? 0, access.otherUserSaveDataId3 ?? 0];
  const first = idGroup(extendedSaveDataAccess ? accessible.slice(0, 3) : others);
  return {
    extSaveDataId: access.extSaveDataId ?? BigInt(access.useExtSaveData ? splitTitleId(programId).uniqueId : 0),
    systemSaveDataIds: [access.systemSaveDataId1 ?? 0, access.systemSaveDataId2 ?? 0],
    saveDataIds: extendedSaveDataAccess ? [...first.ids, ...idGroup(accessible.slice(3)).ids] : first.ids,
    useOtherVariationSaveData: access.useOtherVariationSaveData === true || first.overflows,
    fileSystemAccess: access.fileSystemAccess ?? [],
    noRomFs: !hasRomFs,
    extendedSaveDataAccess,
  };
}

function kernelOf(access: AccessControlInfo): KernelCapabilities {
  const { releaseKernelMajor: major, releaseKernelMinor: minor } = access;
  const switches = Object.fromEntries(KERNEL_SWITCHES.map((name) => [name, access[name] ?? false]));
  const flags: KernelFlags = {
    ...(switches as Record<(typeof KERNEL_SWITCHES)[number], boolean>),
    permitDebug: !access.disableDebug,
    forceDebug: access.enableForceDebug ?? false,
    memoryType: access.memoryType ?? 0,
  };
  return {
    systemCalls: access.systemCallAccess ?? [],
    interrupts: access.interruptNumbers ?? [],
    mappings: [
      ...(access.ioRegisterMapping ?? []).map((range) => mapping(range.end === undefined ? "ioPage" : "io", range)),
      ...(access.memoryMapping ?? []).map((range) => mapping("memory", range)),
    ],
    flags: Object.values(flags).some(Boolean) ? flags : undefined,
    handleTableSize: access.handleTableSize,
    // As in makerom, a minor version beyond a byte runs into the major one.
    releaseVersion:
      major === undefined || minor === undefined ? undefined : { major: major | (minor >> 8), minor: minor & 0xff },
  };
}

function mapping(kind: AddressMapping["kind"], range: AddressRange): AddressMapping {
  const { start, end = start + PAGE_SIZE - 1, readOnly = false } = range;
  return { kind, start, end, readOnly };
}
