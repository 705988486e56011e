import { is3dsx, open3dsx } from "@ctrkit/3dsx";
import { CtrkitError, verifyPart, type Finding, type Source, type TaskOptions } from "@ctrkit/core";
import { verifyRomFs } from "@ctrkit/romfs";
import { iconPng, mainTitle, readOwnIcon, tryDecodeIcon } from "../list/assets.ts";
import { romFsTotals } from "../list/totals.ts";
import type { OutputFormat } from "./format.ts";

export const THREE_DSX: OutputFormat = {
  name: "3dsx",
  format: "3dsx",
  label: "3DSX",
  noun: "a 3DSX",
  extensions: ["3dsx"],
  compressedExtensions: ["z3dsx"],
  z3ds: "3dsx",
  detect: is3dsx,
  verify: verify3dsx,
  async describe(source) {
    const program = await open3dsx(source);
    const titles = tryDecodeIcon(await readOwnIcon(program))?.titles;
    return {
      ...mainTitle(titles),
      program: { ...program.layout, titles },
      romfs: program.romfs && (await romFsTotals(program.romfs)),
    };
  },
  async list(source, lister) {
    const program = await open3dsx(source);
    await lister.file("/code.bin", program.loadCode);
    await lister.file("/icon.bin", () => program.icon);
    await lister.file("/icon.png", async () => iconPng(await readOwnIcon(program)));
    await lister.romFs("/romfs", program.romfs);
  },
  open() {
    const message = "this is a 3DSX, which the Homebrew Launcher runs, and not yet a title.";
    throw new CtrkitError("invalid-input", message, { remedy: "pack" });
  },
};

/** Loads the program and walks the RomFS, which is all that can be done without hashes. */
async function verify3dsx(source: Source, options: TaskOptions): Promise<Finding[]> {
  const { romfs, loadCode } = await open3dsx(source);
  await loadCode();
  const findings = romfs ? await verifyPart("romfs", () => verifyRomFs(romfs, options)) : [];
  const message = "A 3DSX has no hashes, so only its structure can be checked.";
  return [
    ...findings.filter(({ code }) => code !== "no-hashes"),
    { kind: "unchecked", code: "no-hashes", part: [], message },
  ];
}
