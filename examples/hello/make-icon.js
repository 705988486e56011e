// Writes icon.icn: an SMDH with the titles, the flags and a picture of a sunrise over two hills.
import { writeFileSync } from "node:fs";

const smdh = Buffer.alloc(0x36c0);
smdh.write("SMDH");

// There are slots for 16 languages, of which the console uses 12.
for (let language = 0; language < 16; language++) {
  const start = 0x8 + language * 0x200;
  smdh.write("Hello", start, "utf16le");
  smdh.write("Hello from ctrkit", start + 0x80, "utf16le");
  smdh.write("ctrkit", start + 0x180, "utf16le");
}

const REGION_FREE = 0x7fffffff;
const [VISIBLE, RECORD_USAGE] = [0x1, 0x100];
smdh.writeUInt32LE(REGION_FREE, 0x2018);
smdh.writeUInt32LE(VISIBLE | RECORD_USAGE, 0x2028);

const mix = (from, to, share) => from.map((value, i) => value + (to[i] - value) * share);

/** Red, green and blue at a point. Both coordinates go from 0 to 1, from the top left. */
function colourAt(x, y) {
  if (y > 0.7 + 0.5 * (x - 0.15) ** 2) return [24, 84, 104];
  if (y > 0.62 + 0.6 * (x - 0.9) ** 2) return [48, 140, 140];
  const fromSun = Math.hypot(x - 0.45, y - 0.52);
  if (fromSun < 0.21) return [255, 238, 160];
  const sky = mix([84, 104, 208], [255, 150, 120], y / 0.8);
  return mix(sky, [255, 206, 130], Math.max(0, 0.9 - 2 * fromSun));
}

/** A pixel as RGB565. It is the mean of 16 points, which smooths the edges. */
function pixel(x, y, size) {
  let mean = [0, 0, 0];
  for (let i = 0; i < 16; i++) {
    const colour = colourAt((x + ((i % 4) + 0.5) / 4) / size, (y + ((i >> 2) + 0.5) / 4) / size);
    mean = mix(mean, colour, 1 / (i + 1));
  }
  const [red, green, blue] = mean.map(Math.round);
  return ((red >> 3) << 11) | ((green >> 2) << 5) | (blue >> 3);
}

/** Pictures are stored in tiles of 8 by 8. Within a tile, the bits of x and y alternate in the index. */
function draw(offset, size) {
  const evenBits = (index) => (index & 1) | ((index >> 1) & 2) | ((index >> 2) & 4);
  const tilesInRow = size / 8;
  for (let i = 0; i < size * size; i++) {
    const tile = i >> 6;
    const x = (tile % tilesInRow) * 8 + evenBits(i);
    const y = Math.floor(tile / tilesInRow) * 8 + evenBits(i >> 1);
    smdh.writeUInt16LE(pixel(x, y, size), offset + i * 2);
  }
}

draw(0x2040, 24);
draw(0x24c0, 48);
writeFileSync(new URL("icon.icn", import.meta.url), smdh);
