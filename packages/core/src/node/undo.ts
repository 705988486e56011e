import { mkdirSync, rmdirSync, statSync } from "node:fs";
import { dirname, resolve } from "node:path";
import { checkArgument } from "../arguments.ts";
import { CtrkitError } from "../error.ts";
import { exists } from "./disk.ts";
import { onExit } from "./exit.ts";
import { ioError } from "./io-error.ts";

/** Runs `work`, and `undo` if it fails or the process ends first. */
export async function withUndo<T>(undo: () => void, work: () => T | Promise<T>): Promise<T> {
  const release = onExit(undo);
  try {
    return await work();
  } catch (error) {
    undo();
    throw error;
  } finally {
    release();
  }
}

/**
 * Creates a folder, with those above it, and runs `work`. If that fails or the process ends first, the folders that were
 * created are removed again, unless something is in them.
 */
export async function withFolder<T>(folder: string, work: () => T | Promise<T>): Promise<T> {
  checkArgument(folder, "string", "folder");
  checkArgument(work, "function", "work");
  const created: string[] = [];
  return withUndo(
    () => created.toReversed().forEach(removeIfEmpty),
    () => {
      try {
        createFolder(resolve(folder), created);
      } catch (error) {
        throw ioError(error, "create", folder);
      }
      return work();
    },
  );
}

/** One level at a time, so that `created` is right even if a deeper one fails. */
export function createFolder(folder: string, created: string[]): void {
  if (statSync(folder, { throwIfNoEntry: false })?.isDirectory()) return;
  if (dirname(folder) !== folder && !exists(folder)) createFolder(dirname(folder), created);
  // `recursive` tolerates another process creating it meanwhile, and then returns nothing.
  if (mkdirSync(folder, { recursive: true }) !== undefined) created.push(folder);
}

export function removeIfEmpty(folder: string): void {
  try {
    rmdirSync(folder);
  } catch {
    // What is in it belongs to somebody else.
  }
}

/** The error for files that an undo could not return, each with where it is now. */
export function stranded(whereabouts: readonly string[]): CtrkitError {
  return new CtrkitError(
    "io",
    `Writing failed, and not all could be put back: ${whereabouts.join("; ")}. Move it back.`,
  );
}
