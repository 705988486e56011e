import { CtrkitError, equalBytes, readAll, within, type Bytes } from "@ctrkit/core";
import { PAGE_SIZE } from "@ctrkit/core/utils";
import { unpackIfPacked } from "@ctrkit/exefs";
import {
  decodeExheader,
  EXHEADER_SIZE,
  formatTitleId,
  isSameTitle,
  LARGEST_CODE,
  patchExheader,
  type CodeLayout,
} from "@ctrkit/ncch";
import { openContent } from "../title.ts";
import { isIps, patchMemory } from "./apply-patch.ts";
import { readProgram, type Draft, type Program } from "./draft.ts";
import { adoptExheader, agreedLayout, checkLayout, codeSize, decodeModExheader, memorySize } from "./exheader.ts";
import type { ModLayer } from "./mod-files.ts";
import { otherRevision, otherTitle, undoesEarlier } from "./refusals.ts";
import type { Workbench } from "./workbench.ts";
import type { ModFile, Recorder } from "./mod.ts";

/** Azahar takes the first of these, and Luma3DS each that is not in exefs/. */
const AZAHAR_PATCHES = ["exefs/code.ips", "exefs/code.bps", "code.ips", "code.bps"];
const WHOLE_CODE = ["exefs/code.bin", "code.bin"];
export const CODE_FILES = [...WHOLE_CODE, ...AZAHAR_PATCHES];

/** Gives a draft the program that the mod's loader would run, in a form that a title can hold. */
export async function applyToProgram(draft: Draft, layer: ModLayer, bench: Workbench, record: Recorder): Promise<void> {
  const { mod } = layer;
  const files = layer.find("exheader.bin", ...CODE_FILES);
  const program = files.length > 0 ? await draft.currentProgram() : undefined;
  if (!program) {
    for (const file of files) mod.skip(file, { code: "no-target", reason: "this title has no program", needed: true });
    return;
  }
  const before = decodeExheader(program.exheader);
  const { file: exheaderFile, exheader } = await modExheader(program.exheader, layer, bench);
  const layout = agreedLayout(decodeExheader(exheader), mod.loader);
  await within(mod.name, () => checkLayout(layout));
  const memory = new Uint8Array(memorySize(layout));
  const whole = layer.takeFirst(...WHOLE_CODE);
  const patches = (
    mod.loader === "azahar"
      ? [layer.takeFirst(...AZAHAR_PATCHES)]
      : [layer.takeFirst("code.bps"), layer.takeFirst("code.ips")]
  ).filter((file) => file !== undefined);

  const code =
    whole && (await wholeCode(whole, before, layout, mod.loader === "luma" ? codeSize(layout) : memory.length));
  const hasNewCode = code !== undefined && !equalBytes(withoutEndingZeros(code), withoutEndingZeros(program.code));
  if (exheaderFile) {
    const hasMoved = before.rodata.address !== layout.rodata.address || before.data.address !== layout.data.address;
    if (!hasNewCode && hasMoved && patches.every(isIps))
      throw otherRevision(
        exheaderFile,
        "it has the segments elsewhere than this title's code, so it is for another revision or region.",
      );
    if (!hasNewCode && withoutEndingZeros(program.code).length > memory.length)
      throw otherRevision(exheaderFile, "it has no room for this title's code, so it is for another revision.");
    if (bench.wasChanged(mod, `${bench.firstIndex}/exheader.bin`) && memory.length < memorySize(before))
      throw undoesEarlier(exheaderFile, "the exheader");
    if (!whole && patches.length === 0 && !mod.isExtracted)
      bench.loneExheader = { file: exheaderFile, makesRoom: codeSize(layout) > codeSize(before) };
    record(exheaderFile, "replaced", "exheader.bin");
  }
  if (hasNewCode) {
    if (!whole!.form && (await losesEarlierPatch(code, program.code, bench))) throw undoesEarlier(whole!, "the code");
    record(whole!, "replaced", "exefs/code.bin");
  }
  if (!exheaderFile && !hasNewCode && patches.length === 0) return;

  memory.set((code ?? program.code).subarray(0, memory.length));
  for (const file of patches) {
    await patchMemory(file, memory, { signal: bench.task.signal });
    if (isIps(file)) bench.unchecked.add(file.origin);
    record(file, "patched", "exefs/code.bin");
  }
  draft.program = settle(exheader, layout, memory);
}

