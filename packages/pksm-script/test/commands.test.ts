import { existsSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { makeSave } from "../../pksm-save/test/make-save.ts";
import { workplace } from "./support.ts";

const MAX_MONEY = Buffer.from("504b534d53435249505404440000040000007f96980001000000", "hex");

describe("compile and show", () => {
  test("write where PKSMScript.py does", () => {
    const { command, read } = workplace({ "money.bin": MAX_MONEY.subarray(18) });
    command("compile", "Max money", "-i", "0x4404", "4", "9999999", "1");
    command("compile", "Max money", "-d", "a/b", "-i", "0x4404", "4", "money.bin", "1");
    expect([read("Max money.pksm"), read("build/a/b/Max money.pksm")]).toEqual([MAX_MONEY, MAX_MONEY]);
  });

  test("a bad second record leaves nothing behind", () => {
    const { command, folder } = workplace();
    const result = command(..."compile x -d sub -i 0 1 1 1 -i 1 1 256 1".split(" "));
    expect(result).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(/^error: record 2: The payload 256.*\n$/),
    });
    expect(readdirSync(folder)).toEqual([]);
  });

  test("show gives the records, the overlap and the arguments", () => {
    const { command } = workplace();
    const words = "x -i 0x10 2 512 4 -i 0x16 5 0x1122334455 1".split(" ");
    command("compile", ...words);
    expect(JSON.parse(command("show", "x.pksm", "--json").stdout)).toEqual({
      records: [
        { offset: 16, length: 2, payload: "0002", repeat: 4 },
        { offset: 22, length: 5, payload: "5544332211", repeat: 1 },
      ],
      arguments: words,
      warnings: ["Records 1 and 2 overlap at 0x16-0x17. Record 2 wins there."],
    });
    expect(command("show", "x.pksm").stdout).toContain(`00 02 (512)`);
  });
});

describe("build", () => {
  const checkout = {
    "in/src/scriptsUSUM.txt": '\ufeff# Money\r\n\r\n"Max money" -d a\\b -i 0x4404 4 data\\money.bin 1\r\n',
    "in/data/money.bin": MAX_MONEY.subarray(18),
    "in/src/universal/sub/x.c": "int a;\r\n",
    "in/src/example.c": "",
    "out/usum/mine.pksm": "kept",
  };

  test("compiles, copies and deletes nothing", () => {
    const { command, read } = workplace(checkout);
    expect(command("build", "in", "-o", "out", "--list", "list.txt").status).toBe(0);
    expect(read("out/usum/a/b/Max money.pksm")).toEqual(MAX_MONEY);
    expect(["out/universal/sub/x.c", "out/usum/mine.pksm", "list.txt"].map(read).map(String)).toEqual([
      "int a;\n",
      "kept",
      "universal/sub/x.c\nusum/a/b/Max money.pksm",
    ]);
  });

  test("names the file and line of an error, and writes nothing", () => {
    const { command, folder } = workplace({ ...checkout, "in/src/scriptsDP.txt": "\nx -i 0 9 data/money.bin 1" });
    expect(command("build", "in", "-o", "new").stderr).toMatch(/scriptsDP\.txt:2: .*too short/);
    expect(existsSync(join(folder, "new"))).toBe(false);
  });

  test("does not overwrite its sources", () => {
    const { command, read } = workplace(checkout);
    expect(command("build", "in", "-o", "in/src").stderr).toContain("also an input");
    expect(String(read("in/src/universal/sub/x.c"))).toBe("int a;\r\n");
  });
});

describe("commands on saves", () => {
  const [poor, rich] = [3000, 9999999].map((money) => Buffer.from(makeSave("USUM", { money })));
  const files = { main: poor, rich, "usum/money.pksm": MAX_MONEY };

  test("apply prints the change and keeps the input", () => {
    const { command, read } = workplace(files);
    const { stdout } = command("apply", "usum/money.pksm", "main", "-o", "new");
    expect(stdout).toMatch(/0x4404 .*\(3000\) .*\(9999999\)/);
    expect(stdout).toContain("Trainer: money 3000 to 9999999");
    expect([read("new").equals(rich), read("main").equals(poor)]).toEqual([true, true]);
    expect(command("apply", "usum/money.pksm", "main", "-o", "./main").stderr).toContain("also an input");
  });

  test("--dry-run writes nothing, and --in-place never replaces a backup", () => {
    const { command, read, folder } = workplace({ ...files, "main.bak": "older" });
    command("apply", "usum/money.pksm", "main", "-o", "new", "--dry-run");
    command("apply", "usum/money.pksm", "main", "--in-place");
    expect(readdirSync(folder).sort()).toEqual(["main", "main.bak", "main.bak2", "rich", "usum"]);
    expect([read("main").equals(rich), read("main.bak2").equals(poor)]).toEqual([true, true]);
    expect(String(read("main.bak"))).toBe("older");
  });

  test("diff finds the offset and writes the script", () => {
    const { command, read } = workplace(files);
    expect(command("diff", "main", "rich", "-o", "x.pksm").stdout).toContain("0x4404: 3000 -> 9999999");
    command("apply", "x.pksm", "main", "-o", "new");
    expect(read("new").equals(rich)).toBe(true);
  });

  test("info sees a hex edit, and resign fixes it", () => {
    const edited = Buffer.from(poor);
    edited.writeUInt32LE(9999999, 0x4404);
    const { command, read } = workplace({ edited, emerald: new Uint8Array(0x20000) });
    const info = JSON.parse(command("info", "edited", "--json").stdout);
    expect(info).toMatchObject({ game: "USUM", version: 32, money: 9999999, valid: false });
    command("resign", "edited", "-o", "new");
    expect(read("new").equals(rich)).toBe(true);
    expect(command("info", "emerald").stderr).toMatch(/^error: emerald: .*no Pokémon game of Generation 3/);
  });
});
