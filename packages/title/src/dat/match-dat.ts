import { forEachChunk, toHex, type Finding, type Source, type TaskOptions } from "@ctrkit/core";
import { bareReason, checkArgument, crc32 } from "@ctrkit/core/utils";
import { createSha1, createSha256 } from "@ctrkit/crypto";
import { CONTAINERS } from "../containers/table.ts";
import { detectFormat, unwrapImage } from "../open/open-image.ts";
import { openTitle } from "../open/open-title.ts";
import type { ImageOptions } from "../title.ts";
import { imageViews, viewAsItIs, type ImageView } from "../views/image-views.ts";
import { ifPossible } from "../views/view.ts";
import type { DatEntry } from "./read-dat.ts";

interface Digest {
  update(chunk: Uint8Array): void;
  digest(): Uint8Array;
}

const DIGESTS: Record<DatEntry["algorithm"], () => Digest> = {
  sha1: createSha1,
  sha256: createSha256,
  crc() {
    let crc = 0;
    return {
      update: (chunk) => void (crc = crc32(chunk, crc)),
      digest: () => Uint8Array.of(crc >>> 24, crc >>> 16, crc >>> 8, crc),
    };
  },
};

/**
 * Looks a dump up in a DAT, in every form that `imageViews` gives. The finding is a note `listed` whose fields name the
 * `game` and the `view`; `bad-dump`, if the DAT marks it so; or `unlisted`. It reads the file once if the likeliest form
 * is listed, and at most once more.
 */
export async function matchDat(
  file: Source,
  dat: readonly DatEntry[],
  options: ImageOptions & TaskOptions = {},
): Promise<Finding> {
  checkArgument(dat, "list", "dat");
  const source = await unwrapImage(file, options);
  const format = await detectFormat(source);
  const isTitle = CONTAINERS.some((row) => row.format === format);
  const all = (isTitle && (await ifPossible(async () => imageViews(await openTitle(source, options))))) || [
    viewAsItIs(source),
  ];
  const entriesFor = (view: ImageView): DatEntry[] => dat.filter(({ size }) => size === view.data.size);
  const fitting = all.filter((view) => entriesFor(view).length > 0);

  const isStoredEncrypted = all.some(({ encryption }) => encryption === "decrypted");
  const likelihood = (view: ImageView): number => {
    const isEncrypted = view.encryption === "as it is" ? isStoredEncrypted : view.encryption === "encrypted again";
    return 2 * Number(entriesFor(view).some(({ encrypted }) => encrypted === isEncrypted)) + Number(view.blanked);
  };
  const readable = fitting.filter(({ locked }) => !locked).sort((a, b) => likelihood(b) - likelihood(a));
  for (const views of [readable.slice(0, 1), readable.slice(1)]) {
    const checksums = await checksumsOf(views, entriesFor, options);
    for (const [i, view] of views.entries()) {
      const found = entriesFor(view).filter(({ algorithm, checksum }) => checksums[i]!.get(algorithm) === checksum);
      if (found[0]) return listed(found.find(({ bad }) => !bad) ?? found[0], view);
    }
  }
  const hidden = fitting.find(({ locked }) => locked);
  const message = hidden
    ? `The DAT does not list it in the forms that could be tried. It may list it ${hidden.encryption}, but that takes a key. ${bareReason(hidden.locked!)}`
    : "The DAT does not list it: it was changed or badly dumped, or the DAT is of other titles.";
  return { kind: "unchecked", code: "unlisted", part: [], message, remedy: hidden?.locked?.remedy };
}

function listed({ game, bad }: DatEntry, { label }: ImageView): Finding {
  const fields = { game, view: label };
  return bad
    ? { kind: "damaged", code: "bad-dump", part: [], fields, message: `The DAT lists it as a bad dump of ${game}.` }
    : { kind: "note", code: "listed", part: [], fields, message: `It is ${game}. The DAT lists ${label}.` };
}

/** All views advance together, so that the file under them is read from the disk, or decompressed, only once. */
async function checksumsOf(
  views: readonly ImageView[],
  entriesFor: (view: ImageView) => DatEntry[],
  task: TaskOptions,
): Promise<Map<string, string>[]> {
  const digests = views.map((view) =>
    [...new Set(entriesFor(view).map(({ algorithm }) => algorithm))].map((name) => ({ name, digest: DIGESTS[name]() })),
  );
  const [longest, ...others] = views.toSorted((a, b) => b.data.size - a.data.size);
  if (!longest) return [];
  const update = (view: ImageView, chunk: Uint8Array): void =>
    digests[views.indexOf(view)]!.forEach(({ digest }) => digest.update(chunk));
  let buffer: Uint8Array | undefined;
  let turn = Promise.resolve();
  const consume = async (chunk: Uint8Array, offset: number): Promise<void> => {
    update(longest, chunk);
    for (const view of others.filter(({ data }) => offset < data.size)) {
      const piece = (buffer ??= new Uint8Array(chunk.length)).subarray(
        0,
        Math.min(chunk.length, view.data.size - offset),
      );
      await view.data.read(piece, offset);
      update(view, piece);
    }
  };
  await forEachChunk(longest.data, (chunk, offset) => (turn = turn.then(() => consume(chunk, offset))), {
    ...task,
    stage: "Matching",
    held: 1,
  });
  return digests.map((each) => new Map(each.map(({ name, digest }) => [name, toHex(digest.digest())])));
}
