import { decodeBanner, decodeCwav, decodeFlatModel, encodeBanner, encodeCwav } from "@ctrkit/banner";
import { bytesSink, bytesSource, readAll } from "@ctrkit/core";
import { encodePng, encodeWav, readPicture, readSound } from "@ctrkit/media";
import { buildRomFs } from "@ctrkit/romfs";
import { decodeIcon, makeIcon } from "@ctrkit/smdh";
import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { mutations } from "../../../test/mutations.ts";
import { noise, repository } from "../../../test/support.ts";
import { make3dsx, words } from "../../3dsx/test/support.ts";
import { tones } from "../../media/test/support.ts";
import { tolerate } from "../../ncch/test/damage.ts";
import {
  checkTitle,
  convertImage,
  describeImage,
  listImage,
  makeTitle,
  openTitle,
  packTitle,
  previewPack,
  templateSettings,
  readPackSettings,
  parseUniqueId,
  checkUniqueId,
  uniqueIdBeside,
  uniqueIdFor,
  verifyImage,
} from "../src/index.ts";

const ELF = bytesSource(readFileSync(`${repository}/examples/hello/hello.elf`), "C:\\games\\My.Game.elf");
const NAMES = { name: "Étoile 星", description: "A star", publisher: "Some One" };
const solid = (width, height) => ({
  width,
  height,
  pixels: new Uint8Array(4 * width * height).map((_, i) => [255, 0, 0, 255][i % 4]),
});
const ICON = makeIcon({ title: NAMES, picture: solid(48, 48) });
const romFsOf = async (files) => readAll(await buildRomFs(files, { bare: true }));
const ROMFS = await romFsOf([{ path: "/a.txt", data: bytesSource("odd") }]);
const threeDsx = (parts = {}) =>
  bytesSource(
    make3dsx({ segments: [words(8)], tables: [[[0, 1]]], bss: 0x20, icon: ICON, romfs: ROMFS, ...parts }),
    "app.3dsx",
  );

async function filesOf(source) {
  const { files } = await listImage(source);
  return Object.fromEntries(
    await Promise.all(files.map(async ({ path, data }) => [path.slice(1), await readAll(data)])),
  );
}

async function pack(inputs, options = {}) {
  const [sink, warnings] = [bytesSink(), []];
  const packed = await packTitle(sink, inputs, {
    ...options,
    onWarning: ({ code }) => code !== "no-logo" && code !== "not-set-up" && warnings.push(code),
  });
  const cia = bytesSource(sink.bytes);
  return { ...packed, cia, warnings, info: await describeImage(cia), files: await filesOf(cia) };
}

test("a finished RomFS is taken, unless it fails its hashes", async () => {
  const image = Buffer.from(await readAll(await buildRomFs([{ path: "/b.txt", data: bytesSource("sound") }])));
  const { files } = await pack({ program: threeDsx(), romfs: bytesSource(image) });
  expect(Buffer.from(files["0/romfs/b.txt"]).toString()).toBe("sound");
  image.write("wrong", image.indexOf("sound"));
  await expect(pack({ program: threeDsx(), romfs: bytesSource(image, "romfs.bin") })).rejects.toThrow(
    /^romfs.bin: \/b.txt: .*does not match/,
  );
});

