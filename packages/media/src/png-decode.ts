import { concatBytes } from "@ctrkit/core";
import { checkPixelCount, type Picture } from "./picture.ts";
import { damagedPng, ImageHeader, pixelChunks, SIGNATURE } from "./png-chunks.ts";

/** What @jsquash/png's build exports. Its names may change with any release, so package.json pins the version. */
interface Exports {
  memory: WebAssembly.Memory;
  decode: (address: number, size: number) => void;
  __wbindgen_malloc: (size: number, alignment: number) => number;
}

/** Deflate packs no tighter, and a pixel has at least one bit. */
const MOST_PIXELS_PER_BYTE = 1032 * 8;

/**
 * The library's own loader defines a global `ImageData`, and keeps one instance, which never gives its memory back and
 * is not sound after a damaged file. So each picture gets an instance of its own.
 */
async function decodePixels(file: Uint8Array): Promise<Picture> {
  const { wasm } = await import("./png.lazy.ts");
  let picture: Picture | undefined;
  const takePicture = (address: number, size: number, width: number, height: number): void => {
    picture = { width, height, pixels: new Uint8Array(exports.memory.buffer, address, size).slice() };
  };
  const fail = (): never => {
    throw damagedPng("its pixels cannot be read");
  };
  const module = await WebAssembly.compile(wasm);
  const imports = WebAssembly.Module.imports(module).map(
    ({ name }) => [name, name.includes("clampedarray") ? takePicture : fail] as const,
  );
  const instance = await WebAssembly.instantiate(module, { wbg: Object.fromEntries(imports) });
  const exports = instance.exports as unknown as Exports;
  try {
    const address = exports.__wbindgen_malloc(file.length, 1);
    new Uint8Array(exports.memory.buffer).set(file, address);
    exports.decode(address, file.length);
  } catch (error) {
    if (!(error instanceof WebAssembly.RuntimeError)) throw error;
  }
  return picture ?? fail();
}

/** Reads a PNG of any colour type and depth. As in bannertool, gamma and colour profiles are ignored. */
export function decodePng(file: Uint8Array): Promise<Picture> {
  const { header, chunks } = pixelChunks(file);
  const { width, height } = ImageHeader.decode(header);
  checkPixelCount(width, height);
  if (width * height > file.length * MOST_PIXELS_PER_BYTE) throw damagedPng("it is too short for its size");
  return decodePixels(concatBytes([SIGNATURE, ...chunks]));
}
