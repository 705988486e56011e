import { bytesSink, bytesSource, concatSource, createSource, paddingSource, type Sink } from "@ctrkit/core";
import { buildCci } from "@ctrkit/cci";
import { buildNcch, openNcch } from "@ctrkit/ncch";
import { describe, expect, test } from "vitest";
import { noise } from "../../../test/support.ts";
import { convertImage, verdictOf, verifyImage } from "@ctrkit/title";
import { EXEFS, HELLO, project, region, ROMFS, sha256, splitCci, splitCia } from "./project.ts";

test("a card keeps its manual and child and drops its updates, and goes back", () => {
  const app = project();
  for (const type of ["Manual", "Child", "SystemUpdate", "ExtendedSystemUpdate"]) app.cfa(type, type);
  app.ok(`-f cci -o game.3ds ${HELLO} -i Manual:1 -i Child:2 -i ExtendedSystemUpdate:6 -i SystemUpdate:7`);
  expect(app.ok("convert game.3ds").stdout).toBe("game.3ds -> game.cia\n");
  const partitions = splitCci(app.read("game.3ds"));
  expect(splitCia(app.read("game.cia")).contents.map(({ index, data }) => [index, data])).toEqual(
    [0, 1, 2].map((i) => [i, partitions[i]]),
  );
  app.ok("convert game.cia --to cci");
  expect(splitCci(app.read("game.cci"))).toEqual({ 0: partitions[0], 1: partitions[1], 2: partitions[2] });
  app.ok("convert game.cia -o game.cxi");
  expect(app.read("game.cxi")).toEqual(partitions[0]);
});

describe("a batch", () => {
  test("goes on after a bad file, mirrors folders, and ends with a summary", () => {
    const app = project({ "roms/bad.3ds": noise(0x5000), "roms/notes.txt": "x", "roms/sub/.keep": "" });
    app.ok(`-f cci -o roms/sub/good.bin ${HELLO}`);
    const { status, stdout, stderr } = app.run("convert roms -o out");
    expect([status, stdout.trimEnd().split("\n").at(-1)]).toEqual([1, "1 converted, 1 failed, 2 skipped"]);
    expect(stderr).toMatch(/error: .*bad\.3ds: this is not a CIA/);
    expect([app.has("out/sub/good.cia"), app.has("out/bad.cia")]).toEqual([true, false]);
  });

  test("never overwrites without --force, and never an input or its own output", () => {
    const app = project({ "hello.cia": "precious" });
    app.ok(`-f cci ${HELLO}`);
    app.refuses("convert hello.cci", /exists already.*add --force/);
    expect(app.read("hello.cia").toString()).toBe("precious");
    app.ok("convert hello.cci --force");
    app.refuses("convert hello.cia --force", /also an input/);
    app.ok(HELLO);
    expect(app.run("convert hello.cci hello.cxi -o out --force")).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(/Another input became/),
    });
  });

  test("a failure leaves no folder behind", () => {
    project().refuses("convert logo.bin -o new/deep/", /this is not a CIA/);
  });
});

describe("a modded image", () => {
  const spoil = {
    exheader: (ncch) => (ncch[0x201] ^= 1),
    "ExeFS, icon": (ncch) => (region(ncch, EXEFS)[region(ncch, EXEFS).indexOf("SMDH") + 8] ^= 1),
    "RomFS, /zz.bin": (ncch) => (region(ncch, ROMFS)[0x4000] ^= 1),
  };

  test.each(Object.keys(spoil))("with a stale %s is refused by name, and --fix-hashes converts it", (part) => {
    const app = project({ "romfs/zz.bin": noise(0x8000) });
    app.ok(`-f cci ${HELLO}`);
    const card = app.read("hello.cci");
    spoil[part](splitCci(card)[0]);
    app.write("hello.cci", card);
    expect(app.run("verify hello.cci")).toMatchObject({
      status: 1,
      stdout: expect.stringContaining(`damaged: content 0, ${part}:`),
    });
    app.refuses("convert hello.cci", new RegExp(`${part}:.*--fix-hashes`));

    app.ok("convert hello.cci --fix-hashes");
    app.ok("verify hello.cia");
    const damaged = app.run("extract hello.cci partly");
    expect([damaged.status, app.has("partly/0/romfs/hello.txt") || part.startsWith("RomFS")]).toEqual([1, true]);
    app.ok("extract hello.cci before --keep-damaged");
    app.ok("extract hello.cia after");
    for (const name of ["exheader.bin", "exefs/icon.bin", "romfs/zz.bin"])
      expect(app.read(`after/0/${name}`)).toEqual(app.read(`before/0/${name}`));
  });
});

