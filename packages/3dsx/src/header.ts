import { alignUp, CtrkitError, formatSize, layout, magic, u16le, u32le, type Source } from "@ctrkit/core";
import { PAGE_SIZE } from "@ctrkit/core/utils";

/** Where a title's code is loaded. */
export const CODE_ADDRESS = 0x100000;
/** A word to relocate has 28 bits for its target. */
const LARGEST_PROGRAM = 2 ** 28;

// prettier-ignore
const Header = layout("3DSX header", 0x20, {
  magic:                [0x00, magic("3DSX")],
  headerSize:           [0x04, u16le],
  relocationHeaderSize: [0x06, u16le],
  textSize:             [0x10, u32le],
  rodataSize:           [0x14, u32le],
  dataAndBssSize:       [0x18, u32le],
  bssSize:              [0x1c, u32le],
});

// prettier-ignore
const Extension = layout("extended 3DSX header", 12, {
  iconOffset:  [0, u32le],
  iconSize:    [4, u32le],
  romfsOffset: [8, u32le],
});

/** A part of a program, as loaded at 0x100000. */
export interface Segment {
  readonly address: number;
  /** The pages of 0x1000 bytes that it takes, without the BSS. */
  readonly pages: number;
  /** Its bytes, without the BSS. */
  readonly size: number;
}

/** Where a program's parts are loaded, as an exheader says it. */
export interface ProgramLayout {
  readonly text: Segment;
  readonly rodata: Segment;
  readonly data: Segment;
  /** The zeros that follow the writable data. */
  readonly bssSize: number;
}

export function damaged(what: string): CtrkitError {
  return new CtrkitError("malformed", `The 3DSX is damaged: ${what}. Get a fresh copy, or build it again.`);
}

export interface Headers {
  readonly layout: ProgramLayout;
  /** The relocation headers follow the file's own. */
  readonly headerSize: number;
  readonly relocationHeaderSize: number;
  /** 0 for none. */
  readonly iconOffset: number;
  readonly iconSize: number;
  /** 0 for none. */
  readonly romfsOffset: number;
}

export async function readHeaders(source: Source): Promise<Headers> {
  const { headerSize, relocationHeaderSize, textSize, rodataSize, dataAndBssSize, bssSize } = await Header.read(source);
  if (headerSize < Header.size || relocationHeaderSize % 4 !== 0) throw damaged("its headers have impossible sizes");
  if (bssSize > dataAndBssSize) throw damaged("its BSS is larger than the data that includes it");
  if (textSize === 0) throw damaged("it has no code");
  const memory = textSize + rodataSize + dataAndBssSize;
  if (memory >= LARGEST_PROGRAM) throw damaged(`it claims ${formatSize(memory)}, which is more than a console has`);

  let end = CODE_ADDRESS;
  const next = (size: number): Segment => {
    const address = end;
    end += alignUp(size, PAGE_SIZE);
    return { address, pages: (end - address) / PAGE_SIZE, size };
  };
  const extended = headerSize >= Header.size + Extension.size;
  return {
    layout: { text: next(textSize), rodata: next(rodataSize), data: next(dataAndBssSize - bssSize), bssSize },
    headerSize,
    relocationHeaderSize,
    ...(extended ? await Extension.read(source, Header.size) : { iconOffset: 0, iconSize: 0, romfsOffset: 0 }),
  };
}