describe("the UniqueId", () => {
  // These values are a promise. With others, an update of an installed title would not find its saves.
  test.each([
    ["My Game", 0xe906c],
    ["my game", 0xd2389],
    ["Étoile 星", 0xc9022],
    ["E\u0301toile 星", 0xc9022],
  ])("of %s is %i, for good", (title, id) => {
    expect(uniqueIdFor(title)).toBe(id);
    const word = createHash("sha256").update(title.normalize("NFC")).digest().readUInt32BE();
    expect(id).toBe(0xc0000 + (word % 0x38000));
  });

  test("comes from the whole title and nothing else, unless it is chosen", async () => {
    const title = "t".repeat(70);
    const settings = { titleInfo: { uniqueId: 0xf4321 } };
    expect(await previewPack({ program: threeDsx(), name: title, publisher: "x" })).toMatchObject({
      uniqueId: uniqueIdFor(title),
      derivedId: true,
    });
    expect(await previewPack({ program: ELF, settings })).toMatchObject({ uniqueId: 0xf4321, derivedId: false });
    expect((await pack({ program: ELF, settings, uniqueId: 0xf1111 })).info.titleId).toBe(0x000400000f111100n);
  });

  test.each([0, 0x2ff, 0x11c4, 0x3fff, 0xf7001, 0xff3ff, 0x2011c4])(
    "%i could replace another title",
    async (uniqueId) => {
      const refusal = { remedy: "choose-unique-id" };
      await expect(pack({ program: ELF, uniqueId })).rejects.toMatchObject(refusal);
      await expect(pack({ program: ELF, settings: { titleInfo: { uniqueId } } })).rejects.toMatchObject(refusal);
    },
  );

  test("is read as people type it", () => {
    expect(["0xf1234", " 0XF1234", "f1234", "987700"].map(parseUniqueId)).toEqual(Array(4).fill(0xf1234));
    for (const text of ["", "0x", "0xf123O", "1234", "0x1234"]) expect(() => parseUniqueId(text)).toThrow(/UniqueId/);
  });

  test.each(["0xF123O", "0x10F1234", "0xf1234.5"])("%s in an RSF is not guessed at", async (text) => {
    const rsf = bytesSource(`TitleInfo:\n  UniqueId: ${text}\n`, "a.rsf");
    await expect(readPackSettings(rsf)).rejects.toThrow(/^a.rsf:2: UniqueId/);
  });

  test.each(["x/boot.3dsx", "BOOT (1).3dsx"])("is not derived from %s", async (file) => {
    const program = bytesSource(make3dsx(), file);
    await expect(previewPack({ program })).rejects.toMatchObject({ remedy: "add-title" });
    expect((await previewPack({ program, name: "boot" })).uniqueId).toBe(uniqueIdFor("boot"));
    expect((await previewPack({ program, uniqueId: 0xf1234 })).derivedId).toBe(false);
  });

  test("beside an original is shared with its update alone, and is never a taken one", () => {
    const id = uniqueIdBeside(0x0004000000055d00n, "Mod");
    expect(id).toBe(uniqueIdFor("1373/0/Mod"));
    expect(uniqueIdBeside(0x0004000e00055d00n, "Mod")).toBe(id);
    expect(uniqueIdBeside(0x0004000000055e00n, "Mod")).not.toBe(id);
    for (let i = 0; i < 3000; i++) checkUniqueId(uniqueIdBeside(0x0004000000055d00n, `Mod ${i}`));
  });
});

test("an ELF that names files in romfs:/ gets a warning, unless it is given a RomFS", async () => {
  const program = bytesSource(Buffer.concat([await readAll(ELF), Buffer.from("romfs:/a.txt")]), "app.elf");
  expect((await pack({ program })).warnings).toEqual(["no-romfs"]);
  expect((await pack({ program, romfs: bytesSource(ROMFS) })).warnings).toEqual([]);
});

test("an ELF alone gives an intact title with its file's name, a plain icon and silence", async () => {
  const { cia, info, files, warnings } = await pack({ program: ELF });
  expect(info).toMatchObject({
    name: "My.Game",
    description: "My.Game",
    publisher: "Unknown author",
    romfs: undefined,
  });
  expect([warnings, (await verifyImage(cia)).filter(({ kind }) => kind !== "warning")]).toEqual([[], []]);
  const { channels } = await readSound(bytesSource(files["0/banner.wav"]));
  expect(channels.map((samples) => samples.some(Boolean))).toEqual([false, false]);
});

