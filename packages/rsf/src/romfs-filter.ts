import { matchesWildcard } from "@ctrkit/core";
import { checkArgument } from "@ctrkit/core/utils";
import type { Settings } from "./settings.ts";

/**
 * Whether a file or folder goes into the RomFS: it does unless `reject` or `defaultReject` matches it and `include`
 * does not. A pattern with a `/` inside is held against the path from the root, any other against the name. `path`
 * starts with `/`, so the result fits the `filter` of `readFolder`.
 */
export function romFsFilter(settings: Settings): (path: string, name: string) => boolean {
  checkArgument(settings, "object", "settings");
  const { romFs = {} } = settings;
  const isRejected = matcher([...(romFs.defaultReject ?? []), ...(romFs.reject ?? [])]);
  const isIncluded = matcher(romFs.include ?? []);
  return (path, name) => !isRejected(path, name) || isIncluded(path, name);
}

function matcher(patterns: readonly string[]): (path: string, name: string) => boolean {
  const tests = patterns
    .map((pattern) => pattern.normalize().replace(/\/$/, ""))
    .map((pattern) => ({ isPath: pattern.includes("/"), pattern }))
    .map(({ isPath, pattern }) => ({ isPath, pattern: isPath ? pattern.replace(/^(?:\.?\/)?/, "/") : pattern }));
  // macOS hands out decomposed names, while editors save composed ones.
  return (path, name) =>
    tests.some(({ isPath, pattern }) => matchesWildcard((isPath ? path : name).normalize(), pattern));
}
