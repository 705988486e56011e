import { blankPicture, checkPicture, type Picture } from "./picture.ts";

/** How much of the source's pixel `i` lies between `from` and `to`. */
function overlap(i: number, from: number, to: number): number {
  return Math.min(i + 1, to) - Math.max(i, from);
}

/**
 * Scales a picture until it just fits a size, neither stretched nor cropped, and centres it on a transparent ground.
 * Each new pixel is the mean of the area that it covers, so photos do not shimmer and pixel art stays sharp.
 */
export function fitPicture(source: Picture, width: number, height: number): Picture {
  checkPicture(source);
  const fitted = blankPicture(width, height);
  if (source.width === width && source.height === height) {
    fitted.pixels.set(source.pixels);
    return fitted;
  }
  const scale = Math.min(width / source.width, height / source.height);
  const [columns = 1, rows = 1] = [source.width, source.height].map((side) => Math.max(1, Math.round(side * scale)));
  const corner = ((height - rows) >> 1) * width + ((width - columns) >> 1);

  const { pixels } = source;
  const area = (source.width / columns) * (source.height / rows);
  for (let row = 0; row < rows; row++) {
    const top = (row * source.height) / rows;
    const bottom = ((row + 1) * source.height) / rows;
    for (let column = 0; column < columns; column++) {
      const left = (column * source.width) / columns;
      const right = ((column + 1) * source.width) / columns;
      let red = 0;
      let green = 0;
      let blue = 0;
      let alpha = 0;
      for (let y = Math.floor(top); y < bottom; y++) {
        for (let x = Math.floor(left); x < right; x++) {
          const at = 4 * (y * source.width + x);
          // Weighting by alpha keeps the hidden colour of transparent pixels out of the edges.
          const weight = overlap(y, top, bottom) * overlap(x, left, right) * pixels[at + 3]!;
          red += pixels[at]! * weight;
          green += pixels[at + 1]! * weight;
          blue += pixels[at + 2]! * weight;
          alpha += weight;
        }
      }
      const mean = alpha > 0 ? [red / alpha, green / alpha, blue / alpha, alpha / area] : [];
      fitted.pixels.set(mean.map(Math.round), 4 * (corner + row * width + column));
    }
  }
  return fitted;
}
