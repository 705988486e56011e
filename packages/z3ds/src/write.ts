import { CtrkitError, fillSink, type Sink, type Source } from "@ctrkit/core";
import { encodeMetadata, Header, VERSION } from "./header.ts";
import { packFrames, type PackOptions } from "./pack.ts";
import { encodeSeekTable } from "./seek-table.ts";
import type { Frame } from "./zstd.worker.ts";

/** Each kind of file that Azahar compresses. A read unpacks a whole frame, so what is played has small ones. */
const KINDS = {
  cci: { innerMagic: "NCSD", frameSize: 256 * 2 ** 10 },
  ncch: { innerMagic: "NCCH", frameSize: 256 * 2 ** 10 },
  "3dsx": { innerMagic: "3DSX", frameSize: 256 * 2 ** 10 },
  cia: { innerMagic: "CIA\0", frameSize: 2 ** 20 },
};

/** What a Z3DS file can hold. */
export type Z3dsKind = "cci" | "ncch" | "3dsx" | "cia";

export interface WriteZ3dsOptions extends PackOptions {
  /** zstd's level, from 1 to 19. The default is Azahar's, 3. */
  level?: number;
  /** Notes to store beside `compressor` and `maxframesize`. */
  metadata?: Readonly<Record<string, string | Uint8Array>>;
}

/**
 * Compresses a file, byte for byte and with checksums, and commits the sink. Every core helps, and the output is the same for any
 * number of them. Azahar opens only decrypted titles; that is the caller's concern.
 */
export function writeZ3ds(sink: Sink, source: Source, kind: Z3dsKind, options: WriteZ3dsOptions = {}): Promise<void> {
  return fillSink(sink, async () => {
    const { innerMagic, frameSize } = KINDS[kind];
    const { level = 3 } = options;
    if (!Number.isInteger(level) || level < 1 || level > 19) {
      throw new CtrkitError("invalid-input", `The level of compression is ${level}. Give one from 1 to 19.`);
    }
    const metadata = encodeMetadata({ compressor: "ctrkit", maxframesize: String(frameSize), ...options.metadata });
    const start = Header.size + metadata.length;
    const frames: Frame[] = [];
    let end = start;
    await packFrames(source, { ...options, frameSize, level }, (data, batch) => {
      frames.push(...batch);
      end += data.length;
      return sink.write(data, end - data.length);
    });
    const table = encodeSeekTable(frames);
    const header = Header.encode({
      innerMagic: new TextEncoder().encode(innerMagic),
      version: VERSION,
      headerSize: Header.size,
      metadataSize: metadata.length,
      packedSize: end - start + table.length,
      size: source.size,
    });
    await sink.write(table, end);
    await sink.write(metadata, Header.size);
    await sink.write(header, 0);
  });
}
