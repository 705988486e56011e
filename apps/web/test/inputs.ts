import { testCertificates, writeCia } from "@ctrkit/cia";
import { bytesSource, paddingSource, toHex, writeSource } from "@ctrkit/core";
import { fileSink, fileSource } from "@ctrkit/core/node";
import { buildNcch, openNcch } from "@ctrkit/ncch";
import { buildRomFs } from "@ctrkit/romfs";
import { cpSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect } from "vitest";
import { noise, repository, runCommand } from "../../../test/support.ts";

export const MARKUP = "<img src=x onerror=alert(1)>";

/** Every input of the tests, from examples/hello and made-up keys. */
export async function makeInputs() {
  const folder = mkdtempSync(join(tmpdir(), "ctrkit-web-"));
  cpSync(join(repository, "examples/hello"), folder, { recursive: true });
  const path = (name) => join(folder, name);
  const read = (name) => readFileSync(path(name));

  /** Runs the command, and gives the bytes of its output. */
  const makerom = (line, output = "expected.bin") => {
    rmSync(path(output), { force: true });
    const { status, stderr } = runCommand("makerom", [...line.split(" "), "-o", output], folder);
    expect(status, stderr).toBe(0);
    return read(output);
  };

  /** The same, after `makerom setup` with a CIA. */
  const withChainOf = (cia, line) => {
    expect(runCommand("makerom", ["setup", cia], folder).status).toBe(0);
    const output = makerom(line);
    rmSync(path(".3ds"), { recursive: true });
    return output;
  };

  const program = "-elf hello.elf -icon icon.icn";
  const card = makerom(`-f cci -rsf hello.rsf ${program}`, "hello.3ds");
  makerom(`-f cia -rsf hello.rsf ${program}`, "hello.cia");
  makerom(`-f cxi -rsf hello.rsf ${program}`, "hello.cxi");

  const edited = Buffer.from(card);
  edited[edited.indexOf(read("romfs/hello.txt"))] ^= 0x20;
  writeFileSync(path("edited.3ds"), edited);
  writeFileSync(path("short.cia"), read("hello.cia").subarray(0, 0x4000));

  const keyList = (seed) =>
    ["slot0x2CKeyX", "slot0x3DKeyX", "common0"].map((name) => `${name}=${toHex(noise(16, seed + name))}\n`).join("");
  for (const name of ["right", "wrong"]) {
    mkdirSync(path(name));
    writeFileSync(path(`${name}/aes_keys.txt`), keyList(name));
  }
  writeFileSync(path("secret.rsf"), read("hello.rsf").toString().replace("EnableCrypt: false", "EnableCrypt: true"));
  makerom(`-f cia -rsf secret.rsf ${program} -target p -keys right`, "secret.cia");

  const hello = await openNcch(await fileSource(path("hello.cxi")));
  const certificates = testCertificates();
  certificates.set(noise(16), 4);
  await writeCia(await fileSink(path("published.cia")), { certificates, contents: [{ index: 0, data: hello.source }] });

  /** hello with another RomFS. A file is given as its text, or as a number of bytes. */
  const withRomFs = async (name, files) => {
    const sourceOf = (body) => (typeof body === "number" ? paddingSource(body, 7) : bytesSource(Buffer.from(body)));
    const romfs = await buildRomFs(files.map(([path, body]) => ({ path, data: sourceOf(body) })));
    await writeSource(await fileSink(path(name)), await buildNcch({ ...hello.parts, romfs }));
    return path(name);
  };
  await withRomFs("large.cxi", [["/large.bin", 40 * 2 ** 20]]);

  return {
    path,
    read,
    makerom,
    withChainOf,
    withRomFs,
    remove: () => rmSync(folder, { recursive: true, force: true }),
  };
}
