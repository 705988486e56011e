// Names for the lists that an RSF writes as `name: number`. Only the numbers count, so these serve readers alone.

/** Runs of consecutive numbers, each by its first. */
const SYSTEM_CALLS: Record<number, string> = {
  0x01: `ControlMemory QueryMemory ExitProcess GetProcessAffinityMask SetProcessAffinityMask GetProcessIdealProcessor
    SetProcessIdealProcessor CreateThread ExitThread SleepThread GetThreadPriority SetThreadPriority
    GetThreadAffinityMask SetThreadAffinityMask GetThreadIdealProcessor SetThreadIdealProcessor
    GetCurrentProcessorNumber Run CreateMutex ReleaseMutex CreateSemaphore ReleaseSemaphore CreateEvent SignalEvent
    ClearEvent CreateTimer SetTimer CancelTimer ClearTimer CreateMemoryBlock MapMemoryBlock UnmapMemoryBlock
    CreateAddressArbiter ArbitrateAddress CloseHandle WaitSynchronization1 WaitSynchronizationN SignalAndWait
    DuplicateHandle GetSystemTick GetHandleInfo GetSystemInfo GetProcessInfo GetThreadInfo ConnectToPort
    SendSyncRequest1 SendSyncRequest2 SendSyncRequest3 SendSyncRequest4 SendSyncRequest OpenProcess OpenThread
    GetProcessId GetProcessIdOfThread GetThreadId GetResourceLimit GetResourceLimitLimitValues
    GetResourceLimitCurrentValues GetThreadContext Break OutputDebugString ControlPerformanceCounter`,
  0x47: `CreatePort CreateSessionToPort CreateSession AcceptSession ReplyAndReceive1 ReplyAndReceive2 ReplyAndReceive3
    ReplyAndReceive4 ReplyAndReceive BindInterrupt UnbindInterrupt InvalidateProcessDataCache StoreProcessDataCache
    FlushProcessDataCache StartInterProcessDma StopDma GetDmaState RestartDma SetGpuProt SetWifiEnabled`,
  0x60: `DebugActiveProcess BreakDebugProcess TerminateDebugProcess GetProcessDebugEvent ContinueDebugEvent
    GetProcessList GetThreadList GetDebugThreadContext SetDebugThreadContext QueryDebugProcessMemory ReadProcessMemory
    WriteProcessMemory SetHardwareBreakPoint GetDebugThreadParam`,
  0x70: `ControlProcessMemory MapProcessMemory UnmapProcessMemory CreateCodeSet RandomStub CreateProcess
    TerminateProcess SetProcessResourceLimits CreateResourceLimit SetResourceLimitValues AddCodeSegment Backdoor
    KernelSetState QueryProcessMemory`,
};

/** By unique id. */
const MODULES: Record<number, string> = {
  0x10: "sm fs pm loader pxi am camera cfg codec dmnt dsp gpio gsp hid i2c mcu mic pdn ptm spi ac",
  0x26: "cecd csnd dlp http mp ndm nim nwm socket ssl",
  0x31: "ps friends ir boss news debugger ro act",
  0x40: "nfc mvd qtm",
  0x80: "ns",
};

function nameIn(runs: Record<number, string>, number: number): string | undefined {
  return Object.entries(runs)
    .map(([first, names]) => names.split(/\s+/)[number - Number(first)])
    .find(Boolean);
}

export function systemCallLabel(call: number): string {
  return nameIn(SYSTEM_CALLS, call) ?? `SystemCall${call}`;
}

export function moduleLabel(titleId: bigint): string {
  const uniqueId = Number((titleId >> 8n) & 0xfffffn);
  return nameIn(MODULES, uniqueId) ?? `module${uniqueId.toString(16)}`;
}