test("the rights are those of Luma3DS, under the settings", async () => {
  const { info } = await pack({ program: ELF, settings: { accessControlInfo: { cpuSpeed: "804MHz" } } });
  const { accessControl, dependencies, sdApplication } = info.contents[0].exheader;
  expect(accessControl).toMatchObject({ cpuSpeed: "804MHz", priority: 0x30, systemModeExt: "124MB" });
  expect(accessControl.kernel.flags).toMatchObject({ canAccessCore2: true, canWriteSharedPage: true });
  expect([accessControl.services.length, accessControl.services.slice(32), sdApplication]).toEqual([
    34,
    ["nfc:u", "mvd:STD"],
    true,
  ]);
  expect([dependencies.length, dependencies[0], dependencies[13]]).toEqual([
    36,
    0x0004013000001b02n,
    0x0004013020004202n,
  ]);
});

describe("a 3DSX", () => {
  test("brings its relocated code, its icon and its files, in pack as in convert", async () => {
    const { cia, files, info, warnings } = await pack({ program: threeDsx() });
    expect([...files["0/exefs/code.bin"].subarray(0, 4)]).toEqual([...words(0x100008)]);
    expect([files["0/exefs/icon.bin"], Buffer.from(files["0/romfs/a.txt"]).toString(), warnings]).toEqual([
      ICON,
      "odd",
      [],
    ]);
    expect(info.contents[0].exheader).toMatchObject({ data: { address: 0x101000, size: 0 }, bssSize: 0x20 });
    const sink = bytesSink();
    expect(await convertImage(sink, threeDsx())).toMatchObject({ name: NAMES.name });
    expect(Buffer.compare(sink.bytes, await readAll(cia))).toBe(0);
  });

  test("keeps an empty RomFS, and what no input replaces", async () => {
    const { info } = await pack({ program: threeDsx({ romfs: await romFsOf([]) }), name: "Other" });
    expect(info).toMatchObject({ ...NAMES, name: "Other", romfs: { files: 0 } });
  });

  test("with an old icon is made visible, and named in every language", async () => {
    const icon = makeIcon({ titles: { fr: NAMES }, settings: { flags: 0, regions: 0 } });
    const { files, warnings } = await pack({ program: threeDsx({ icon }) });
    expect(decodeIcon(files["0/exefs/icon.bin"])).toMatchObject({
      flags: 1,
      regions: 0x7fffffff,
      titles: { en: NAMES, ja: NAMES },
    });
    expect(warnings).toEqual(["icon-made-visible"]);
  });

  test("with an icon that is no SMDH gets a plain one", async () => {
    expect(await pack({ program: threeDsx({ icon: noise(99) }) })).toMatchObject({
      name: "app",
      warnings: ["not-an-icon"],
    });
  });

  test("is described, listed and verified, but is no title", async () => {
    expect(await describeImage(threeDsx())).toMatchObject({
      format: "3dsx",
      ...NAMES,
      program: { bssSize: 0x20 },
      romfs: { files: 1 },
    });
    expect(Object.keys(await filesOf(threeDsx()))).toEqual(["code.bin", "icon.bin", "icon.png", "romfs/a.txt"]);
    expect(await verifyImage(threeDsx())).toMatchObject([{ kind: "unchecked", code: "no-hashes" }]);
    expect((await verifyImage(threeDsx({ romfs: ROMFS.subarray(0, -20) })))[0]).toMatchObject({ kind: "damaged" });
    await expect(openTitle(threeDsx())).rejects.toMatchObject({ remedy: "pack" });
  });

  test("that is mutated gets only our own error", async () => {
    for (const mutant of mutations(make3dsx({ romfs: ROMFS, tables: [[[0, 1]]] }), 60)) {
      const source = bytesSource(mutant, "a.3dsx");
      expect((await verifyImage(source)).length).toBeGreaterThan(0);
      for (const job of [describeImage, filesOf]) await tolerate(() => job(source));
    }
  });
});