test("a large card is checked in the pass that writes it, and its CIA in the pass that hashes it", async () => {
  const app = project({ "romfs/zz.bin": noise(9e6) });
  app.ok(`-f cci ${HELLO}`);
  const card = app.read("hello.cci");
  let read = 0;
  const metered = (data) =>
    createSource(data.length, (target, offset) => ((read += target.length), void data.copy(target, 0, offset)));
  const sink = bytesSink();
  await convertImage(sink, metered(card));
  const cia = Buffer.from(sink.bytes);
  const [{ data, hash }] = splitCia(cia).contents;
  expect([data.equals(splitCci(card)[0]), hash]).toEqual([true, sha256(data)]);
  expect(verdictOf(await verifyImage(metered(cia)))).toBe("intact");
  expect(read).toBeLessThan(1.1 * (card.length + cia.length));

  for (const image of [card, cia]) {
    image[7e6] ^= 1;
    for (const to of ["cia", "cxi"])
      await expect(convertImage(bytesSink(), metered(image), { to })).rejects.toThrow(/RomFS, \/zz\.bin/);
  }
});

describe("reports that recur", () => {
  test("flags that say encrypted on plain data are fixed", () => {
    const app = project();
    app.ok(`-f cci ${HELLO}`);
    const card = app.read("hello.cci");
    const plain = Buffer.from(splitCci(card)[0]);
    [card[0x418b], card[0x418f]] = [1, 0x20];
    app.write("hello.cci", card);
    expect(app.ok("verify hello.cci").stdout).toMatch(/flags say that it is encrypted/);
    app.ok("convert hello.cci");
    expect(splitCia(app.read("hello.cia")).contents[0].data).toEqual(plain);
  });

  test("a CXI named .3ds, without an icon, gives a CIA without the meta block", () => {
    const app = project();
    app.ok("-o game.3ds -rsf hello.rsf -elf hello.elf");
    app.ok("convert game.3ds");
    const { meta, contents } = splitCia(app.read("game.cia"));
    expect([meta.length, contents[0].data]).toEqual([0, app.read("game.3ds")]);
  });

  test("of a DLC with absent contents, those that are present are read", () => {
    const app = project();
    app.cfa("item.cfa", "Application", "AddOnContents");
    app.ok("-f cia -o dlc.cia -dlc -i item.cfa:0 -i item.cfa:1 -i item.cfa:2");
    const size = app.read("item.cfa").length;
    const cia = app.read("dlc.cia").subarray(0, -size);
    cia[0x20] = 0b10100000;
    cia.writeUInt32LE(2 * size, 24);
    app.write("dlc.cia", cia);
    expect(app.ok("verify dlc.cia").stdout).toMatch(/intact[^]*1 of the 3 contents/);
    app.ok("convert dlc.cia -o again.cia");
    expect(app.info("again.cia")).toMatchObject({
      contents: [{ index: 0 }, { index: 2 }],
      cia: { tmd: { contents: { length: 3 } } },
    });
  });

  test("an image of several GiB is streamed through small reads", async () => {
    const app = project();
    app.ok(HELLO);
    const { parts } = await openNcch(bytesSource(app.read("hello.cxi")));
    // Space after the hash tree counts as RomFS too, and costs no hashing.
    const romfs = concatSource([parts.romfs, paddingSource(4.5 * 2 ** 30), bytesSource(Buffer.alloc(0x200, "end"))]);
    const card = await buildCci({ contents: [{ index: 0, data: await buildNcch({ ...parts, romfs }) }] });
    let largestRead = 0;
    let last;
    const watched = createSource(
      card.size,
      (target, offset) => ((largestRead = Math.max(largestRead, target.length)), card.read(target, offset)),
    );
    const sink: Sink = {
      write: async (data, offset) => void (last = [offset + data.length, Buffer.from(data.subarray(-8)).toString()]),
      commit: async () => {},
      abort: async () => {},
    };
    await convertImage(sink, watched, { to: "cxi" });
    expect(last).toEqual([card.size - 0x4000, "endenden"]);
    expect(largestRead).toBeLessThanOrEqual(4 * 2 ** 20);
  });
});
