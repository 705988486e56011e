// Usage: pnpm bench [--scaling] [--rounds N] [WORD...]. Words pick the jobs whose names hold one. See docs/performance.md.
import { mkdirSync, mkdtempSync, rmSync } from "node:fs";
import { cpus, tmpdir } from "node:os";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { floorOf, PARTS } from "./floors.js";
import { repository, writeProject } from "./inputs.js";
import { jobs, PEER_VARIABLES } from "./jobs.js";
import { measure, median, run } from "./measure.js";
import { scalingJobs } from "./scaling.js";

const { values, positionals } = parseArgs({
  options: { scaling: { type: "boolean" }, rounds: { type: "string", default: "5" } },
  allowPositionals: true,
});
const isPicked = (name) => positionals.length === 0 || positionals.some((word) => name.includes(word));
const rounds = Number(values.rounds);

const kept = process.env.CTRKIT_BENCH_DIR;
const folder = kept ?? mkdtempSync(join(tmpdir(), "ctrkit-bench-"));
mkdirSync(folder, { recursive: true });
process.chdir(folder);
process.on("SIGINT", () => process.exit(130));
process.on("exit", () => {
  process.chdir(repository);
  if (!kept) rmSync(folder, { recursive: true, force: true });
});
writeProject();

function summary(runs) {
  const seconds = median(runs.map(({ seconds }) => seconds));
  const memory = Math.max(...runs.map(({ memory }) => memory));
  return `${seconds.toFixed(2)} s${memory ? `, ${Math.round(memory)} MiB` : ""}`;
}

const picked = Object.entries(values.scaling ? scalingJobs : jobs)
  .filter(([name]) => isPicked(name))
  .map(([name, prepare]) => ({ name, ...prepare(), own: [], asLibrary: [], figures: [] }));
const partNames = new Set(["start", ...picked.flatMap(({ floor = [] }) => floor)]);
const parts = Array.from(partNames, (name) => ({ name, command: PARTS[name](), runs: [] }));

// The parts and the jobs take turns, so that a slow minute of the machine does not spoil all runs of one.
for (let round = 0; round < rounds; round++) {
  console.error(`Round ${round + 1} of ${rounds}`);
  for (const { command, runs } of parts) runs.push(measure(command));
  const timeOf = (part) => parts.find(({ name }) => name === part).runs[round];
  for (const { command, library, floor, own, asLibrary, figures } of picked) {
    own.push(measure(command));
    if (floor) figures.push(own[round].seconds / floorOf(floor, timeOf));
    if (library) asLibrary.push(measure(library));
  }
}

const unset = PEER_VARIABLES.filter((name) => !process.env[name]);
console.log(
  `${cpus().length} x ${cpus()[0].model}, Node ${process.version}. Medians of ${rounds} runs; peers run once.`,
);
if (unset.length > 0) console.log(`These would name more peers: ${unset.join(", ")}.`);
console.log(`Parts: ${parts.map(({ name, runs }) => `${name} ${summary(runs).split(",")[0]}`).join(", ")}.`);

console.log("\n| Job | Command | Over its floor | Library | Peer |\n| --- | --- | --- | --- | --- |");
for (const { name, own, figures, asLibrary, peers = {} } of picked) {
  const others = Object.entries(peers).filter(([, [program]]) => program);
  const cells = [
    summary(own),
    figures.length > 0 ? median(figures).toFixed(2) : "",
    asLibrary.length > 0 ? summary(asLibrary) : "",
    others.map(([peer, command]) => `${peer}: ${summary([measure(command)])}`).join("; "),
  ];
  console.log(`| ${[name, ...cells].join(" | ")} |`);
}

if (!values.scaling && isPicked("browser")) {
  const { stdout } = run([process.execPath, "--conditions=ctrkit-portable", join(repository, "bench", "portable.js")]);
  console.log(`\nThe browser backend, run in Node: ${stdout.trim()}.`);
}
