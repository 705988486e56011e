import {
  bytesSource,
  checkRange,
  concatSource,
  CtrkitError,
  equalBytes,
  fillSink,
  formatSize,
  hex,
  layout,
  readBytes,
  u32le,
  type Sink,
  type Source,
  type Bytes,
} from "@ctrkit/core";

/** One write of a patch script: `repeat` copies of `payload`, one after another from `offset`. */
export interface PatchRecord<Payload extends Uint8Array = Uint8Array> {
  /** The place in the save. In Generation 4 it is relative to the active block. */
  readonly offset: number;
  readonly payload: Payload;
  readonly repeat: number;
}

export interface Patch {
  /** The records in order, each read when it is asked for. */
  records(): AsyncGenerator<PatchRecord<Bytes>, void>;
}

/** Ten times the largest save that PKSM opens. */
export const MAX_PAYLOAD_SIZE = 16 * 2 ** 20;

export const MAGIC_TEXT = "PKSMSCRIPT";
const MAGIC = new TextEncoder().encode(MAGIC_TEXT);
const RecordHead = layout("script record", 8, { offset: [0, u32le], length: [4, u32le] });
const RecordTail = layout("script record", 4, { repeat: [0, u32le] });
const READ_AHEAD = 64 * 1024;

/** Opens a script in the `PKSMSCRIPT` format. Only its first bytes are read here. */
export async function openPatch(source: Source): Promise<Patch> {
  const start = await readBytes(source, 0, Math.min(source.size, MAGIC.length));
  if (!equalBytes(start, MAGIC)) {
    const advice = /\.c$/i.test(source.name ?? "") ? "C scripts are for run and check." : "Is it the right file?";
    const fault = source.size === 0 ? "is empty" : "does not start with PKSMSCRIPT";
    throw new CtrkitError("malformed", `${placeOf(source)}this is not a patch script: it ${fault}. ${advice}`);
  }
  return { records: () => readRecords(source) };
}

function placeOf({ name }: Source): string {
  return name === undefined ? "" : `${name}: `;
}

async function* readRecords(source: Source): AsyncGenerator<PatchRecord<Bytes>, void> {
  let position = MAGIC.length;
  let ahead = new Uint8Array(0);
  // Most records are 13 to 16 bytes long, far too few for a read of their own.
  const take = async (length: number, what: string): Promise<Bytes> => {
    checkRange(source, position, length, what);
    if (length > MAX_PAYLOAD_SIZE) throw payloadTooLarge(placeOf(source) + what, length);
    if (length > ahead.length) {
      ahead = await readBytes(source, position, Math.max(length, Math.min(READ_AHEAD, source.size - position)));
    }
    const taken = ahead.slice(0, length);
    ahead = ahead.subarray(length);
    position += length;
    return taken;
  };

  for (let number = 1; position < source.size; number++) {
    const { offset, length } = RecordHead.decode(await take(RecordHead.size, `Record ${number}`));
    const payload = await take(length, `The payload of record ${number}`);
    const { repeat } = RecordTail.decode(await take(RecordTail.size, `The repeat count of record ${number}`));
    yield { offset, payload, repeat };
  }
}

export function payloadTooLarge(what: string, length: number): CtrkitError {
  const most = formatSize(MAX_PAYLOAD_SIZE);
  return new CtrkitError("limit", `${what} is ${hex(length)} bytes, more than any save holds. The most is ${most}.`);
}

function partsOf({ offset, payload, repeat }: PatchRecord): Uint8Array[] {
  if (payload.length > MAX_PAYLOAD_SIZE) throw payloadTooLarge("A payload", payload.length);
  return [RecordHead.encode({ offset, length: payload.length }), payload, RecordTail.encode({ repeat })];
}

/** A script of these records. The payloads are not copied. */
export function buildPatch(records: Iterable<PatchRecord>): Source {
  return concatSource([MAGIC, ...[...records].flatMap(partsOf)].map((part) => bytesSource(part)));
}

/** Writes records as they come, then commits the sink. If one fails, nothing appears. */
export function writePatch(sink: Sink, records: Iterable<PatchRecord> | AsyncIterable<PatchRecord>): Promise<void> {
  return fillSink(sink, async () => {
    await sink.write(MAGIC, 0);
    let position = MAGIC.length;
    for await (const record of records) {
      for (const part of partsOf(record)) {
        await sink.write(part, position);
        position += part.length;
      }
    }
  });
}

export function spanOf({ payload, repeat }: PatchRecord): number {
  return payload.length * repeat;
}

/** A range for messages, with its last byte: `0x10-0x13`. */
export function describeRange(offset: number, length: number): string {
  return length > 1 ? `${hex(offset)}-${hex(offset + length - 1)}` : hex(offset);
}
