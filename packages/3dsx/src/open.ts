import {
  checkComplete,
  hasMagic,
  readAll,
  readBytes,
  sliceSource,
  viewOf,
  within,
  type Bytes,
  type Source,
} from "@ctrkit/core";
import { PAGE_SIZE } from "@ctrkit/core/utils";
import { CODE_ADDRESS, damaged, readHeaders, type ProgramLayout } from "./header.ts";
import { relocate, RULES } from "./relocate.ts";

/** An opened 3DSX: a program for the Homebrew Launcher. */
export interface ThreeDsx {
  /** Where the program's parts go when it is loaded as a title. */
  readonly layout: ProgramLayout;
  /** Its SMDH, if it has one. */
  readonly icon: Source | undefined;
  /** Its RomFS, if it has one. There is no hash tree around it. */
  readonly romfs: Source | undefined;
  /** Reads the three segments, each in whole pages, and relocates them to 0x100000: the `.code` of an ExeFS. */
  readonly loadCode: () => Promise<Bytes>;
}

export function is3dsx(source: Source): Promise<boolean> {
  return hasMagic(source, "3DSX");
}

/** Opens a 3DSX. Only its headers are read, and every part is checked to lie inside the file. */
export function open3dsx(source: Source): Promise<ThreeDsx> {
  return within(source.name, async () => {
    const { layout, headerSize, relocationHeaderSize, iconOffset, iconSize, romfsOffset } = await readHeaders(source);
    const segments = [layout.text, layout.rodata, layout.data];
    const counts = viewOf(await readBytes(source, headerSize, 3 * relocationHeaderSize, "The relocation headers"));

    const tableSizes = segments.map((_, segment) =>
      Array.from(
        { length: relocationHeaderSize / 4 },
        (_, table) => 4 * counts.getUint32(segment * relocationHeaderSize + 4 * table, true),
      ),
    );

    let end = headerSize + counts.byteLength;
    const programEnd = [...segments.map(({ size }) => size), ...tableSizes.flat()].reduce((a, b) => a + b, end);
    // The RomFS comes last, and only its own tables know its size.
    checkComplete(source, Math.max(programEnd, iconOffset && iconOffset + iconSize, romfsOffset));
    const next = (size: number): Source => sliceSource(source, (end += size) - size, size);
    const stored = segments.map(({ size }) => next(size));
    const tables = tableSizes.map((sizes) => sizes.map(next));
    if ([iconOffset, romfsOffset].some((offset) => offset > 0 && offset < end)) {
      throw damaged("its icon or RomFS lies inside the program");
    }

    const loadCode = async (): Promise<Bytes> => {
      const code = new Uint8Array(segments.reduce((size, { pages }) => size + pages * PAGE_SIZE, 0));
      for (const [i, segment] of segments.entries()) {
        const start = segment.address - CODE_ADDRESS;
        await stored[i]!.read(code.subarray(start, start + segment.size), 0);
        for (const [kind, table] of tables[i]!.slice(0, RULES.length).entries()) {
          relocate(code, segment, await readAll(table), RULES[kind]!);
        }
      }
      return code;
    };
    const romfsSize = source.size - romfsOffset;
    return {
      layout,
      icon: iconOffset && iconSize ? sliceSource(source, iconOffset, iconSize) : undefined,
      romfs: romfsOffset ? sliceSource(source, romfsOffset, romfsSize) : undefined,
      loadCode: () => within(source.name, loadCode),
    };
  });
}