describe("assets", () => {
  const model = new Uint8Array([...Buffer.from("CGFX"), ...words(0, 0, 16)]);
  const finished = (sound) => encodeBanner({ models: { common: model }, sound: encodeCwav(sound) });

  test("are fitted with a warning each, and the preview shows what the title gets", async () => {
    const inputs = {
      program: threeDsx(),
      icon: bytesSource(await encodePng(solid(100, 50))),
      audio: bytesSource(encodeWav(tones(1000, 4000, [100]))),
    };
    const [{ files, warnings }, preview] = [await pack(inputs), await previewPack(inputs)];
    expect(warnings).toEqual(["picture-fitted", "sound-shortened", "sound-made-stereo"]);
    expect([preview.iconPng, preview.bannerPng, preview.bannerWav]).toEqual(
      ["icon.png", "banner.png", "banner.wav"].map((name) => files[`0/${name}`]),
    );
    const { pixels } = await readPicture(bytesSource(preview.iconPng));
    expect([11, 12, 35, 36].map((row) => pixels[4 * 48 * row])).toEqual([0, 255, 255, 0]);
  });

  test("a missing banner shows the icon in its middle, on a transparent ground", async () => {
    const { files } = await pack({ program: threeDsx() });
    const { pixels } = decodeFlatModel(decodeBanner(files["0/exefs/banner.bin"]).models.common);
    const at = (x) => [...pixels.subarray(4 * (64 * 256 + x), 4 * (64 * 256 + x + 1))];
    expect([at(0)[3], at(76), at(80), at(175)]).toEqual([0, [255, 255, 255, 255], [255, 0, 0, 255], [255, 0, 0, 255]]);
  });

  test("finished ones stay as they are, but for a sound that would beep", async () => {
    const good = Uint8Array.of(...finished(tones(1000, 9)), 7);
    const kept = await pack({ program: ELF, icon: bytesSource(ICON), banner: bytesSource(good) });
    expect([kept.files["0/exefs/icon.bin"], kept.files["0/exefs/banner.bin"], kept.files["0/banner.png"]]).toEqual([
      ICON,
      good,
      undefined,
    ]);
    const fixed = await pack({ program: ELF, banner: bytesSource(finished(tones(1000, 9, [100]))) });
    const { models, sound } = decodeBanner(fixed.files["0/exefs/banner.bin"]);
    expect([models.common, decodeCwav(sound).channels.length, fixed.warnings]).toEqual([
      model,
      2,
      ["sound-made-stereo"],
    ]);
  });

  test.each([
    [{ program: bytesSource("text", "a.txt") }, "a.txt: this is neither a 3DSX nor an ELF"],
    [{ program: { ...ELF, name: undefined } }, "no name"],
    [{ icon: bytesSource(ICON.subarray(0, 99), "a.icn") }, "a.icn: An SMDH needs"],
    [{ banner: bytesSource(ICON, "a.icn") }, "a.icn: This is an SMDH"],
    [{ banner: bytesSource(finished(tones(1000, 9)).subarray(0, 0x90), "a.bnr") }, "a.bnr: The banner's sound needs"],
    [{ audio: bytesSource("CWAV", "a.cwav") }, "a.cwav: The CWAV header needs"],
  ])("a bad input is named, and nothing is written", async (inputs, text) => {
    const sink = bytesSink();
    await expect(packTitle(sink, { program: ELF, ...inputs })).rejects.toThrow(text);
    expect(sink.bytes.length).toBe(0);
  });

  test("an ordinary build warns of a blank icon, a beeping banner and makerom's default id", async () => {
    const icon = bytesSource(makeIcon({ settings: { flags: 0 } }));
    const banner = bytesSource(finished(tones(1000, 9, [100])));
    const title = await makeTitle({ settings: templateSettings("app:7"), elf: ELF, icon, banner }, { to: "cci" });
    expect((await checkTitle(title, { to: "cci" })).map(({ code, fields }) => [code, fields?.file])).toEqual([
      ["icon-blank", "icon"],
      ["banner-beeps", "banner"],
      ["default-unique-id", undefined],
      ["no-logo", undefined],
    ]);
  });
});
