// Run with --conditions=ctrkit-portable: the rates of the code that browsers get, in MiB/s.
import { paddingSource, forEachChunk } from "../packages/core/dist/index.js";
import { aesCtrSource, hashBlocks, hashSource } from "../packages/crypto/dist/index.js";

const MEBIBYTES = 128;
const source = paddingSource(MEBIBYTES * 2 ** 20, 0x5a);
const key = new Uint8Array(16);
const jobs = {
  "SHA-256": () => hashSource(source),
  "SHA-256 of 4 KiB blocks": () => hashBlocks(source, 4096),
  "AES-CTR": () => forEachChunk(aesCtrSource(source, key, key), () => undefined),
};
const rates = [];
for (const [name, job] of Object.entries(jobs)) {
  const start = performance.now();
  await job();
  rates.push(`${name} ${Math.round(MEBIBYTES / ((performance.now() - start) / 1000))} MiB/s`);
}
console.log(rates.join(", "));
