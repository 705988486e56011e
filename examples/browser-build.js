// Builds a CIA from an ELF and an RSF, with nothing but what a browser has. Import it from a page, and pass two `File`s.
import { blobSource, bytesSink, makeTitle, writeTitle } from "ctrkit";
import { parseRsf } from "ctrkit/rsf";

export async function buildCia(/** @type {Blob} */ elf, /** @type {Blob} */ rsf) {
  const settings = parseRsf(new Uint8Array(await rsf.arrayBuffer()));
  const sink = bytesSink();
  await writeTitle(sink, await makeTitle({ settings, elf: blobSource(elf) }), { to: "cia" });
  return new Blob([sink.bytes]);
}
