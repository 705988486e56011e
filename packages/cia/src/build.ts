import { concatSource, fillSink, forEachChunk, type Sink, type Source, type TaskOptions } from "@ctrkit/core";
import { checkArgument } from "@ctrkit/core/utils";
import { aesCbcEncrypt, aesCbcEncryptSource } from "@ctrkit/crypto";
import { hashContents, type ContentPass } from "./hash-contents.ts";
import type { CiaContent, CiaParts } from "./parts.ts";
import { planChange } from "./plan-change.ts";
import { planNew } from "./plan-new.ts";
import { AES_BLOCK, type Plan, type PlanOptions } from "./plan.ts";
import { contentIv } from "./ticket.ts";

/** The keys open content 0 for its defaults, and give the common key. */
export interface BuildCiaOptions extends PlanOptions, TaskOptions {
  /** Gets the contents while they are hashed, to check them. What it reads front to back is not read again; if it throws, so does the build. */
  inspect?: (contents: readonly CiaContent[]) => Promise<void>;
  /** For `buildCia`: the hash of every content by its index, if those are known. It then reads none. */
  hashes?: ReadonlyMap<number, Uint8Array>;
}

function plan(parts: CiaParts, options: BuildCiaOptions): Promise<Plan> {
  checkArgument(parts, "object", "parts");
  checkArgument(parts.contents, "list", "parts.contents");
  for (const { data } of parts.contents) checkArgument(data, "source", "parts.contents[].data");
  checkArgument(parts.certificates, "bytes?", "parts.certificates");
  checkArgument(options.titleKey, "bytes?", "options.titleKey");
  return parts.original ? planChange(parts.original, parts, options) : planNew(parts, options);
}

function hashAll(
  contents: readonly CiaContent[],
  { inspect, ...task }: BuildCiaOptions,
  pass: ContentPass,
): Promise<Uint8Array[]> {
  const asContents = (sources: Source[]): CiaContent[] =>
    contents.map((content, i) => ({ ...content, data: sources[i]! }));
  return hashContents(
    contents.map(({ data }) => data),
    { ...task, ...pass, inspect: inspect && ((sources) => inspect(asContents(sources))) },
  );
}

/** Writes a CIA and commits the sink. It hashes while it writes, so each content is read once. */
export async function writeCia(sink: Sink, parts: CiaParts, options: BuildCiaOptions = {}): Promise<void> {
  checkArgument(sink, "sink", "sink");
  return fillSink(sink, async () => {
    const { contents, contentsOffset, head, tail } = await plan(parts, options);
    const { titleKey } = options;
    const chains = titleKey ? contents.map(({ index }) => contentIv(index)) : [];
    const encrypt = (piece: Uint8Array, position: number): void => {
      piece.set(aesCbcEncrypt(titleKey!, chains[position]!, piece));
      chains[position] = piece.slice(-AES_BLOCK);
    };
    let end = contentsOffset;
    const onChunk = (chunk: Uint8Array, offset: number): Promise<void> => {
      end += chunk.length;
      return sink.write(chunk, contentsOffset + offset);
    };
    const hashes = await hashAll(contents, options, { stage: "Writing", onPiece: titleKey && encrypt, onChunk });
    await forEachChunk(tail, (chunk, offset) => sink.write(chunk, end + offset));
    await forEachChunk(head(hashes), (chunk, offset) => sink.write(chunk, offset));
  });
}

/** The same bytes as `writeCia`, as a source, for outputs that cannot seek. It reads each content now, to hash it. */
export async function buildCia(parts: CiaParts, options: BuildCiaOptions = {}): Promise<Source> {
  const { contents, head, tail } = await plan(parts, options);
  const { titleKey } = options;
  const known = options.hashes && contents.map(({ index }) => options.hashes!.get(index)!);
  const hashes = known ?? (await hashAll(contents, options, { stage: "Hashing" }));
  const stored = contents.map(({ index, data }) =>
    titleKey ? aesCbcEncryptSource(data, titleKey, contentIv(index)) : data,
  );
  return concatSource([head(hashes), ...stored, tail]);
}
