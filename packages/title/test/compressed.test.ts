import { bytesSource, readAll } from "@ctrkit/core";
import { expect, test } from "vitest";
import { noise } from "../../../test/support.ts";
import { describeImage, unwrapImage } from "../src/index.ts";
import { card2, converted, locked } from "./dumps.ts";
import { FILES, game, opened } from "./games.ts";

const inside = async (file) => Buffer.from(await readAll(await unwrapImage(bytesSource(file))));
const bytesOf = async (options) => Buffer.from(await readAll(await game(options)));

test("compressing keeps every byte, and so does converting back", async () => {
  const homebrew = Buffer.concat([Buffer.from("3DSX\x20\0\x08\0"), Buffer.alloc(0x100)]);
  homebrew.writeUInt32LE(0x20, 0x10);
  const files = { cci: card2(), cia: await bytesOf({}), cxi: await bytesOf({ to: "cxi" }), "3dsx": homebrew };
  const magics = { cci: "NCSD", cia: "CIA\0", cxi: "NCCH", "3dsx": "3DSX" };
  for (const [to, file] of Object.entries(files)) {
    const { output } = await converted(file, { to, compress: true });
    expect(output.toString("latin1", 0, 8)).toBe(`Z3DS${magics[to]}`);
    expect((await converted(output, { to })).output.equals(file)).toBe(true);
  }
  await expect(converted(files.cia, { to: "3dsx" })).rejects.toThrow("no 3DSX");
});

test("an encrypted card is decrypted first, unless it is to be kept", async () => {
  const card = card2(locked);
  const { output } = await converted(card, { to: "cci", compress: true });
  expect((await inside(output)).equals((await converted(card, { to: "cci" })).output)).toBe(true);
  const kept = await converted(card, { to: "cci", compress: true, encryption: "keep" });
  expect([(await inside(kept.output)).equals(card), kept.warnings]).toEqual([true, ["stays-encrypted"]]);
});

test("every job reads it, and another format can be written compressed", async () => {
  const { output } = await converted(await bytesOf({ to: "cci", compress: true }), { to: "cia", compress: true });
  expect(await describeImage(bytesSource(output))).toMatchObject({
    format: "cia",
    name: "Old",
    compressedSize: output.length,
  });
  expect((await opened(bytesSource(output))).romfs).toEqual(FILES);
});

test("a changed byte that zstd cannot notice is found by the title's hashes", async () => {
  const movie = noise(600_000);
  const file = await bytesOf({ to: "cci", compress: true, files: { "/movie": movie } });
  file[file.indexOf(movie.subarray(300_000, 300_016))] ^= 1;
  await expect(converted(file, { to: "cci" })).rejects.toMatchObject({
    code: "damaged",
    part: expect.arrayContaining(["RomFS"]),
  });
});

test.each([
  ["wiped", (card, start) => card.fill(0xff, start, start + 0x200)],
  ["half wiped", (card, start) => card.fill(0, start + 0x1010, start + 0x3000)],
  ["cut off", (card, start) => card.subarray(0, start)],
])("a card whose update is %s comes back, with a warning", async (_, spoil) => {
  const card = spoil(card2(), card2().readUInt32LE(0x158) * 0x200);
  const { output } = await converted(card, { to: "cci", compress: true });
  const back = await converted(output, { to: "cci" });
  expect([back.output.equals(card), back.warnings]).toEqual([true, ["broken-update"]]);
});
