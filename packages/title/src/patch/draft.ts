import {
  bytesSource,
  equalBytes,
  readAll,
  readBytes,
  verifyPart,
  within,
  type Bytes,
  type FileEntry,
  type Source,
  type TaskOptions,
} from "@ctrkit/core";
import { buildExeFs, compressCode, decompressCode, openExeFs } from "@ctrkit/exefs";
import {
  buildNcch,
  decodeExheader,
  EXHEADER_SIZE,
  LARGEST_CODE,
  patchExheader,
  patchNcch,
  splitTitleId,
  verifyNcch,
  type Ncch,
  type NcchParts,
} from "@ctrkit/ncch";
import { openRomFs, patchRomFs } from "@ctrkit/romfs";
import type { ImageOptions } from "../title.ts";
import { refuseDamage } from "../verify/findings.ts";
import { unsigned } from "./exheader.ts";
import { RomFsLayer } from "./romfs-layer.ts";

/** An exheader with its descriptor, and the unpacked code. */
export interface Program {
  readonly exheader: Bytes;
  readonly code: Bytes;
}

/** The id with another unique id. Updates, and the partitions of a card, differ in the bits that stay. */
export function withUniqueId(id: bigint, uniqueId: number): bigint {
  return (id & ~0xffffff00n) | (BigInt(uniqueId) << 8n);
}

/**
 * A zip unpacks a large file on another thread when it is first read, and the hashing reads one file at a time. Touching
 * the files ahead of it keeps every core busy. The hashing meets any error itself.
 */
function warmUp(files: readonly FileEntry[], signal: AbortSignal | undefined): void {
  const large = files.filter(({ data }) => data.size > 2 ** 20);
  const touchAll = async (): Promise<void> => {
    for (let file; !signal?.aborted && (file = large.pop());) await readBytes(file.data, 0, 1);
  };
  touchAll().catch(() => undefined);
}

/** One content, with the changes so far. What no step asks for is never read. */
export class Draft {
  readonly ncch: Ncch;
  /** The ExeFS files that are replaced, but for the code. */
  readonly assets = new Map<string, Bytes>();
  /** Set once it has changed. */
  program: Program | undefined;
  /** The patch with checksums that made its RomFS. */
  patch: string | undefined;
  #parts: NcchParts;
  #original: Promise<Program | undefined> | undefined;
  #romfs: RomFsLayer | undefined;

  constructor(ncch: Ncch) {
    this.ncch = ncch;
    this.#parts = ncch.parts;
  }

  /** Rebuilding would hide a stale hash in a header or in the ExeFS. */
  static async open(ncch: Ncch, index: number, { keys }: ImageOptions): Promise<Draft> {
    const findings = await verifyPart(`content ${index}`, () => verifyNcch(ncch.source, { keys, quick: true }));
    refuseDamage(ncch.source, findings, "fix-hashes");
    return new Draft(ncch);
  }

  get parts(): NcchParts {
    return this.#parts;
  }

  replace(parts: Partial<NcchParts>): void {
    this.#parts = { ...this.#parts, ...parts };
    if (parts.romfs) this.#romfs = undefined;
  }

  async romFs(): Promise<RomFsLayer | undefined> {
    const { romfs } = this.#parts;
    return (this.#romfs ??= romfs && new RomFsLayer(await openRomFs(romfs)));
  }

  async currentProgram(): Promise<Program | undefined> {
    return this.program ?? (this.#original ??= readProgram(this.ncch));
  }

  /** An ExeFS file as it is now. Newer titles keep the logo in a region of its own. */
  async asset(name: string): Promise<Bytes | undefined> {
    const { logo, exefs } = this.#parts;
    if (this.assets.has(name)) return this.assets.get(name);
    if (name === "logo" && logo) return readAll(logo);
    const files = exefs && (await openExeFs(exefs));
    return files?.has(name) ? readAll(files.file(name), LARGEST_CODE) : undefined;
  }

  /** The content in the clear, with its changes and its new unique id. Undefined if it has neither. */
  async build(uniqueId: number | undefined, task: TaskOptions): Promise<Source | undefined> {
    const parts = this.#parts;
    const { header } = this.ncch;
    const own = splitTitleId(header.programId).uniqueId;
    const follow = (id: bigint): bigint =>
      uniqueId !== undefined && splitTitleId(id).uniqueId === own ? withUniqueId(id, uniqueId) : id;
    const ids = { titleId: follow(header.titleId), programId: follow(header.programId) };
    const romfsChanges = this.#romfs?.changes;
    const changesExheader = parts.exheader !== undefined && (this.program !== undefined || uniqueId !== undefined);
    if (!changesExheader && !romfsChanges && this.assets.size === 0 && parts === this.ncch.parts)
      return uniqueId === undefined ? undefined : patchNcch(this.ncch, { ...ids, encryption: "none" });

    warmUp(romfsChanges?.files ?? [], task.signal);
    const files = new Map<string, Uint8Array>(this.assets);
    const logo = parts.logo && files.get("logo");
    if (logo) files.delete("logo");
    const code = await this.#storedCode();
    if (code) files.set(".code", code.data);
    const replaced = Array.from(files, ([path, data]) => ({ path, data: bytesSource(data) }));
    return buildNcch({
      ...parts,
      header: { ...parts.header, ...ids },
      exheader: changesExheader ? bytesSource(await this.#exheader(follow, code?.isCompressed)) : parts.exheader,
      logo: logo ? bytesSource(logo) : parts.logo,
      exefs: files.size > 0 ? await buildExeFs([...(await openExeFs(parts.exefs!)).files(), ...replaced]) : parts.exefs,
      romfs: romfsChanges ? await patchRomFs(parts.romfs!, romfsChanges, task) : parts.romfs,
    });
  }

  /** The new `.code`, if it changed. It is compressed if the game's was, and that still makes it smaller. */
  async #storedCode(): Promise<{ data: Uint8Array; isCompressed: boolean } | undefined> {
    if (!this.program || equalBytes(this.program.code, (await this.#original)!.code)) return undefined;
    const { exheader, code } = this.program;
    const packed = decodeExheader(exheader).compressedCode ? compressCode(code) : undefined;
    return { data: packed ?? code, isCompressed: packed !== undefined };
  }

  async #exheader(follow: (id: bigint) => bigint, compressedCode: boolean | undefined): Promise<Uint8Array> {
    const stored = await readAll(this.ncch.part("exheader"));
    const current = this.program?.exheader ?? stored;
    const { jumpId, accessControl } = decodeExheader(current);
    const programId = follow(accessControl.programId);
    // Naming the old id again would overwrite the wildcards in a descriptor's.
    const ids = programId === accessControl.programId ? {} : { programId };
    const exheader = patchExheader(current, { ...ids, jumpId: follow(jumpId), compressedCode });
    const keepsDescriptor = equalBytes(exheader.subarray(EXHEADER_SIZE), stored.subarray(EXHEADER_SIZE));
    return keepsDescriptor ? exheader : unsigned(exheader);
  }
}

/** The exheader and the unpacked code of a CXI, whose hashes the caller has checked. */
export async function readProgram({ parts, source }: Ncch): Promise<Program | undefined> {
  const exefs = parts.exheader && parts.exefs && (await openExeFs(parts.exefs, { keepDamaged: true }));
  if (!exefs?.has(".code")) return undefined;
  const exheader = await readAll(parts.exheader!);
  const code = await readAll(exefs.file(".code"), LARGEST_CODE);
  return within(source.name, () => ({
    exheader,
    code: decodeExheader(exheader).compressedCode ? decompressCode(code) : code,
  }));
}
