import {
  checkComplete,
  CtrkitError,
  formatSize,
  hasMagic,
  readBytes,
  sliceSource,
  within,
  type Source,
  type TaskOptions,
} from "@ctrkit/core";
import { frameSource } from "./frames.ts";
import { decodeMetadata, Header, VERSION } from "./header.ts";
import { readSeekTable } from "./seek-table.ts";

/** An opened Z3DS file. */
export interface Z3ds {
  /** The original file, under the compressed file's name. A read unpacks only the frames that it touches. */
  readonly data: Source;
  /** What the writer says is inside: `NCSD`, `NCCH`, `CIA\0` or `3DSX`. Some write `UNKN`, so go by `data`. */
  readonly innerMagic: string;
  /** The writer's notes, such as `compressor`. Nothing needs them. */
  readonly metadata: ReadonlyMap<string, Uint8Array<ArrayBuffer>>;
  readonly frameCount: number;
}

/** Twice the largest card. */
const MAX_SIZE = 16 * 2 ** 30;
const MOST_METADATA_READ = 2 ** 20;

/** Whether a source starts as a Z3DS file does, whatever its name. */
export function isZ3ds(source: Source): Promise<boolean> {
  return hasMagic(source, "Z3DS");
}

/** Opens a .zcci, .zcia, .zcxi or .z3dsx. Only its header and seek table are read, and zstd is not loaded yet. */
export function openZ3ds(source: Source, { threads }: Pick<TaskOptions, "threads"> = {}): Promise<Z3ds> {
  return within(source.name, async () => {
    const { innerMagic, version, headerSize, metadataSize, packedSize, size } = await Header.read(source);
    if (version !== VERSION) {
      throw new CtrkitError(
        "unsupported",
        `This is version ${version} of Z3DS, and only version ${VERSION} is known. Decompress the file in Azahar.`,
        { fields: { version } },
      );
    }
    if (size > MAX_SIZE) {
      throw new CtrkitError("limit", `It unpacks to ${formatSize(size)}; the most is ${formatSize(MAX_SIZE)}.`);
    }
    checkComplete(source, headerSize + metadataSize + packedSize);
    const body = sliceSource(source, headerSize + metadataSize, packedSize, "The compressed data");
    const table = await readSeekTable(body, size);
    return {
      data: frameSource(body, table, threads),
      innerMagic: String.fromCharCode(...innerMagic),
      metadata: decodeMetadata(await readBytes(source, headerSize, Math.min(metadataSize, MOST_METADATA_READ))),
      frameCount: table.plainOffsets.length - 1,
    };
  });
}
