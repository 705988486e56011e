import { bytesSink, bytesSource, createSource, CtrkitError, readAll } from "@ctrkit/core";
import { buildExeFs } from "@ctrkit/exefs";
import fc from "fast-check";
import { mkdirSync, readdirSync, symlinkSync } from "node:fs";
import { crc32, inflateSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { mutations } from "../../../test/mutations.ts";
import { noise } from "../../../test/support.ts";
import { convertImage, describeImage, listImage, readSettings, verifyImage } from "@ctrkit/title";
import { extractImage } from "../src/node/index.ts";
import { EXEFS, HELLO, project, region, ROMFS, splitCia, TITLE_ID } from "./project.ts";

function built(files = {}, flags = "") {
  const app = project(files);
  app.ok(`-f cia ${HELLO} -logo logo.bin${flags}`);
  return app;
}

describe("info", () => {
  test("sums a title up, and gives everything as JSON", () => {
    const app = built({}, " -major 1 -minor 2");
    const name = app.read("icon.icn").toString("utf16le", 0x208, 0x288).replace(/\0.*/s, "");
    const { stdout } = app.ok("info hello.cia");
    for (const fact of [name, TITLE_ID, "1.2.0", "APT:U fs:USER", "Encryption    none"]) expect(stdout).toContain(fact);
    expect(app.info("hello.cia")).toMatchObject({
      format: "cia",
      name,
      titleId: TITLE_ID,
      version: 1056,
      encrypted: false,
      contents: [{ kind: "cxi", exheader: { stackSize: 0x4000 } }],
    });
  });

  test("text from the file cannot steer the terminal", () => {
    const app = project({ "romfs/é\u202e.txt": "" });
    const icon = app.read("icon.icn");
    icon.write("\x1b[2J\nName", 0x208, "utf16le");
    app.write("icon.icn", icon);
    app.ok(HELLO);
    expect(app.ok("info hello.cxi").stdout).toContain("\\u{1b}[2J\\u{a}Name");
    expect(app.ok("ls hello.cxi").stdout).toContain("é\\u{202e}.txt");
  });

  test("a RomFS and an ExeFS are read on their own, whatever their names", () => {
    const app = built();
    const ncch = splitCia(app.read("hello.cia")).contents[0].data;
    app.write("a.cia", region(ncch, ROMFS));
    app.write("b.cia", region(ncch, EXEFS));
    expect([app.info("a.cia").format, app.info("b.cia").format]).toEqual(["romfs", "exefs"]);
    expect(app.ok("verify a.cia b.cia").stdout).toBe("a.cia: intact\nb.cia: intact\n2 intact, 0 damaged\n");
    expect(app.ok("ls b.cia code.bin").stdout).toBe(app.ok("ls hello.cia code.bin").stdout.replace("0/exefs/", ""));
  });

  test.each([
    ["\x7fELF", /It is an ELF. makerom pack/],
    ["PK\x03\x04", /Incomplete: 4 bytes.*zip is cut short/],
    ["Rar!", /RAR archive.*Unpack it/],
    ["", /It is empty/],
  ])("a file that starts with %j is told what it is", (start, message) => {
    project({ "a.cia": start }).refuses("info a.cia", message);
  });
});

describe("verify", () => {
  test("warns of what a console refuses, without calling it damage", () => {
    const app = project();
    app.ok(`-f cia ${HELLO}`);
    const cia = app.read("hello.cia");
    splitCia(cia).ticket.fill(0xff, 4, 0x104);
    app.write("hello.cia", cia);
    const { stdout, stderr } = app.ok("verify hello.cia");
    expect(stdout).toMatch(/^hello\.cia: intact\n[^]*normal for homebrew[^]*certificate chain[^]*no logo/);
    expect([stdout.includes("damaged"), stderr]).toEqual([false, ""]);
  });

  test("goes on after a file that is cut short or missing", () => {
    const app = built();
    app.write("short.cia", app.read("hello.cia").subarray(0, 0x8000));
    const { status, stdout, stderr } = app.run("verify short.cia gone.cia hello.cia");
    expect([status, stdout, stderr]).toEqual([
      1,
      expect.stringMatching(/short\.cia: damaged[^]*cut short[^]*hello\.cia: intact/),
      expect.stringMatching(/gone\.cia/),
    ]);
  });
});

describe("extract", () => {
  test("gives every part, and they rebuild the same title", () => {
    const app = project({ "romfs/empty.bin": "", "plain.bin": "[SDK]", "banner.bnr": "CBMD" });
    mkdirSync(app.path("romfs/hollow"));
    app.ok(`${HELLO} -logo logo.bin -banner banner.bnr -plainrgn plain.bin`);
    app.ok("extract hello.cxi x");
    expect(readdirSync(app.path("x")).sort()).toEqual([
      "exefs",
      "exheader.bin",
      "icon.png",
      "logo.bin",
      "plain.bin",
      "romfs",
    ]);
    expect(readdirSync(app.path("x/romfs"), { recursive: true }).sort()).toEqual(
      readdirSync(app.path("romfs"), { recursive: true }).sort(),
    );
    app.write("x.rsf", app.ok("info hello.cxi --rsf").stdout);
    app.ok(
      "-rsf x.rsf -code x/exefs/code.bin -exheader x/exheader.bin -icon x/exefs/icon.bin -banner x/exefs/banner.bin -logo x/logo.bin -plainrgn x/plain.bin -romfs x/romfs",
    );
    expect(app.read("x.cxi").equals(app.read("hello.cxi"))).toBe(true);
  });

  test("icon.png is a PNG of the large icon", () => {
    const app = project();
    const icon = app.read("icon.icn").fill(0, 0x24c0);
    icon.writeUInt16LE(0xf800, 0x24c0 + 2 * 2);
    app.write("icon.icn", icon);
    app.ok(HELLO);
    app.ok("extract hello.cxi x icon.png");
    const png = app.read("x/icon.png");
    expect(png.toString("hex", 0, 29)).toBe("89504e470d0a1a0a0000000d4948445200000030000000300806000000");
    const end = 41 + png.readUInt32BE(33);
    expect(png.readUInt32BE(end)).toBe(crc32(png.subarray(37, end)));
    const rows = inflateSync(png.subarray(41, end));
    expect([rows.length, rows.toString("hex", 193, 202)]).toEqual([48 * 193, "00ff0000ff000000ff"]);
  });

  test("one file costs only that file", async () => {
    const app = built({ "romfs/huge.bin": noise(8e6), "romfs/maps/1.bin": "one" });
    const whole = bytesSource(app.read("hello.cia"));
    let read = 0;
    const counted = createSource(whole.size, (target, offset) => ((read += target.length), whole.read(target, offset)));
    const { files } = await extractImage(counted, app.path("x"), { patterns: ["/maps/1.bin"] });
    expect([files.map(({ path }) => path), app.read("x/0/romfs/maps/1.bin").toString()]).toEqual([
      ["/0/romfs/maps/1.bin"],
      "one",
    ]);
    expect(read).toBeLessThan(whole.size / 100);
    app.refuses("extract hello.cia y *.wav", /nothing in it fits "\*\.wav"/);
  });

  test("a file that was edited is replaced only with --force", () => {
    const app = built();
    app.ok("extract hello.cia x logo.bin");
    app.ok("extract hello.cia x logo.bin icon.png");
    app.write("x/0/logo.bin", "edited");
    app.refuses("extract hello.cia x", /logo\.bin: it exists already and differs/);
    app.ok("extract hello.cia x --force");
    expect(app.read("x/0/logo.bin")).toEqual(app.read("logo.bin"));
  });

  test.each(["../../x", "..\0\0\0\0\0", "/tmp/xy"])("the RomFS name %j writes nothing", (name) => {
    const app = built({ "romfs/victim7/a": "x" });
    const romfs = region(splitCia(app.read("hello.cia")).contents[0].data, ROMFS);
    romfs.write(name, romfs.indexOf("victim7", 0, "utf16le"), "utf16le");
    app.write("evil.bin", romfs);
    app.refuses("extract evil.bin out/x", /name/);
  });

  test("an ExeFS name writes nothing outside", async () => {
    const exefs = Buffer.from(await readAll(await buildExeFs([{ path: "aaaaaaa", data: bytesSource(noise(9)) }])));
    exefs.write("x/../..");
    project({ "evil.bin": exefs }).refuses("extract evil.bin out/x", /name|not a CIA/);
  });

  test.skipIf(process.platform === "win32")("a link in the folder is not followed", () => {
    const app = built({ "x/.keep": "", "elsewhere/.keep": "" });
    symlinkSync("../elsewhere", app.path("x/0"));
    app.refuses("extract hello.cia x --force", /a link/);
  });
});

describe("import-save", () => {
  const data = `user/sdmc/Nintendo 3DS/${"0".repeat(32)}/${"0".repeat(32)}/title/00040000/0ff3e100/data`;

  test("puts the save in place, and keeps each one that it replaces", () => {
    const app = built({
      "first/main": "1",
      "first/sub/more": "m",
      "second/main": "2",
      "third/main": "3",
      "user/.keep": "",
    });
    expect(app.ok("import-save first --title hello.cia --user-dir user").stderr).toMatch(/had not saved here before/);
    expect([app.read(`${data}/00000001/sub/more`).toString(), app.read(`${data}/00000001.metadata`).length]).toEqual([
      "m",
      16,
    ]);
    app.write(`${data}/00000001.metadata`, "the game's own");
    // The same save once more replaces nothing.
    for (const name of ["second", "third", "third"])
      app.ok(`import-save ${name} --title 0004000E0FF3E100 --user-dir user`);
    const saves = ["00000001", "00000001.backup-1", "00000001.backup-2"];
    expect(saves.map((save) => app.read(`${data}/${save}/main`).toString())).toEqual(["3", "1", "2"]);
    expect(readdirSync(app.path(data)).sort()).toEqual([...saves, "00000001.metadata"]);
    expect(app.read(`${data}/00000001.metadata`).toString()).toBe("the game's own");
  });

  test.each([
    ["romfs --title 1234 --user-dir keys", /not a title id/],
    [`romfs --title ${TITLE_ID} --user-dir gone`, /no such folder/],
    [`gone --title ${TITLE_ID} --user-dir keys`, /gone/],
    ["romfs --title 0004001000021000 --user-dir keys", /NAND/],
  ])("%s is refused", (line, message) => {
    project().refuses(`import-save ${line}`, message);
  });
});

test.each(["cia", "cci", "cxi"])("whatever is done with a mutated %s, only our own error is thrown", async (format) => {
  const app = project();
  app.ok(`-f ${format} -o image ${HELLO}`);
  const image = app.read("image");
  // Mutations go where there is structure: around bytes that are not zero, outside the icon's pixels.
  const icon = image.indexOf("SMDH");
  const busy = [...image.keys()].filter((at) => (image[at] || image[at - 2]) && (at < icon + 16 || at > icon + 0x36c0));
  const jobs = [
    describeImage,
    readSettings,
    verifyImage,
    async (source) => Promise.all((await listImage(source)).files.map(({ data }) => readAll(data))),
    ...["cia", "cci"].flatMap((to) =>
      [false, true].map((fixHashes) => (source) => convertImage(bytesSink(), source, { to, fixHashes })),
    ),
  ];
  let refusals = 0;
  for (const mutant of mutations(
    image,
    40,
    fc.nat(busy.length - 1).map((i) => busy[i]),
  )) {
    for (const job of jobs)
      await job(bytesSource(mutant)).catch((error) =>
        error instanceof CtrkitError ? refusals++ : Promise.reject(error),
      );
  }
  expect(refusals).toBeGreaterThan(0);
});
