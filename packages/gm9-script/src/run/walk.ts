import type { Warning } from "@ctrkit/core";
import { foldName, type DriveEntry } from "@ctrkit/script-host";
import { LIMITS } from "../language.ts";
import { attempt, fail } from "../machine/failure.ts";
import type { Machine } from "../machine/machine.ts";
import type { OpenPath } from "../machine/open-paths.ts";
import { pathFault } from "../paths.ts";
import { firstBytes } from "../text.ts";
import { matchesName } from "../values.ts";

const OWN_OUTPUT = "Write to another folder, or use a pattern that the new names do not match.";

/**
 * The paths that a `for` goes through. Fails at once if there is no such folder.
 *
 * The console reads a folder as it goes, so it meets what the loop adds, unless that fills a gap that it has passed. Gaps
 * depend on the card's history, so this takes the worse case.
 */
export async function openLoop(
  { files, warn }: Machine,
  start: string,
  fullPattern: string,
  recursive: boolean,
): Promise<AsyncIterator<string, void>> {
  const pattern = firstBytes(fullPattern, LIMITS.loopPattern);
  const matching = (entries: DriveEntry[] = []): DriveEntry[] =>
    entries.filter(({ name }) => matchesName(name, pattern));
  const entriesOf = async ({ path }: OpenPath): Promise<DriveEntry[]> =>
    matching(await attempt(() => files.list(path)));

  /** `shown` stays the start of each path even if the loop renames the folder. */
  async function* visit(
    shown: string,
    folder: OpenPath,
    first: DriveEntry[],
    depth: number,
  ): AsyncGenerator<string, void> {
    const seen = new Set<string>();
    let entries = first;
    for (let round = 0; entries[0]; round++) {
      const added = `${shown}/${entries[0].name}`;
      const ownOutput = (reason: string): Warning => pathFault("loop-output", added, `${reason}. ${OWN_OUTPUT}`);
      if (round === 1) warn(ownOutput("the loop made this, and meets it as the console may"));
      if (round === 2) fail(ownOutput("the loop feeds on what it makes, on the console perhaps without end"));
      for (const { name } of entries) {
        seen.add(foldName(name));
        const path = firstBytes(`${shown}/${name}`, LIMITS.path);
        const entry = await files.stat(`${folder.path}/${name}`);
        // The loop's body may have removed it.
        if (!entry && path.endsWith(`/${name}`)) continue;
        const enters = recursive && depth < LIMITS.loopDepth && (await files.stat(path))?.kind === "folder";
        const inner = enters ? files.openPaths.hold(path, "listed") : undefined;
        yield path;
        if (inner) yield* visit(path, inner, await entriesOf(inner), depth + 1);
      }
      entries = (await entriesOf(folder)).filter(({ name }) => !seen.has(foldName(name)));
    }
    files.openPaths.release("listed", folder);
  }

  // An earlier loop that was left by a jump still holds its folders.
  files.openPaths.release("listed");
  const first = matching(await files.list(start));
  return visit(start, files.openPaths.hold(start, "listed"), first, 1);
}
