import { createHash } from "node:crypto";
import { expect, test } from "vitest";
import { mutations } from "../../../test/mutations.ts";
import { noise } from "../../../test/support.ts";
import { tolerate } from "../../ncch/test/damage.ts";
import { decodeIcon, iconWarnings, makeIcon, patchIcon } from "../src/index.ts";

const PICTURE = { width: 48, height: 48, pixels: noise(48 * 48 * 4, "icon") };
const TITLE = { name: "Title", description: "A description", publisher: "An author" };
const SETTINGS = {
  ratings: {
    cero: 129,
    esrb: 130,
    usk: 131,
    pegiGen: 132,
    pegiPtr: 133,
    pegiBbfc: 134,
    cob: 135,
    grb: 136,
    cgsrr: 137,
  },
  regions: 0x05,
  matchMakerId: 11,
  matchMakerBitId: 2n ** 53n + 1n,
  flags: 0x1041,
  eulaVersion: 258,
  streetPassId: 77,
};
const sha256 = (data) => createHash("sha256").update(data).digest("hex");

test("gives the bytes that bannertool 1.2.0 gives", () => {
  expect(sha256(makeIcon({ title: TITLE, picture: PICTURE }))).toBe(
    "05d348b9a2604deb3df869e3879aee8c40f0fbc3e2ec66b237d94615ee2634e1",
  );
  const full = makeIcon({ title: TITLE, titles: { ko: { name: "별" } }, picture: PICTURE, settings: SETTINGS });
  expect(sha256(full)).toBe("a11266ccef1c2434fbbc19fc5a9b50378e979264ddda196decdccaf97363ef7d");
  expect(decodeIcon(full)).toMatchObject({ ...SETTINGS, bannerFrame: 0 });
});

test("the banner's frame is a float", () => {
  expect([...makeIcon({ settings: { bannerFrame: 1.5 } }).subarray(0x2030, 0x2034)]).toEqual([0, 0, 0xc0, 0x3f]);
});

test("a change leaves every other byte, and nothing of the old text", () => {
  const before = Buffer.concat([Buffer.from("SMDH"), noise(0x36bc)]);
  const expected = Buffer.from(before);
  expected.fill(0, 0x208, 0x288).write("New", 0x208, "utf16le");
  expected[0x2009] = 140;
  const after = patchIcon(before, { titles: { en: { name: "New" } }, settings: { ratings: { esrb: 140 } } });
  expect(sha256(after)).toBe(sha256(expected));
});

test("a long text is cut between characters, with one warning", () => {
  const warnings = [];
  const title = { name: `${"t".repeat(63)}🎮`, description: "d".repeat(128), publisher: "" };
  const icon = makeIcon({ title }, { onWarning: (warning) => warnings.push(warning) });
  expect(decodeIcon(icon).titles.ru).toEqual({ ...title, name: "t".repeat(63) });
  expect(warnings).toMatchObject([{ code: "text-cut", fields: { field: "name", most: 64 } }]);
});

test.each([
  [{}, []],
  [{ flags: 0x104 }, ["icon-blank"]],
  [{ regions: 0 }, ["icon-blank"]],
  [{ regions: 0x40 }, []],
])("the settings %o warn of %o", (settings, codes) => {
  expect(iconWarnings(makeIcon({ settings })).map(({ code }) => code)).toEqual(codes);
});

test("a mutated icon can be changed, or gets our own error and a warning", async () => {
  for (const mutant of mutations(makeIcon({ title: TITLE }), 40)) {
    const patched = await tolerate(() => patchIcon(mutant, { title: { name: "New" } }));
    if (patched) expect(decodeIcon(patched).titles.en.name).toBe("New");
    else expect(iconWarnings(mutant)).toMatchObject([{ code: "icon-unreadable" }]);
  }
});
