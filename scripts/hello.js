// Turns examples/hello into a CIA with the makerom that was just built.
import { spawnSync } from "node:child_process";
import { fileURLToPath } from "node:url";

const makerom = fileURLToPath(new URL("../packages/makerom/bin/makerom.cjs", import.meta.url));
const cwd = new URL("../examples/hello", import.meta.url);

for (const line of ["-f cia -o hello.cia -rsf hello.rsf -elf hello.elf -icon icon.icn", "info hello.cia"]) {
  console.log(`$ makerom ${line}`);
  const { status } = spawnSync(process.execPath, [makerom, ...line.split(" ")], { cwd, stdio: "inherit" });
  if (status !== 0) process.exit(status ?? 1);
}
console.log("\nBuilt examples/hello/hello.cia");
