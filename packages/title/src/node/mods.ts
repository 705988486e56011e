import { CtrkitError, type TaskOptions, type WarningOptions } from "@ctrkit/core";
import { checkArgument } from "@ctrkit/core/utils";
import { fileSink, fileSource, isFolder, readFolder, writeTree } from "@ctrkit/core/node";
import { writeZip } from "@ctrkit/zip";
import { existsSync, readdirSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, dirname, join, relative, resolve } from "node:path";
import type { ModTree } from "../diff/make-mod.ts";
import { openMod, type Mod } from "../patch/mod.ts";

/**
 * Opens what a person names as a mod: a folder, a zip, a lone patch, or `ZIP/NAME` for one folder or file in a zip. A link
 * that leads out of the folder is refused. `paths` are the files that it reads.
 */
export async function readMod(path: string, options: WarningOptions = {}): Promise<Mod & { paths: string[] }> {
  checkArgument(path, "string", "path");
  if (isFolder(path)) {
    // The folder's own name may be the title's id.
    const name = /^\.\.?$/.test(basename(path)) ? resolve(path) : path;
    const { files, folders } = await readFolder(path, { scratch: tmpdir() });
    return { name, files, folders, paths: files.map((file) => path + file.path) };
  }
  let file = path;
  while (!existsSync(file) && dirname(file) !== file) file = dirname(file);
  if (!existsSync(file) || isFolder(file))
    throw new CtrkitError("not-found", `${path}: there is no such folder or file. Check the path.`);
  return { ...(await openMod(await fileSource(file), options)), variant: relative(file, path), paths: [file] };
}

/** Writes a mod into a folder, or as a zip if `output` is named like one. Gives where it is, unless it is empty. */
export async function writeMod(
  output: string,
  mod: ModTree,
  options: TaskOptions & WarningOptions = {},
): Promise<string | undefined> {
  checkArgument(output, "string", "output");
  const isZip = /\.zip$/i.test(output) && !isFolder(output);
  const place = isZip ? output : join(output, mod.root);
  // What is left of an earlier mod would become part of this one.
  if (isFolder(place) ? readdirSync(place).length > 0 : existsSync(place))
    throw new CtrkitError("io", `${place} exists already, and may hold another mod. Remove it, or name another place.`);
  if (mod.files.length + mod.folders.length === 0) return undefined;
  await (isZip ? writeZip(await fileSink(output), mod, options) : writeTree(output, mod, options));
  return place;
}
