import { fillSink, within, writeSource, type Finding, type Sink, type Source, type TaskOptions } from "@ctrkit/core";
import { buildCci } from "@ctrkit/cci";
import { verifyCia, writeCia } from "@ctrkit/cia";
import { openNcch } from "@ctrkit/ncch";
import {
  convertContents,
  FIX_HASHES_ADVICE,
  verifyContent,
  type ConvertedContent,
  type ConvertOptions,
} from "./convert-contents.ts";
import { openTitle, type Title } from "./image.ts";
import { chainKind } from "./known-data.ts";
import { refuseDamage } from "./verify.ts";

/**
 * Writes a CIA, card image or NCCH as one of those, and commits the sink. The manual and the Download Play child are
 * kept, and a CIA gets the SD flag. Every hash of the input is checked while it is written, unless `quick` is set.
 */
export function convertImage(sink: Sink, source: Source, options: ConvertOptions = {}): Promise<void> {
  return fillSink(sink, () =>
    within(source.name, async () => {
      const title = await openTitle(source, options);
      const contents = await convertContents(source, title, options);
      await writeChecked({ sink, source, title, contents }, options, (unfinished, task) =>
        write(unfinished, title, contents, { ...options, ...task }),
      );
    }),
  );
}

export interface Conversion {
  readonly sink: Sink;
  readonly source: Source;
  readonly title: Title;
  readonly contents: readonly ConvertedContent[];
}

/** Runs `write` beside the full check of the input, and stops each when the other fails. The sink is left uncommitted. */
export async function writeChecked(
  conversion: Conversion,
  options: ConvertOptions,
  write: (sink: Sink, task: TaskOptions) => Promise<void>,
): Promise<void> {
  const stop = new AbortController();
  const signal = options.signal ? AbortSignal.any([options.signal, stop.signal]) : stop.signal;
  const leave = (): Promise<void> => Promise.resolve();
  const unfinished: Sink = {
    write: (data, offset) => conversion.sink.write(data, offset),
    commit: leave,
    abort: leave,
  };
  const check = async (): Promise<void> => {
    if (options.fixHashes || options.quick) return;
    refuseDamage(
      conversion.source,
      await verifyInput(conversion, { ...options, signal, onProgress: undefined }),
      FIX_HASHES_ADVICE,
    );
  };
  await Promise.all([write(unfinished, { signal }), check()].map((work) => work.catch((error) => stop.abort(error))));
  signal.throwIfAborted();
}

async function verifyInput({ source, title, contents }: Conversion, options: ConvertOptions): Promise<Finding[]> {
  if (title.cia) return verifyCia(source, options);
  const findings: Finding[][] = [];
  for (const content of contents) findings.push(await verifyContent(content, options));
  return findings.flat();
}

async function write(
  sink: Sink,
  { cia, cci }: Title,
  contents: readonly ConvertedContent[],
  options: ConvertOptions,
): Promise<void> {
  const { to = "cia" } = options;
  if (to === "cxi") return writeSource(sink, contents[0]!.data, options);
  if (to === "cci") {
    // New ids would need new encryption.
    let keepIds = cci !== undefined;
    for (const { data } of contents.slice(1)) keepIds ||= (await openNcch(data, options)).locked !== undefined;
    const parts = { ...cci?.parts, saveDataSize: cia?.tmd.saveDataSize, contents };
    return writeSource(sink, await buildCci(parts, { ...options, keepIds }), options);
  }
  const own = cia?.parts.certificates;
  const certificates = own && chainKind(own) === "retail" ? own : (options.certificates ?? own);
  const titleKey = options.encryption === "keep" ? cia?.titleKey : undefined;
  return writeCia(sink, { ...cia?.parts, meta: cia?.meta, certificates, contents }, { ...options, titleKey });
}
