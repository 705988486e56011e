import { bytesSink, bytesSource, readAll } from "@ctrkit/core";
import { createBps } from "@ctrkit/patch";
import { describe, expect, test } from "vitest";
import { noise } from "../../../test/support.ts";
import { hasXdelta3, xdelta3 } from "../../../test/xdelta3.ts";
import { convertImage, imageViews, openMod, openTitle, partViews, patchImage, planPatch } from "../src/index.ts";
import { card2, keys, locked, SAVE } from "./dumps.ts";
import { CODE, edited, FILES, game, mod, patched } from "./games.ts";

const MOVIE = noise(0x20000, "movie");
const ORIGINAL = { ...FILES, "/movie": MOVIE };
const ENGLISH = { ...ORIGINAL, "/msg/español.msbt": "hello" };
const NEW_CODE = edited(CODE, [16, "translated"]);
const CARD = await game({ to: "cci", files: ORIGINAL });
const CIA = await game({ files: ORIGINAL });
const HACK = await game({ to: "cci", files: ENGLISH, code: NEW_CODE, manual: "translated" });
const [card, hack] = [Buffer.from(await readAll(CARD)), Buffer.from(await readAll(HACK))];

const delta = (from, to, ...flags) => xdelta3(Buffer.from(from), Buffer.from(to), "-W16384", "-A", ...flags);
const lone = (patch, name = "hack.xdelta") => openMod(bytesSource(patch, name));
const refusal = (source, ...mods) =>
  patched(source, mods).then(
    () => "accepted",
    ({ message }) => message,
  );
const flipped = (data, at) => Buffer.from(data).fill(data[at] ^ 1, at, at + 1);

async function part(source, label) {
  return readAll((await partViews(await openTitle(source))).find((view) => view.label === label)!.data);
}
const partPatch = async (label, ...flags) => delta(await part(CARD, label), await part(HACK, label), ...flags);

async function output(source, patch, options = {}) {
  const sink = bytesSink();
  const warnings = [];
  const onWarning = ({ code }) => warnings.push(code);
  const { changes } = await patchImage(sink, source, { mods: [await lone(patch)], onWarning, ...options });
  return { bytes: Buffer.from(sink.bytes), form: changes[0].form, warnings };
}

test("a BPS for a whole image gives its author's bytes, whatever it is called", async () => {
  const patch = createBps(card, hack);
  expect((await patched(CARD, [await lone(patch, "hack.dat")])).bytes.equals(hack)).toBe(true);
  expect(await refusal(HACK, await lone(patch, "hack.bps"))).toMatch(/does not fit this dump.* patched already/);
});

test("a patch in a download is known by its bytes, whatever its name says", async () => {
  for (const name of ["hack.patch", "Patch/hack", "Manual Samuel.bps"]) {
    const { bytes, report } = await patched(CARD, [mod({ [name]: createBps(card, hack), "readme.txt": "Enjoy" })]);
    expect([bytes.equals(hack), report.changes[0].by]).toEqual([true, name]);
  }
});

test("a RomFS without its hash tree is a mod under the name that HANS and Citra give it", async () => {
  const bare = (await part(HACK, "the RomFS")).subarray(0x1000);
  expect((await patched(CIA, [await lone(bare, "0ff3e100.romfs")])).romfs["/msg/español.msbt"]).toBe("hello");
});

