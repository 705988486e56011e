import { makeVersion, splitVersion } from "@ctrkit/cia";
import { CtrkitError } from "@ctrkit/core";

const HIGHEST_MAJOR = 63;

/** A title's version from `1.2.3`, its first parts, or the single number that lists of titles give, such as `v1040`. */
export function parseVersion(text: string): number {
  const parts = /^v?(\d+)(?:\.(\d+))?(?:\.(\d+))?$/i.exec(text.trim());
  if (!parts) throw new CtrkitError("invalid-input", "Write up to three numbers, such as 1.2.3.");
  const [major = 0, minor, micro] = parts.slice(1).map((part) => Number(part ?? 0));
  const isPacked = parts[2] === undefined && major > HIGHEST_MAJOR && major <= 0xffff;
  return isPacked ? major : makeVersion({ major, minor, micro });
}

/** A title's version as people write it: 1040 is `1.1.0`. */
export function formatVersion(version: number): string {
  const { major, minor, micro } = splitVersion(version);
  return `${major}.${minor}.${micro}`;
}