/** The exheader with the mod's in it, and the mod's file if that changes anything. */
async function modExheader(
  current: Bytes,
  layer: ModLayer,
  bench: Workbench,
): Promise<{ file?: ModFile; exheader: Bytes }> {
  const { mod } = layer;
  const [given] = layer.find("exheader.bin");
  if (!given) return { exheader: current };
  const { size } = given.data;
  if (mod.loader === "azahar" && mod.root.place !== "luma" && !mod.isExtracted && size < 2 * EXHEADER_SIZE) {
    mod.skip(given, { code: "shadowed", reason: `Azahar ignores an exheader.bin under ${2 * EXHEADER_SIZE} bytes` });
    return { exheader: current };
  }
  const file = layer.takeFirst("exheader.bin")!;
  const bytes = await within(file.name, async () => {
    if (size !== EXHEADER_SIZE && size !== 2 * EXHEADER_SIZE)
      throw new CtrkitError(
        "malformed",
        `An exheader has 1024 or 2048 bytes, not ${size}. Get a fresh copy of the mod.`,
      );
    const data = await readAll(file.data);
    checkLayout(agreedLayout(decodeModExheader(data), mod.loader));
    return data;
  });
  const own = decodeExheader(current).accessControl.programId;
  const named = decodeExheader(bytes).accessControl.programId;
  // Some mods have one exheader for all regions. A folder that holds the rest of that title too is no such mod.
  if (!isSameTitle(own, named) && !file.form) {
    if (mod.isExtracted) throw await otherTitle(mod.name, [formatTitleId(named)], bench);
    if (mod.root.id === undefined) {
      bench.onWarning?.({
        code: "exheader-of-other-title",
        message: `${file.name}: it was taken from ${formatTitleId(named)}. Some mods have one for all regions, but the code patch must be the one for ${formatTitleId(own)}.`,
        fields: { titleId: formatTitleId(named) },
      });
    }
  }
  const exheader = await within(file.name, () => adoptExheader(current, bytes));
  return equalBytes(exheader, current) ? { exheader } : { file, exheader };
}

/** A code.bin, unpacked if it is as an ExeFS stores it. */
async function wholeCode(file: ModFile, before: CodeLayout, layout: CodeLayout, room: number): Promise<Bytes> {
  const unpacked = file.data.size < codeSize(layout) ? await unpackIfPacked(file.data) : undefined;
  const code = unpacked ?? (file.data.size <= room ? await readAll(file.data, 4 * LARGEST_CODE) : undefined);
  const size = code?.length ?? file.data.size;
  if (!code || size > room) {
    throw otherRevision(
      file,
      `it has ${size} bytes, but the exheader has room for ${room}. It is for another revision, or needs an exheader.bin.`,
    );
  }
  // A mod's data segment may have swallowed .bss, which is zeros anyway.
  const least = (layout.text.pages + layout.rodata.pages) * PAGE_SIZE + Math.min(before.data.size, layout.data.size);
  if (size >= least) return code;
  throw otherRevision(
    file,
    `it has only ${size} of the ${least} bytes that the exheader loads. It is cut short, or for another revision.`,
  );
}

/** Whether new code lacks a byte that an earlier mod put into the current one. */
async function losesEarlierPatch(code: Bytes, current: Bytes, bench: Workbench): Promise<boolean> {
  if (bench.changes.length === 0) return false;
  const original = (await readProgram(await openContent(bench.original)))?.code ?? current;
  return current.some((byte, at) => byte !== (original[at] ?? 0) && byte !== (code[at] ?? 0));
}

function withoutEndingZeros(data: Uint8Array): Uint8Array {
  return data.subarray(0, data.findLastIndex((byte) => byte !== 0) + 1);
}

/** A file cannot hold .bss. Where a patch wrote there, data grows over it, and .bss ends where it did. */
function settle(exheader: Bytes, layout: CodeLayout, memory: Bytes): Program {
  const grown = Math.max(0, Math.ceil((withoutEndingZeros(memory).length - codeSize(layout)) / PAGE_SIZE));
  const pages = layout.data.pages + grown;
  const size = codeSize(layout) + grown * PAGE_SIZE;
  const data = { address: layout.data.address, pages, size: pages * PAGE_SIZE };
  const settled = grown > 0 ? { ...layout, data, bssSize: memory.length - size } : layout;
  checkLayout(settled);
  return { exheader: patchExheader(exheader, settled), code: memory.slice(0, size) };
}