test("Git LFS's placeholder never takes the place of a game's file", async () => {
  const pointer = `version https://git-lfs.github.com/spec/v1\noid sha256:${"a".repeat(64)}\nsize 5000000\n`;
  expect(await refusal(CIA, mod({ "romfs/movie": pointer }))).toMatch(/romfs\/movie: this is Git LFS's placeholder/);
});

describe.skipIf(!hasXdelta3)("an xdelta (needs xdelta3 on the PATH)", () => {
  test("for a decrypted card without its save fits the encrypted dump, and the save is written out", async () => {
    const dump = bytesSource(card2(locked), "dump.3ds");
    const views = await imageViews(await openTitle(dump, { keys }), { keys });
    const shared = views.find(({ encryption, blanked }) => encryption === "decrypted" && blanked)!;
    const from = Buffer.from(await readAll(shared.data));
    const to = flipped(from, 0);
    const patch = delta(from, to);
    const cardSave = bytesSink();
    const { bytes, form } = await output(dump, patch, { keys, cardSave });
    expect([bytes.equals(to), form]).toEqual([true, shared.label]);
    expect(Buffer.from(cardSave.bytes).includes(SAVE)).toBe(true);
    await expect(output(dump, patch)).rejects.toMatchObject({ code: "missing-key" });
  });

  test("for a card can be written as a CIA, and be followed by other mods", async () => {
    const mods = [await lone(delta(card, hack)), mod({ "romfs/config.bin": "new" })];
    const { romfs, code } = await patched(CARD, mods, { to: "cia" });
    expect([romfs["/msg/español.msbt"], romfs["/config.bin"], code]).toEqual(["hello", "new", NEW_CODE]);
    expect(await refusal(CARD, mods[0], mod({ "code.bin": edited(CODE, [0, "x"]) }))).toMatch("would undo");
  });

  test("that makes a CIA of a card gives its author's bytes", async () => {
    const cia = Buffer.from(await readAll(await game({ files: ENGLISH })));
    expect((await output(CARD, delta(card, cia), { to: "cia" })).bytes.equals(cia)).toBe(true);
  });

  test("for the game is offered when one for its update lies beside it", async () => {
    const update = noise(0x1000, "update");
    const both = mod({
      "Game.xdelta": await partPatch("the RomFS"),
      "Update.xdelta": delta(update, flipped(update, 0)),
    });
    await expect(patched(CARD, [both])).rejects.toMatchObject({
      remedy: "choose-variant",
      fields: { variants: ["Game.xdelta"] },
    });
  });

  test("says when it needs another kind of dump", async () => {
    const patch = xdelta3(card, hack, "-A=hack.3ds//game.3ds/");
    expect(await refusal(CIA, await lone(patch))).toMatch("card image (.3ds), which cannot be had from a CIA");
    expect(await refusal(CARD, mod({ "romfs/config.bin": "" }), await lone(patch))).toMatch("Put this mod first");
  });

  test("is refused for a dump that differs only late, by a dry run too", async () => {
    const other = bytesSource(flipped(card, card.indexOf(MOVIE.subarray(0, 16)) + 0x18000));
    const mods = [await lone(delta(card, hack))];
    for (const to of ["cci", "cia", "cxi"])
      await expect(patchImage(bytesSink(), other, { mods, to })).rejects.toThrow("fits the start of this dump");
    await expect((await planPatch(await openTitle(other), { mods })).check()).rejects.toThrow("another revision");
  });

  test("that was cut between two windows is refused", async () => {
    expect(await refusal(CARD, await lone(delta(card, hack.subarray(0, 0x18000))))).toMatch("cut short");
    const [from, to] = [await part(CARD, "the RomFS"), await part(HACK, "the RomFS")];
    expect(await refusal(CIA, await lone(delta(from, to.subarray(0, 0x18000))))).toMatch("cut short");
  });

  test("without checksums is judged by its result's hashes", async () => {
    const other = await game({ to: "cci", files: { ...FILES, "/movie": flipped(MOVIE, 0x18000) } });
    for (const patch of [delta(card, hack, "-n"), await partPatch("the RomFS", "-n")]) {
      expect((await patched(CARD, [await lone(patch)])).romfs["/msg/español.msbt"]).toBe("hello");
      expect(await refusal(other, await lone(patch))).toMatch("does not fit");
    }
  });

  test("with checksums keeps its author's stale hashes, and warns", async () => {
    const stale = flipped(card, card.indexOf(MOVIE.subarray(0, 16)) + 0x18000);
    const { bytes, warnings } = await output(CARD, delta(card, stale));
    expect([bytes.equals(stale), warnings]).toEqual([true, ["stale-hashes"]]);
  });

  test.each(["the CXI", "the ExeFS", "the code as it is stored", "the unpacked code"])("finds %s", async (label) => {
    const from = await part(CARD, label);
    // Without a name, only a patch that copies from the code shows that it is for it.
    const name = label.includes("stored") ? "code.xdelta" : "hack.xdelta";
    const { code, report } = await patched(CARD, [await lone(delta(from, await part(HACK, label)), name)]);
    expect([code, report.changes]).toMatchObject([NEW_CODE, [{ action: "patched", form: label }]]);
  });

  test("for a card's CXI fits the CIA that was made of the card with its signatures", async () => {
    const sink = bytesSink();
    const dump = await game({ to: "cci", files: ORIGINAL, encryption: { kind: "fixed" } });
    await convertImage(sink, dump, { to: "cia", keepSignature: true });
    const patch = delta(await part(dump, "the CXI, decrypted"), await part(HACK, "the CXI"));
    expect((await patched(bytesSource(sink.bytes), [await lone(patch)])).code).toEqual(NEW_CODE);
  });

  test("for each part applies to a CIA too, and is refused if one of them does not fit", async () => {
    const files = {
      "RomFS.xdelta": await partPatch("the RomFS"),
      "Manual.xdelta": await partPatch("the RomFS of the manual"),
      "DownloadPlay.xdelta": delta("a", "b"),
      "ExHeader.xdelta": delta(await part(CARD, "the exheader"), edited(await part(CARD, "the exheader"), [0, "Name"])),
    };
    const installed = await game({ files: ORIGINAL, sdApplication: true });
    const { romfs, exheader, files: all, unused } = await patched(installed, [mod(files)]);
    expect([
      romfs["/msg/español.msbt"],
      String(all["1/romfs/Manual.bcma"]),
      exheader.toString("latin1", 0, 4),
      unused,
    ]).toEqual(["hello", "translated", "Name", { "DownloadPlay.xdelta": "no-target" }]);
    const other = noise(CODE.length);
    expect(await refusal(CIA, mod({ ...files, "code.xdelta": delta(other, flipped(other, 9)) }))).toMatch(
      /code.xdelta: it does not fit the code\./,
    );
  });

  test("for another revision is left out beside one that fits, and two that fit are a choice", async () => {
    const late = flipped(card, card.indexOf(MOVIE.subarray(0, 16)) + 0x18000);
    const mine = delta(card, hack);
    const { unused } = await patched(CARD, [
      mod({ "v1.0/hack.xdelta": mine, "v1.1/hack.xdelta": delta(late, flipped(late, 0)) }),
    ]);
    expect(unused).toEqual({ "v1.1/hack.xdelta": "other-title" });
    const both = mod({ "Easy.xdelta": mine, "Hard.xdelta": await partPatch("the RomFS") });
    await expect(patched(CARD, [both])).rejects.toMatchObject({ fields: { variants: ["Easy.xdelta", "Hard.xdelta"] } });
    expect((await patched(CARD, [{ ...both, variant: "Hard.xdelta" }])).code).toEqual(CODE);
  });

  test("for one file is placed by its path, or else by its name", async () => {
    const patch = delta(MOVIE, MOVIE.subarray(0, 100));
    for (const path of ["romfs/movie.xdelta", "romfs_ext/MOVIE.vcdiff"])
      expect((await patched(CIA, [mod({ [path]: patch })])).files["0/romfs/movie"]).toEqual(
        Buffer.from(MOVIE.subarray(0, 100)),
      );
    const { romfs } = await patched(CIA, [mod({ "Text_EN/español.msbt.xdelta": delta("hola", "hello") })]);
    expect(romfs["/msg/español.msbt"]).toBe("hello");
    const { unused } = await patched(CIA, [
      mod({ "romfs/config.bin": "", "Optional/movie.xdelta": patch, "Optional/español.msbt.xdelta": patch }),
    ]);
    expect(Object.values(unused)).toEqual(["not-read", "not-read"]);
    expect(await refusal(CIA, mod({ "romfs/config.bin.xdelta": patch }))).toMatch(
      "another revision of romfs/config.bin",
    );
    expect(await refusal(CIA, mod({ "romfs/config.bin": "", "romfs/none.xdelta": patch }))).toMatch("only a part");
    expect(await refusal(CIA, mod({ "romfs/config.bin": "", "romfs/no.bin.ips": "PATCHEOF" }))).toMatch("only a part");
  });

  test("of a kind that needs another patcher is not added as a file", async () => {
    for (const path of ["romfs/config.bin.ups", "romfs_ext/config.bin.ppf"])
      expect(await refusal(CIA, mod({ "romfs/new": "", [path]: "UPS1" }))).toMatch("needs another patcher");
    expect((await patched(CIA, [mod({ "romfs/power.ups": "data" })])).romfs["/power.ups"]).toBe("data");
  });
});
