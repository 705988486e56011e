import { LIMITS } from "../language.ts";
import { firstBytes } from "../text.ts";
import { matchesName } from "../values.ts";
import { attempt } from "./failure.ts";
import type { Files } from "./files.ts";

/** The paths that a `for` goes through. Fails at once if there is no such folder. */
export async function openLoop(
  files: Files,
  folder: string,
  fullPattern: string,
  recursive: boolean,
): Promise<AsyncIterator<string, void>> {
  const pattern = firstBytes(fullPattern, LIMITS.loopPattern);
  const namesIn = async (path: string): Promise<string[]> =>
    (await files.list(path)).map(({ name }) => name).filter((name) => matchesName(name, pattern));

  async function* visit(parent: string, names: readonly string[], depth: number): AsyncGenerator<string, void> {
    for (const name of names) {
      const path = firstBytes(`${parent}/${name}`, LIMITS.path);
      // The loop's body may have removed it.
      if (!(await attempt(() => files.stat(`${parent}/${name}`))) && path.endsWith(`/${name}`)) continue;
      yield path;
      if (recursive && depth < LIMITS.loopDepth && (await attempt(() => files.stat(path)))?.kind === "folder") {
        yield* visit(path, await namesIn(path), depth + 1);
      }
    }
  }
  return visit(folder, await namesIn(folder), 1);
}
