import { bytesSource } from "@ctrkit/core";
import { describeImage, logoName } from "@ctrkit/title";
import { expect, test } from "vitest";
import { noise } from "../../../test/support.ts";
import { make3dsx } from "../../3dsx/test/support.ts";
import { packFile } from "../src/node/index.ts";
import { madeUpLogo, project } from "./project.ts";

const describe = (folder, name) => describeImage(bytesSource(folder.read(name)));

test("pack names its output and prints the id; convert gives the same file, with the stored logo", async () => {
  const logo = logoName(madeUpLogo());
  const folder = project({ "My Game.3dsx": make3dsx(), [`.3ds/logo-${logo}.bin`]: madeUpLogo() });
  const packed = folder.run(["pack", "My Game.3dsx"]);
  expect(packed.stdout).toMatch(/^My Game.3dsx -> My Game.cia\n {2}"My Game" has the UniqueId 0xe906c, derived/);
  expect(packed.stderr).toMatch(/^warning: .* needs the retail certificate chain.*\n$/);
  const converted = folder.run(["convert", "My Game.3dsx", "-o", "b.cia"]);
  expect([converted.stdout, converted.stderr]).toEqual([packed.stdout.replace("My Game.cia", "b.cia"), packed.stderr]);
  expect(folder.read("b.cia").equals(folder.read("My Game.cia"))).toBe(true);
  expect((await describe(folder, "b.cia")).contents[0].logo).toBe(logo);
});

test("flags win over the RSF, whose variables and RootPath count", async () => {
  const rsf =
    "TitleInfo:\n  UniqueId: 0xf4321\nRomFs:\n  RootPath: $(FILES)\nSystemControlInfo:\n  SaveDataSize: 128KB\n";
  const folder = project({ "a.rsf": rsf });
  folder.ok("pack hello.elf --rsf a.rsf -DFILES=romfs --unique-id 0xf1234 --version 1.2.3 --author Me -o out/");
  expect(await describe(folder, "out/hello.cia")).toMatchObject({
    titleId: 0x000400000f123400n,
    version: 0x423,
    saveDataSize: 0x20000,
    publisher: "Me",
    romfs: { files: 2 },
  });
});

test("the output's extension picks the format, and no input is replaced", async () => {
  const folder = project();
  const pack = (output) =>
    packFile(folder.path("hello.elf"), {
      home: folder.folder,
      romfs: folder.path("romfs"),
      output: folder.path(output),
    });
  await pack("a.3ds");
  expect((await describe(folder, "a.3ds")).format).toBe("cci");
  for (const output of ["hello.elf", "romfs/hello.txt", "a.3dsx"])
    await expect(pack(output)).rejects.toThrow(/hello|cannot become a 3DSX/);
});

test("pack leaves litter out, replaces a stranger's file only by force, and with --strict writes nothing that cannot run", async () => {
  const folder = project({ "romfs/.git/HEAD": "x", "romfs/.DS_Store": "x", "hello.cia": noise(0x4000) });
  folder.refuses("pack hello.elf", /exists already.*--force/);
  folder.ok("pack hello.elf --romfs romfs --force");
  expect((await describe(folder, "hello.cia")).romfs.files).toBe(2);
  folder.refuses("pack hello.elf --strict -o strict.cia", /a console needs a logo/);
});

test("an id among those of retail games is refused, and --any-id keeps it", () => {
  const app = project();
  app.refuses("pack hello.elf --unique-id 0x1234", /retail games.*--any-id/);
  app.ok("pack hello.elf --unique-id 0x1234 --any-id");
  expect(app.info("hello.cia").titleId).toBe("0004000000123400");
});
