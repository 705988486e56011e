import { bytesSource } from "@ctrkit/core";
import { describe, expect, test } from "vitest";
import { forMutants } from "../../../test/mutations.ts";
import {
  CXI_HASHED,
  CXI_STRUCTURE,
  expectDamageNamed,
  meteredBytes,
  meteredHuge,
  MUTATION_TIMEOUT,
  shifted,
  tolerate,
} from "../../ncch/test/damage.ts";
import {
  CFA,
  CXI,
  digest,
  edited,
  encrypted,
  failure,
  flipped,
  load,
  madeUpKeys,
  summary,
  TITLE_ID,
} from "../../ncch/test/support.ts";
import { isCci, openCci, verifyCci } from "../src/index.ts";
import { handCci } from "./support.ts";

const IMAGE = handCci({ 0: CXI, 7: CFA });
const open = (image) => openCci(bytesSource(image, "game.3ds"));
const verify = async (image, options) => summary(await verifyCci(bytesSource(image), options));

test.each([
  ["a trimmed image", IMAGE],
  ["a padded image", Buffer.concat([IMAGE, Buffer.alloc(0x1000, 0xff)])],
  ["an image whose card info is erased", edited(IMAGE, (image) => image.fill(0xff, 0x200, 0x4000))],
])("finds the partitions of %s", async (_, image) => {
  const cci = await open(image);
  expect(cci.titleId).toBe(TITLE_ID);
  expect(cci.parts.card).toMatchObject({ mediaSize: "128MB", mediaType: "Card1", cardDevice: "NorFlash" });
  expect(cci.parts.systemVersion).toBeUndefined();
  expect(digest(await load(cci.content(0)))).toBe(digest(CXI));
  expect(digest(await load(cci.content(7)))).toBe(digest(CFA));
  expect(() => cci.content(1)).toThrow("game.3ds: it has no partition 1.");
  expect(await verify(image)).toEqual(["note: content 0, header"]);
});

test("isCci goes by the magic", async () => {
  expect([await isCci(bytesSource(IMAGE)), await isCci(bytesSource(CXI))]).toEqual([true, false]);
});

test.each([
  ["a CXI", CXI, "malformed", 'is not "NCSD"'],
  ["a NAND", flipped(IMAGE, 0x110), "unsupported", "NAND"],
  ["an image cut inside its game", IMAGE.subarray(0, 0x5000), "truncated", "game.3ds: Incomplete: 20 KiB of"],
  ["an image without a program", edited(IMAGE, (image) => image.fill(0, 0x120, 0x128)), "malformed", "no partition 0"],
])("refuses %s", (_, image, code, message) => expect(open(image)).rejects.toMatchObject(failure(code, message)));

test("checks the other partitions when one is unreadable or locked", async () => {
  const image = flipped(handCci({ 0: CXI, 1: encrypted(CFA, { kind: "secure" }) }), 0x4100);
  expect(await verify(image)).toEqual(["damaged: content 0", "unchecked: content 1, RomFS"]);
  expect(await verify(image, { keys: madeUpKeys() })).toEqual(["damaged: content 0"]);
});

describe("mutants", { timeout: MUTATION_TIMEOUT }, () => {
  test("throw only our own error", () => {
    const outer = [
      [0x100, 0x160],
      [0x120, 0x128],
      [0x188, 0x190],
      [0x200, 0x208],
      [0x300, 0x330],
    ];
    return forMutants(IMAGE, [...outer, ...shifted(CXI_STRUCTURE, 0x4000)], async (mutant) => {
      expect(await verifyCci(meteredBytes(mutant))).toBeInstanceOf(Array);
      await tolerate(() => openCci(meteredHuge(mutant)));
    });
  });

  test("with a changed hashed byte are damaged, by name", () => {
    const hashed = CXI_HASHED.map(([part, range]) => [`content 0, ${part}`, ...shifted([range], 0x4000)]);
    const update = ["content 7, RomFS", [0x4000 + CXI.length + 0x2000, IMAGE.length]];
    return expectDamageNamed(IMAGE, [...hashed, update], verifyCci);
  });
});
