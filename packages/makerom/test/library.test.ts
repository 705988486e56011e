import { createHash } from "node:crypto";
import { expect, test } from "vitest";
import { HELLO, project, TITLE_ID } from "./project.ts";

test("a folder is listed, verified by a DAT and compressed, and each file is accounted for", () => {
  const app = project({ "lib/notes.txt": "x", "lib/old.rar": "Rar!" });
  app.ok(`-f cci -o lib/a.3ds ${HELLO}`);
  const card = app.read("lib/a.3ds");
  app.write("lib/b.3ds", card);
  app.write("lib/cut.3ds", card.subarray(0, 0x5000));
  const sha1 = createHash("sha1").update(card).digest("hex");
  app.write("a.dat", `<datafile><game name="Hello"><rom size="${card.length}" sha1="${sha1}"/></game></datafile>`);

  const listed = app.run("info lib").stdout;
  expect(listed).toMatch(new RegExp(`^${TITLE_ID} +game +0.0.0 +free .*b.3ds \\(duplicate of lib.a.3ds\\)$`, "m"));
  const { status, stdout } = app.run("verify lib --dat a.dat");
  expect(stdout).toMatch(/a.3ds: intact\n {2}note: It is Hello\./);
  expect(stdout).toMatch(/cut.3ds: damaged\n {2}damaged: Incomplete: 20 KiB of [\d.]+ KiB\./);
  expect([status, stdout.split("\n").at(-2)]).toEqual([1, "2 intact, 1 damaged, 1 not fully checked, 1 skipped"]);
  expect(app.run("convert lib --compress -o out").stdout).toMatch(/2 converted, 2 failed, 1 skipped\n$/);
  expect(app.has("out/a.zcci")).toBe(true);
});

test("verify --strict fails on what would stop a console", () => {
  const app = project();
  app.ok(`-f cia ${HELLO}`);
  app.ok("verify hello.cia");
  expect(app.run("verify hello.cia --strict")).toMatchObject({
    status: 1,
    stdout: expect.stringContaining("unfit for a console"),
  });
});
