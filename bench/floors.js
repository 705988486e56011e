/** A job's floor is what the cores need for its unavoidable parts when plain tools do them, plus Node's start. */
import { availableParallelism } from "node:os";
import * as files from "./files.js";

const digest = (algorithm, ...paths) => ["openssl", "dgst", `-${algorithm}`, ...paths];
const copy = (path) => ["dd", `if=${path}`, "of=out", "bs=1M"];

export const PARTS = {
  start: () => [process.execPath, "-e", "0"],
  hash: () => digest("sha256", files.card()),
  sha1: () => digest("sha1", files.card()),
  copy: () => copy(files.card()),
  aes: () => [
    "sh",
    "-c",
    `openssl enc -aes-128-ctr -K ${"0".repeat(32)} -iv ${"0".repeat(32)} -bufsize 262144 -in ${files.card()} >/dev/null`,
  ],
  zstd: () => ["zstd", "-q", "-3", "-T0", files.card(), "-o", "out"],
  unzstd: () => ["zstd", "-q", "-t", files.zst()],
  inflate: () => ["unzip", "-tq", files.zippedMod()],
  "read small": () => ["tar", "cf", "out", files.smallFiles()],
  "copy small": () => ["cp", "-R", files.smallFiles(), "out"],
  "hash small": () => digest("sha256", files.smallCia()),
  "hash shelf": () => (files.shelf(), digest("sha256", ...files.SHELF)),
  "copy shelf": () => ["cp", "-R", files.shelf(), "out"],
};

/** The first part cannot be divided. The processor time of all can. `timeOf` gives a part's run of the same round. */
export function floorOf(parts, timeOf) {
  const shared = parts.reduce((sum, part) => sum + timeOf(part).processor, 0) / availableParallelism();
  return timeOf("start").seconds + Math.max(parts.length > 0 ? timeOf(parts[0]).seconds : 0, shared);
}
