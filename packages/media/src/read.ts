import { CtrkitError, readAll, readBytes, within, type Source, type Warning, type WarningOptions } from "@ctrkit/core";
import { checkArgument, warningsWithin } from "@ctrkit/core/utils";
import { fitPicture } from "./fit.ts";
import { decodeJpeg } from "./jpeg.ts";
import type { Picture } from "./picture.ts";
import { decodePng } from "./png-decode.ts";
import type { Sound } from "./sound.ts";
import { decodeVorbis } from "./vorbis.ts";
import { decodeWav } from "./wav.ts";

export interface ReadPictureOptions extends WarningOptions {
  /** The size that is needed. A picture of another size goes through `fitPicture`, with a warning. */
  fit?: Pick<Picture, "width" | "height">;
}

type Decoder<T> = (data: Uint8Array, warn: (warning: Warning) => void) => T | Promise<T>;

const LARGEST_FILE = 256 * 2 ** 20;

/** How files start. Those that cannot be read are here so that the message can say what a file really is. */
const SIGNATURES = {
  "a PNG": /^\x89PNG/,
  "a JPEG": /^\xff\xd8\xff/,
  "a WAV": /^(RIFF|RF64)....WAVE/s,
  "an Ogg file": /^OggS/,
  "a GIF": /^GIF8/,
  "a BMP": /^BM....\0\0/s,
  "a WebP": /^RIFF....WEBP/s,
  "a TIFF": /^(II\*\0|MM\0\*)/,
  "a Photoshop file": /^8BPS/,
  "an MP3": /^(ID3|\xff[\xe2-\xfb])/,
  "a FLAC file": /^fLaC/,
  "an AIFF": /^FORM....AIF/s,
  "an MP4, M4A, HEIC or AVIF file": /^....ftyp/s,
  "an SMDH": /^SMDH/,
  "a finished banner": /^CBMD/,
  "a CGFX": /^CGFX/,
  "a CWAV": /^CWAV/,
  "a zip": /^PK/,
  "an SVG or a web page": /^(\xef\xbb\xbf)?\s*</,
  "a Git LFS pointer, whose file was not fetched": /^version https:\/\/git-lfs/,
  empty: /^$/,
};

function read<T>(
  source: Source,
  decoders: Partial<Record<keyof typeof SIGNATURES, Decoder<T>>>,
  wanted: string,
  { onWarning }: WarningOptions,
): Promise<T> {
  return within(source.name, async () => {
    const start = String.fromCharCode(...(await readBytes(source, 0, Math.min(source.size, 32))));
    const kind = (Object.keys(SIGNATURES) as (keyof typeof SIGNATURES)[]).find((key) => SIGNATURES[key].test(start));
    const decode = kind && decoders[kind];
    if (!decode) throw new CtrkitError("unsupported", `This is ${kind ?? "an unknown kind of file"}. Use ${wanted}.`);
    return decode(await readAll(source, LARGEST_FILE), warningsWithin(source.name, onWarning));
  });
}

/** Reads a PNG or a JPEG, whatever its name. Each decoder is loaded only when it is needed. */
export async function readPicture(source: Source, options: ReadPictureOptions = {}): Promise<Picture> {
  checkArgument(source, "source", "source");
  const picture = await read(source, { "a PNG": decodePng, "a JPEG": decodeJpeg }, "a PNG or JPEG picture", options);
  const { width, height } = picture;
  const { fit = picture } = options;
  if (width === fit.width && height === fit.height) return picture;
  const message = `The picture has ${width} by ${height} pixels, and was fitted into ${fit.width} by ${fit.height}.`;
  warningsWithin(source.name, options.onWarning)({ code: "picture-fitted", message, fields: { width, height } });
  return fitPicture(picture, fit.width, fit.height);
}

/** Reads a WAV or an Ogg Vorbis file, whatever its name. The Vorbis decoder is loaded only when it is needed. */
export async function readSound(source: Source, options: WarningOptions = {}): Promise<Sound> {
  checkArgument(source, "source", "source");
  return read(source, { "a WAV": decodeWav, "an Ogg file": decodeVorbis }, "a WAV or Ogg Vorbis sound", options);
}
