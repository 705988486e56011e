import { spawnSync } from "node:child_process";
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync } from "node:fs";

/** GNU time, which reports processor time and peak memory. Without it there is no memory, and wall time serves. */
const TIME =
  process.platform === "linux" && existsSync("/usr/bin/time")
    ? ["/usr/bin/time", "-f", "%U %S %M", "-o", "time.txt"]
    : [];

/** Runs a command to its end, and gives its wall and processor time in seconds and its peak memory in MiB. */
export function run(command) {
  const [program, ...args] = [...TIME, ...command];
  const env = { ...process.env, MAKEROM_HOME: process.cwd() };
  const start = performance.now();
  const { status, stdout, stderr, error } = spawnSync(program, args, { env, encoding: "utf8", maxBuffer: 2 ** 28 });
  const seconds = (performance.now() - start) / 1000;
  if (status !== 0) throw new Error(`${command.slice(0, 12).join(" ")} failed: ${error ?? stderr + stdout}`);
  if (TIME.length === 0) return { seconds, processor: seconds, memory: NaN, stdout };
  const [user, system, peak] = readFileSync("time.txt", "utf8").split(" ").map(Number);
  return { seconds, processor: user + system, memory: peak / 1024, stdout };
}

/** Runs a command whose outputs have names that start with `out`. The folder `out-user` is there for it, and empty. */
export function measure(command) {
  for (const name of readdirSync(".")) if (name.startsWith("out")) rmSync(name, { recursive: true });
  mkdirSync("out-user");
  // Otherwise the system writes back the last run's output during this one, which doubles the noise.
  spawnSync("sync");
  // A virtual machine is slow to touch memory for the first time, so the cache's next pages are touched now.
  if (command.some((word) => /\bout\b/.test(word))) spawnSync("sh", ["-c", "head -c 1400M /dev/zero >out; rm out"]);
  return run(command);
}

export function median(values) {
  return values.toSorted((a, b) => a - b)[Math.floor(values.length / 2)];
}
