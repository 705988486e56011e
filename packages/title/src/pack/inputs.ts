import { is3dsx, open3dsx } from "@ctrkit/3dsx";
import { bytesSource, CtrkitError, forEachChunk, hasMagic, type Source } from "@ctrkit/core";
import { checkArgument } from "@ctrkit/core/utils";
import type { Settings } from "@ctrkit/rsf";
import type { NcchInputs } from "../make/make-ncch.ts";
import { unwrapImage } from "../open/open-image.ts";

/** What `packTitle` makes a title of. Only `program` is needed. */
export interface PackInputs {
  /** A 3DSX, which brings its icon, names and RomFS, or an ELF. */
  program: Source;
  /** The name in the HOME Menu. The default is the icon's, or else the program's file name. */
  name?: string;
  /** The longer name. The default is the icon's, or else `name`. */
  description?: string;
  /** The publisher. The default is the icon's. */
  publisher?: string;
  /** A PNG, a JPEG or a finished SMDH. The default is the 3DSX's, or else a plain one. */
  icon?: Source;
  /** A PNG, a JPEG, a CGFX or a finished banner. The default is drawn from the icon. */
  banner?: Source;
  /** Store a finished banner as it is, even if its sound does not suit a console. */
  keepBanner?: boolean;
  /** The banner's sound: a WAV, an Ogg Vorbis file or a CWAV. The default is a finished banner's, or else silence. */
  audio?: Source;
  /** The files of the RomFS, or a finished image. It takes the place of the 3DSX's. */
  romfs?: NcchInputs["romfs"];
  /** A logo, as `readConsoleFiles` finds it. A console starts no application without one. */
  logo?: Source;
  /** The default is the settings', or else `uniqueIdFor(name)`. */
  uniqueId?: number;
  /** Take an id that `checkUniqueId` refuses, for a program that was released with one. */
  allowTakenId?: boolean;
  /** The CIA's version. The default is 0.0.0. */
  version?: number;
  /** What an RSF would say. It is laid over what Luma3DS grants a 3DSX, and the other inputs win over both. */
  settings?: Settings;
}

/** What a program's file brings. */
export interface Program {
  readonly icon?: Source;
  readonly romfs?: Source;
  /** Whether it names files in a RomFS that it cannot bring. */
  lacksRomFs?(): Promise<boolean>;
  load(): Promise<Pick<NcchInputs, "elf" | "code" | "layout">>;
}

async function namesRomFs(elf: Source): Promise<boolean> {
  const prefix = "romfs:/";
  const decoder = new TextDecoder("latin1");
  let found = false;
  let text = "";
  await forEachChunk(elf, (chunk) => {
    text = text.slice(-prefix.length) + decoder.decode(chunk);
    found ||= text.includes(prefix);
  });
  return found;
}

export async function openProgram(inputs: PackInputs): Promise<Program> {
  checkArgument(inputs, "object", "inputs");
  checkArgument(inputs.program, "source", "inputs.program");
  for (const key of ["icon", "banner", "audio"] as const) checkArgument(inputs[key], "source?", `inputs.${key}`);
  for (const key of ["name", "description", "publisher"] as const)
    checkArgument(inputs[key], "string?", `inputs.${key}`);
  checkArgument(inputs.version, "number?", "inputs.version");

  const program = await unwrapImage(inputs.program);
  if (await hasMagic(program, "\x7fELF")) {
    return { lacksRomFs: () => namesRomFs(program), load: () => Promise.resolve({ elf: program }) };
  }
  if (!(await is3dsx(program))) {
    const message = `${program.name ?? "The program"}: this is neither a 3DSX nor an ELF. Name the .3dsx or .elf of the build.`;
    throw new CtrkitError("invalid-input", message);
  }
  const { icon, romfs, layout, loadCode } = await open3dsx(program);
  return { icon, romfs, load: async () => ({ code: bytesSource(await loadCode(), program.name), layout }) };
}
