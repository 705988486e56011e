import { alignUp, assembleSource, equalBytes, sliceSource, type Placement, type Source } from "@ctrkit/core";
import { hashSource } from "@ctrkit/crypto";
import {
  hasLogoInExeFs,
  MEDIA_UNIT,
  PART_NAMES,
  spanOf,
  StoredHeader,
  unitOf,
  type NcchPartName,
  type Span,
} from "./header.ts";

const BLOCK_SIZE = 0x1000;

export type PartSources = Partial<Record<NcchPartName, Source>>;

/** An NCCH without its header, and where its parts lie, in bytes. */
export interface Arrangement {
  readonly body: Source;
  readonly spans: Partial<Record<NcchPartName, Span>>;
}

/**
 * Gives each part its place. Under a stored header, they stay where they were unless a size changes. Then the RomFS and
 * the end are aligned to blocks if they were before, which is 3dstool's layout.
 */
export async function arrange(parts: PartSources, stored: StoredHeader | undefined): Promise<Arrangement> {
  if (!stored) return inOrder(parts, { part: MEDIA_UNIT, romfs: BLOCK_SIZE, end: MEDIA_UNIT });
  const unit = unitOf(stored);
  const part = Math.max(unit, MEDIA_UNIT);
  const wasInBlocks = [stored.size, stored.romfs.offset, stored.romfs.size].every((n) => (n * unit) % BLOCK_SIZE === 0);
  const end = wasInBlocks ? Math.max(part, BLOCK_SIZE) : part;
  return (await inPlace(parts, stored)) ?? inOrder(parts, { part, romfs: end, end });
}

function inOrder(parts: PartSources, alignment: Record<"part" | "romfs" | "end", number>): Arrangement {
  const spans: Arrangement["spans"] = {};
  const placed: Placement[] = [];
  let end = StoredHeader.size;
  for (const name of PART_NAMES) {
    const data = parts[name];
    if (!data) continue;
    const offset = name === "exheader" ? end : alignUp(end, name === "romfs" ? alignment.romfs : alignment.part);
    end = alignUp(offset + data.size, alignment.part);
    spans[name] = { offset, size: end - offset };
    placed.push({ offset, data });
  }
  return { body: assembleSource(alignUp(end, alignment.end), placed), spans };
}

async function inPlace(parts: PartSources, stored: StoredHeader): Promise<Arrangement | undefined> {
  const spans = Object.fromEntries(PART_NAMES.map((name) => [name, spanOf(stored, name)]));
  if (PART_NAMES.some((name) => parts[name]?.size !== spans[name]?.size)) return undefined;
  const sharesLogo = hasLogoInExeFs(stored);
  const placed = PART_NAMES.filter((name) => parts[name] && !(name === "logo" && sharesLogo))
    .map((name) => ({ offset: spans[name]!.offset, data: parts[name]! }))
    .sort((a, b) => a.offset - b.offset);
  const body = assembleSource(stored.size * unitOf(stored), placed);
  if (!sharesLogo) return { body, spans };
  const shared = sliceSource(body, spans.logo!.offset, spans.logo!.size);
  return equalBytes(await hashSource(shared), await hashSource(parts.logo!)) ? { body, spans } : undefined;
}
