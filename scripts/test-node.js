// Runs the tests on other versions of Node, which the npm package `node` supplies. Build first.
// Usage: node scripts/test-node.js [VERSION...] [-- VITEST_ARGUMENTS]
import { spawnSync } from "node:child_process";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { conclude, repository, run } from "./support.js";

const words = process.argv.slice(2);
const split = words.includes("--") ? words.indexOf("--") : words.length;
const versions = split > 0 ? words.slice(0, split) : ["20", "22", "24"];
const vitest = [
  join(repository, "node_modules/vitest/vitest.mjs"),
  "run",
  "--maxWorkers=100%",
  ...words.slice(split + 1),
];

const problems = [];
for (const wanted of versions) {
  const script = "JSON.stringify([process.execPath, process.versions.node])";
  const found = await run("npx", ["--yes", `--package=node@${wanted}`, "node", "--print", script], tmpdir());
  const [node, version] = JSON.parse(found);
  // When npm may not run the package's install script, npx falls back to the Node that is on the PATH.
  if (!`${version}.`.startsWith(`${wanted}.`)) {
    problems.push(`npx gave Node ${version} instead of ${wanted}. Let npm run the install script of \`node\`.`);
    continue;
  }
  console.log(`Testing on Node ${version}`);
  const { status } = spawnSync(node, vitest, { cwd: repository, stdio: "inherit" });
  if (status !== 0) problems.push(`The tests failed on Node ${version}.`);
}
conclude(problems, `The tests pass on Node ${versions.join(", ")}.`);
