// Usage: node bench/page.js [--rounds N] [--mebibytes N] [--browser Firefox] [--page FILE] [WORD...], after pnpm build.
// Times the page's jobs in a browser. Words pick the jobs whose names hold one. See docs/performance.md.
import { spawnSync } from "node:child_process";
import { existsSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, statSync } from "node:fs";
import { createServer } from "node:http";
import { cpus, tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { parseArgs } from "node:util";
import { browsers, launch, replaceFolderDialog } from "../apps/web/test/browsers.js";
import { MIB, repository, writeNoise, writeProject } from "./inputs.js";
import { median, run } from "./measure.js";

const { values, positionals } = parseArgs({
  options: {
    rounds: { type: "string", default: "3" },
    mebibytes: { type: "string", default: "1024" },
    browser: { type: "string", default: "Chromium" },
    page: { type: "string", default: join(repository, "apps", "web", "dist", "index.html") },
  },
  allowPositionals: true,
});
const kind = browsers.find(({ name }) => name === values.browser);
if (!kind?.path) {
  console.log(`Skipping the page: ${kind?.advice ?? "--browser takes Chromium or Firefox"}.`);
  process.exit();
}
const html = readFileSync(values.page);

const folder = mkdtempSync(join(tmpdir(), "ctrkit-bench-"));
process.chdir(folder);
process.on("SIGINT", () => process.exit(130));
process.on("exit", () => {
  process.chdir(repository);
  rmSync(folder, { recursive: true, force: true });
});
writeProject();
writeNoise(join("romfs", "movie.bin"), Number(values.mebibytes) * MIB);

function image(name, format, crypt = false) {
  const makerom = [process.execPath, join(repository, "packages", "makerom", "bin", "makerom.cjs")];
  const project = "-rsf app.rsf -elf hello.elf -icon icon.icn -DROMFS=romfs".split(" ");
  const choices = [`-DSD=${format === "cia"}`, `-DCRYPT=${crypt}`];
  if (!existsSync(name)) run([...makerom, "-f", format, "-o", name, ...project, ...choices]);
  return name;
}

const convert = { button: "#convert .primary", status: "#convert-status" };
const jobs = {
  "Card to CIA, as a download": () => ({ ...convert, files: [image("game.cci", "cci")], download: "game.cia" }),
  "Card to CIA, into a chosen folder": () => ({ ...convert, files: [image("game.cci", "cci")], dialog: true }),
  "Decrypt a card to CIA, as a download": () => ({
    ...convert,
    files: [image("secret.cci", "cci", true), "aes_keys.txt"],
    download: "secret.cia",
  }),
  "Compress a card, as a download": () => ({
    ...convert,
    files: [image("game.cci", "cci")],
    choices: ["[value=cci]", "#convert [type=checkbox]"],
    download: "game.zcci",
  }),
  "Verify a CIA": () => ({ button: "#start-verify", status: "#verify-status", files: [image("game.cia", "cia")] }),
};

/** The processor seconds and the proportional memory in MiB of a process and all below it. Only Linux tells. */
function usage(pid) {
  try {
    const read = (name) => readFileSync(`/proc/${pid}/${name}`, "utf8");
    const [user, system] = read("stat").split(") ").at(-1).split(" ").slice(11).map(Number);
    const own = { cpu: (user + system) / 100, memory: /^Pss: +(\d+)/m.exec(read("smaps_rollup"))[1] / 1024 };
    return readdirSync(`/proc/${pid}/task`)
      .flatMap((task) => read(`task/${task}/children`).split(" ").filter(Boolean))
      .map(usage)
      .reduce((a, b) => ({ cpu: a.cpu + b.cpu, memory: a.memory + b.memory }), own);
  } catch {
    return { cpu: 0, memory: 0 };
  }
}

/** From the click until the output is complete on disk, in a browser of its own. */
async function measure({ files, choices = [], button, status, download, dialog = false }, url) {
  mkdirSync("downloads");
  const browser = await launch(kind, resolve("downloads"));
  try {
    const page = await browser.newPage();
    await page.evaluateOnNewDocument(replaceFolderDialog, dialog);
    await page.goto(url);
    await (await page.$("#choose-input")).uploadFile(...files.map((name) => resolve(name)));
    await page.waitForSelector("#rows li");
    for (const choice of choices) await page.click(choice);
    // The browser's start-up and the write-back of earlier runs would otherwise be timed too.
    spawnSync("sync");
    await sleep(3000);
    const hash = run(["openssl", "dgst", "-sha256", files[0]]).seconds;

    const { pid } = browser.process();
    const before = usage(pid);
    let peak = before.memory;
    const sampling = setInterval(() => (peak = Math.max(peak, usage(pid).memory)), 1000).unref();
    const start = performance.now();
    await page.click(button);
    const outcome = await page.waitForSelector(`${status} .notice`, { timeout: 0 });
    const [tone, text] = await outcome.evaluate(({ className, textContent }) => [className, textContent]);
    if (!tone.includes("good")) throw new Error(text);
    const arrived = () => readdirSync("downloads").join() === download && statSync(`downloads/${download}`).size > 0;
    while (download && !arrived()) await sleep(20);
    const seconds = (performance.now() - start) / 1000;
    clearInterval(sampling);
    return { seconds, hash, cpu: usage(pid).cpu - before.cpu, before: before.memory, peak };
  } finally {
    await browser.close();
    rmSync("downloads", { recursive: true });
  }
}

const server = createServer((_, response) => response.writeHead(200, { "content-type": "text/html" }).end(html));
await new Promise((listening) => server.listen(0, "127.0.0.1", listening));
console.log(`${cpus().length} x ${cpus()[0].model}, ${kind.name}, ${values.mebibytes} MiB.`);
console.log(`Medians of ${values.rounds} runs. Processor time and memory (PSS) are those of the whole browser.`);
console.log(
  "\n| Job | Time | H | Processor time | Memory before | At its peak |\n| --- | --- | --- | --- | --- | --- |",
);
for (const [name, prepare] of Object.entries(jobs)) {
  if (positionals.length > 0 && !positionals.some((word) => name.includes(word))) continue;
  const runs = [];
  for (let round = 0; round < Number(values.rounds); round++)
    runs.push(await measure(prepare(), `http://127.0.0.1:${server.address().port}/`));
  const [seconds, hash, cpu, before, peak] = ["seconds", "hash", "cpu", "before", "peak"].map((key) =>
    median(runs.map((figures) => figures[key])),
  );
  const time = [`${seconds.toFixed(1)} s, ${(seconds / hash).toFixed(1)} H`, `${hash.toFixed(2)} s`];
  const linuxOnly = [`${cpu.toFixed(1)} s`, `${Math.round(before)} MiB`, `${Math.round(peak)} MiB`];
  console.log(`| ${[name, ...time, ...linuxOnly.map((cell) => (before > 0 ? cell : ""))].join(" | ")} |`);
}
server.close();
