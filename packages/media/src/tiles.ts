import { checkRange, CtrkitError, viewOf, type Bytes } from "@ctrkit/core";
import { checkArgument } from "@ctrkit/core/utils";
import { blankPicture, checkPicture, type Picture } from "./picture.ts";

/** The 16-bit pixels of the console's textures: RGB565 in icons, and RGBA4444 in banners. */
export type TileFormat = "rgb565" | "rgba4444";

const TILE = 8;
/** The bits of red, green, blue and alpha, from the top of a pixel. */
const DEPTHS: Record<TileFormat, readonly number[]> = { rgb565: [5, 6, 5, 0], rgba4444: [4, 4, 4, 4] };

/** Calls `visit` with each pixel's offset in the picture and in the tiles, inside which the bits of x and y alternate. */
function forEachPixel({ width, height }: Picture, visit: (plain: number, tiled: number) => void): void {
  if (width % TILE !== 0 || height % TILE !== 0) {
    throw new CtrkitError("invalid-input", `${width} by ${height} pixels are no whole number of 8 by 8 tiles.`);
  }
  const spread = (value: number): number => (value & 1) | ((value & 2) << 1) | ((value & 4) << 2);
  for (let y = 0; y < height; y++) {
    for (let x = 0; x < width; x++) {
      const tile = Math.floor(y / TILE) * (width / TILE) + Math.floor(x / TILE);
      visit(4 * (y * width + x), 2 * (tile * TILE * TILE + spread(x) + 2 * spread(y)));
    }
  }
}

/** A picture in tiles of 8 by 8, as bannertool stores it: the low bits are dropped, and RGB565 is laid over black. */
export function encodeTiles(picture: Picture, format: TileFormat): Bytes {
  checkPicture(picture);
  const { pixels } = picture;
  const depths = DEPTHS[format];
  const data = new Uint8Array(pixels.length / 2);
  const view = viewOf(data);
  forEachPixel(picture, (plain, tiled) => {
    const cover = depths[3] === 0 ? pixels[plain + 3]! : 255;
    let word = 0;
    for (let i = 0; i < 4; i++)
      word = (word << depths[i]!) | (((pixels[plain + i]! * cover) / 255) >> (8 - depths[i]!));
    view.setUint16(tiled, word, true);
  });
  return data;
}

/** The picture that tiles of 8 by 8 hold. */
export function decodeTiles(data: Uint8Array, width: number, height: number, format: TileFormat): Picture {
  checkArgument(data, "bytes", "data");
  checkRange({ size: data.length }, 0, 2 * width * height, "The picture");
  const picture = blankPicture(width, height);
  const view = viewOf(data);
  const depths = DEPTHS[format];
  forEachPixel(picture, (plain, tiled) => {
    for (let i = 3, word = view.getUint16(tiled, true); i >= 0; word >>= depths[i--]!) {
      const most = (1 << depths[i]!) - 1;
      picture.pixels[plain + i] = most === 0 ? 255 : Math.round(((word & most) * 255) / most);
    }
  });
  return picture;
}
