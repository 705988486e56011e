// The icon and the banner as files that people can open. Each is only a file in the ExeFS, so one that cannot be read
// is no fault of the image, and gives nothing.
import type { ThreeDsx } from "@ctrkit/3dsx";
import { decodeBanner, decodeCwav, decodeFlatModel, LARGEST_BANNER } from "@ctrkit/banner";
import { readAll, readBytes, type Bytes, type DamageOptions } from "@ctrkit/core";
import { ifSound } from "@ctrkit/core/utils";
import { openExeFs } from "@ctrkit/exefs";
import { encodePng, encodeWav } from "@ctrkit/media";
import type { Ncch } from "@ctrkit/ncch";
import { decodeIcon, ICON_SIZE, iconPicture, type Icon } from "@ctrkit/smdh";

function ifReadable<T>(data: Uint8Array | undefined, decode: (data: Uint8Array) => T): T | undefined {
  return data && ifSound(() => decode(data));
}

export async function readOwnIcon({ icon }: ThreeDsx): Promise<Bytes | undefined> {
  return icon && readBytes(icon, 0, Math.min(icon.size, ICON_SIZE));
}

export async function readBanner({ parts }: Ncch, options?: DamageOptions): Promise<Bytes | undefined> {
  const exefs = parts.exefs && (await openExeFs(parts.exefs, options));
  const banner = exefs?.has("banner") ? exefs.file("banner") : undefined;
  return banner && banner.size <= LARGEST_BANNER ? readAll(banner) : undefined;
}

export function tryDecodeIcon(icon: Uint8Array | undefined): Icon | undefined {
  return ifReadable(icon, decodeIcon);
}

export async function iconPng(icon: Uint8Array | undefined): Promise<Bytes | undefined> {
  const large = tryDecodeIcon(icon)?.large;
  return large && encodePng(iconPicture(large));
}

/** Only a flat banner has a picture. */
export async function bannerPng(banner: Uint8Array | undefined): Promise<Bytes | undefined> {
  const [model] = Object.values(ifReadable(banner, decodeBanner)?.models ?? {});
  const picture = ifReadable(model, decodeFlatModel);
  return picture && encodePng(picture);
}

export function bannerWav(banner: Uint8Array | undefined): Bytes | undefined {
  const sound = ifReadable(ifReadable(banner, decodeBanner)?.sound, decodeCwav);
  return sound && encodeWav(sound);
}

/** In English, or else in the first language that it has. */
export function mainTitle(titles: Icon["titles"] = {}): Icon["titles"]["en"] {
  return titles.en ?? Object.values(titles)[0];
}

export function nameIn(icon: Icon | undefined): string | undefined {
  return mainTitle(icon?.titles)?.name;
}
