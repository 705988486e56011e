import { BANNER_PIXELS } from "@ctrkit/banner";
import { blankPicture, fitPicture, type Picture } from "@ctrkit/media";

type Colour = readonly [red: number, green: number, blue: number];
/** How far a point lies outside a shape, in pixels. It is negative inside. Points count from the picture's centre. */
type Shape = (x: number, y: number) => number;

const WHITE: Colour = [255, 255, 255];
const GREY: Colour = [187, 187, 187];
/** Twice an icon's size, so that its pixels stay square. */
const ICON_IN_BANNER = 96;
const FRAME = 8;

// prettier-ignore
const GROUNDS: readonly Colour[] = [
  [33, 110, 214], [0, 140, 140], [46, 150, 70], [222, 120, 20], [208, 56, 66], [190, 60, 150], [116, 76, 206],
];

function roundedSquare(side: number, radius: number): Shape {
  return (x, y) => {
    const [across = 0, down = 0] = [x, y].map((place) => Math.max(0, Math.abs(place) - side / 2 + radius));
    return Math.hypot(across, down) - radius;
  };
}

/** A triangle that points right, `radius` from its centre to each side. */
function playSign(radius: number): Shape {
  return (x, y) => Math.max(-x, x / 2 + (Math.abs(y) * Math.sqrt(3)) / 2) - radius;
}

/** Fills a shape, with smooth edges. A colour that is a function gets the pixel's column and row. */
function paint(picture: Picture, shape: Shape, colour: Colour | ((column: number, row: number) => Colour)): void {
  const { width, height, pixels } = picture;
  for (let row = 0, at = 0; row < height; row++) {
    for (let column = 0; column < width; column++, at += 4) {
      const cover = Math.min(1, 0.5 - shape(column + 0.5 - width / 2, row + 0.5 - height / 2));
      if (cover <= 0) continue;
      const levels = typeof colour === "function" ? colour(column, row) : colour;
      const below = (pixels[at + 3]! / 255) * (1 - cover);
      levels.forEach(
        (level, i) => (pixels[at + i] = Math.round((level * cover + pixels[at + i]! * below) / (cover + below))),
      );
      pixels[at + 3] = Math.round(255 * (cover + below));
    }
  }
}

/** A play sign on a colour that `seed` picks, so that titles without an icon of their own can be told apart. */
export function plainIcon(seed: number): Picture {
  const icon = blankPicture(ICON_IN_BANNER, ICON_IN_BANNER);
  paint(icon, () => -1, GROUNDS[seed % GROUNDS.length]!);
  const sign = playSign(ICON_IN_BANNER / 6);
  // A triangle looks centred only a little to the left.
  paint(icon, (x, y) => sign(x + ICON_IN_BANNER / 32, y), WHITE);
  return icon;
}

/** An icon in a white frame, on a transparent ground. What is transparent in it is black, as in the icon itself. */
export function bannerFrom(icon: Picture): Picture {
  const banner = blankPicture(BANNER_PIXELS.width, BANNER_PIXELS.height);
  const { pixels } = fitPicture(icon, ICON_IN_BANNER, ICON_IN_BANNER);
  const left = (banner.width - ICON_IN_BANNER) / 2;
  const top = (banner.height - ICON_IN_BANNER) / 2;
  const outside = ICON_IN_BANNER + 2 * FRAME;
  paint(banner, roundedSquare(outside + 2, 2 * FRAME + 1), GREY);
  paint(banner, roundedSquare(outside, 2 * FRAME), WHITE);
  paint(banner, roundedSquare(ICON_IN_BANNER, FRAME), (column, row) => {
    const at = 4 * ((row - top) * ICON_IN_BANNER + column - left);
    const cover = pixels[at + 3]! / 255;
    return [pixels[at]! * cover, pixels[at + 1]! * cover, pixels[at + 2]! * cover];
  });
  return banner;
}
