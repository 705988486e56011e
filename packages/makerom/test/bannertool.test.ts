import { decodeBanner, decodeCwav } from "@ctrkit/banner";
import { referencePage } from "@ctrkit/cli";
import { encodePng, encodeWav } from "@ctrkit/media";
import { decodeIcon } from "@ctrkit/smdh";
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { spawnSync } from "node:child_process";
import { join } from "node:path";
import { expect, test, vi } from "vitest";
import { copyCommand, noise, runCommand, scratchFolder } from "../../../test/support.ts";
import { fixture, tones } from "../../media/test/support.ts";
import { program } from "../src/cli/bannertool/program.ts";

const FILES = {
  "icon.png": await encodePng({ width: 48, height: 48, pixels: noise(48 * 48 * 4) }),
  "mono.wav": encodeWav(tones(1000, 100, [100])),
  "long.wav": encodeWav(tones(1000, 3770)),
  "a.ogg": fixture("tones.ogg"),
  "a.jpg": fixture("progressive.jpg"),
};
const NAMES = "-s Title -l Text -p Me";

/** Runs a command in this process. A word with a dot is a file of the folder. */
async function run(line, folder = scratchFolder(FILES)) {
  const [name, ...words] = `${line.replace(/^\S+/, "$& -o out.bin")}`.split(" ");
  const [stdout, stderr] = [process.stdout, process.stderr].map((stream) =>
    vi.spyOn(stream, "write").mockReturnValue(true),
  );
  try {
    const paths = words.map((word) => (/^\w+\.[a-z]+$/.test(word) ? join(folder, word) : word));
    await program.commands.find((command) => command.name === name).execute(paths, name);
    return { output: readFileSync(join(folder, "out.bin")), warnings: stderr.mock.calls.map(([text]) => text) };
  } finally {
    [stdout, stderr].forEach((spy) => spy.mockRestore());
  }
}

test("the reference page is up to date", async () => {
  await expect(referencePage(program)).toMatchFileSnapshot("../../../docs/reference/bannertool.md");
});

test("makesmdh takes any word as a value, and a short name over a long one", async () => {
  const { output, warnings } = await run(
    `makesmdh -s Old -s --help --shorttitle Long -l -p -p Me -scl 星 -i icon.png -f visible,new3ds -r japan,korea -cr 0x90 --mmbid=1 -mmbid 9007199254740993 -obf 2.5`,
  );
  const title = { name: "--help", description: "-p", publisher: "Me" };
  // The unknown flag takes the next word with it, which leaves the number astray.
  expect(warnings).toEqual([
    expect.stringContaining('no flag --mmbid=1, so it and "-mmbid" are'),
    expect.stringContaining('"9007199254740993"'),
  ]);
  expect(decodeIcon(output).titles).toMatchObject({ en: title, "zh-Hans": { ...title, description: "星" } });
  expect(decodeIcon(output)).toMatchObject({
    flags: 0x1001,
    regions: 0x21,
    ratings: { cob: 0x90 },
    bannerFrame: 2.5,
  });
});

test.each([
  [`makesmdh ${NAMES} -i icon.png --esrb 300`, '"300" counts as 44'],
  [`makesmdh ${NAMES} -i icon.png -f allow3d`, "Put visible into --flags"],
  [`makesmdh ${NAMES} -i icon.png -ev`, "-ev has no value"],
  [`makesmdh ${NAMES} -i a.jpg`, "a.jpg: The picture has 32 by 16 pixels"],
  ["makebanner -ci icon.png -a a.ogg", "icon.png: This is no CGFX"],
  ["makecwav -i mono.wav -l TRUE -f 101", "does not lie within the 100 frames"],
])("%s works, with one warning", async (line, text) => {
  expect((await run(line)).warnings).toEqual([expect.stringContaining(text)]);
});

test("makebanner doubles mono, and keeps a sound that is too long", async () => {
  for (const [name, frames, text] of [
    ["mono.wav", 100, "made stereo"],
    ["long.wav", 3770, "long.wav: The banner's sound lasts 3.77 s"],
  ]) {
    const { output, warnings } = await run(`makebanner --usafrenchimage icon.png -ci  -a ${name}`);
    const { models, sound } = decodeBanner(output);
    expect([Object.keys(models), decodeCwav(sound).channels.map(({ length }) => length)]).toEqual([
      ["usa-fr"],
      [frames, frames],
    ]);
    expect(warnings).toEqual([expect.stringContaining("fitted into 256 by 128"), expect.stringContaining(text)]);
  }
});

test.each([
  ["makesmdh -s a -l b -i icon.png", "-p TEXT is missing"],
  [`makesmdh ${NAMES} -i icon.png -r japan,mars`, "japan,mars"],
  [`makesmdh ${NAMES} -i icon.png -o icon.png`, "icon.png"],
  ["makebanner -a mono.wav", "-i PICTURE or -ci CGFX is missing"],
  ["makecwav -i icon.png", "icon.png: This is a PNG"],
])("%s is refused, and writes nothing", async (line, text) => {
  const folder = scratchFolder(FILES);
  await expect(run(line, folder)).rejects.toThrow(text);
  expect(readdirSync(folder).sort()).toEqual(Object.keys(FILES).sort());
});

test.each([
  `makesmdh ${NAMES} -i icon.png`,
  "makebanner -i icon.png -a mono.wav",
  "makecwav -i mono.wav",
  "lz11 -i mono.wav",
])("%s replaces its own kind of file, and no save", async (line) => {
  const folder = scratchFolder({ ...FILES, "main.sav": noise(0x400).fill(0x11, 0, 1) });
  const { output } = await run(line, folder);
  writeFileSync(join(folder, "out.bin"), Buffer.concat([output, Buffer.alloc(4)]));
  expect((await run(line, folder)).output).toEqual(output);
  await expect(run(`${line} -o main.sav`, folder)).rejects.toThrow("exists already");
});

test("the built command finds its Vorbis decoder beside it, and alone says what it lacks", () => {
  const folder = scratchFolder(FILES);
  const line = ["makecwav", "-i", "a.ogg", "-o", "a.cwav"];
  expect(runCommand("bannertool", line, folder)).toEqual({ status: 0, stdout: 'Created CWAV "a.cwav".\n', stderr: "" });
  copyCommand("bannertool", folder);
  const alone = spawnSync(process.execPath, ["bannertool.cjs", ...line], { cwd: folder, encoding: "utf8" });
  expect([alone.status, alone.stderr]).toEqual([
    1,
    expect.stringMatching(/^error: a.ogg: This needs vorbis.lazy.cjs.*\n$/),
  ]);
});
