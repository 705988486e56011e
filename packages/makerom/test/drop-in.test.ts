// What makerom 0.19.0 builds although it is suspect. The expected values are those that it writes.
import { parseArguments } from "@ctrkit/cli";
import { beforeEach, describe, expect, test, vi } from "vitest";
import { buildFlags } from "../src/cli/build-flags.ts";
import { versionOf } from "../src/cli/title-version.ts";
import { advise } from "../src/cli/advice.ts";
import { makerom } from "../src/node/index.ts";
import { HELLO, project, splitCia } from "./project.ts";

describe("flags", () => {
  let said;
  beforeEach(() => {
    said = "";
    const spy = vi.spyOn(process.stderr, "write").mockImplementation((text) => Boolean((said += text)));
    return () => spy.mockRestore();
  });
  const parse = (line) => parseArguments(buildFlags, line.split(" "));

  test.each([
    ["-ver 1.1.0", [0, 0, 1], '-ver "1.1.0" is read as 1.'],
    ["-major 1 -minor 08 -micro 3-dirty", [1, 0, 3], "starts with 0 is octal"],
    ["-major 1 -minor 2 -micro ", [1, 2, 0], '-micro "" is read as 0.'],
    ["-ver 1040 -major 2 -minor 3 -micro 4", [2, 3, 4], "2.3.4"],
    ["-major 2 -minor 3 -micro 4 -ver 1040", [1, 1, 0], "1.1.0"],
    ["-micro 3 -ver 1040", [1, 1, 0], "1.1.0"],
    ["-srl a.srl -major 1 -minor 2 -micro 3", [undefined, 2, undefined], "its own major version"],
    ["-minor 2 -micro 3", [0, 2, 3], "makes the major version 0"],
  ])("%j give the version %j", (line, [major, minor, micro], warning) => {
    expect(versionOf(parse(line))).toEqual({ major, minor, micro });
    expect(said).toContain(warning);
  });

  test.each(["-ver 1 -major 2", "-ver 1 -micro 1 -minor 2", "-dver 1 -ver 1", "-dver 1 -minor 1 -micro 1"])(
    "%j contradict each other",
    (line) => expect(() => versionOf(parse(line))).toThrow("contradict"),
  );

  test.each([
    ["-i a.cxi:0000:0000001a", { contents: [{ path: "a.cxi", index: 0, id: 1 }] }, "write 0x0000001a"],
    ["-deviceid 1234abcd5z", { deviceId: 0x234abcd5 }, "is read as 0x234abcd5"],
    ["-desc app:4.1", { template: "app:4" }, "is read as 4"],
    ["-ncchseckey 257", { method: 1 }, "is read as 1"],
    [`-titlekey ${"01".repeat(17)}`, { titleKey: new Uint8Array(16).fill(1) }, "first 32"],
  ])("%j is read as far as it goes", (line, flags, warning) => {
    expect(parse(line).flags).toMatchObject(flags);
    expect(said).toContain(warning);
  });

  test("plain values draw no warning", () => {
    const parsed = parse("-f 3ds -major 1 -minor 0x2 -micro 03 -esaccid FF -desc App:7 -i C:\\a.cfa:1");
    expect([versionOf(parsed), parsed.flags.format, said]).toEqual([{ major: 1, minor: 2, micro: 3 }, "cci", ""]);
  });

  test("an index in hex without 0x is told how to write it", () => {
    expect(() => parse("-i m.cfa:a:a")).toThrow("0xa");
  });
});

describe("a build", () => {
  /** Builds hello with its RSF changed, and gives the warnings. */
  async function build(app, change, options = {}) {
    const warnings = [];
    app.write("own.rsf", change(app.read("hello.rsf").toString().replace("RootPath: romfs", "")));
    const files = { rsf: app.path("own.rsf"), elf: app.path("hello.elf"), output: app.path("out"), home: app.folder };
    await makerom({
      ...files,
      keys: { aes: new Map() },
      onWarning: (warning) => warnings.push(advise(warning)),
      ...options,
    });
    return warnings.join("\n");
  }

  test.each([
    ["MediaSize", (rsf) => `${rsf}CardInfo:\n  MediaSize: 64MB\n`, { format: "cci" }, () => ({ format: "cia" })],
    ["Logo", (rsf) => rsf.replace("Logo: Homebrew", "Logo: Mine"), {}, (app) => ({ logo: app.path("logo.bin") })],
    ["Priority", (rsf) => rsf.replace("Priority: 16", "Priority: 200"), {}, () => ({ template: "app:4" })],
    ["SaveDataSize", (rsf) => rsf.replace("0KB", "1KB"), {}, (app) => ({ elf: undefined, romfs: app.path("romfs") })],
  ])("refuses a wrong %s only if it uses it", async (key, change, using, without) => {
    const app = project();
    await expect(build(app, change, using)).rejects.toThrow(`${key} cannot be`);
    expect(await build(app, change, without(app))).toMatch(new RegExp(`${key} cannot be .* does without it`));
  });

  test("from settings in code stays strict", async () => {
    const settings = { accessControlInfo: { priority: -1 } };
    await expect(build(project(), String, { rsf: undefined, settings })).rejects.toThrow("priority cannot be -1");
  });

  test("keeps every byte of a Descriptor whose key does not fit", async () => {
    const [app, descriptor] = [project(), Buffer.alloc(0x200, 0x5a)];
    const part = Buffer.alloc(0x100, 0xc3).toString("base64");
    const keys = `D: ${part}\n  Modulus: ${part}\n  Signature: ${part}\n  Descriptor: ${descriptor.toString("base64")}`;
    expect(await build(app, (rsf) => `${rsf}CommonHeaderKey:\n  ${keys}\n`)).toContain("not one RSA-2048 key");
    expect(app.read("out").subarray(0x800, 0xa00)).toEqual(descriptor);
  });

  test("stays plain under an encryption method that has no key", async () => {
    const app = project();
    const change = (rsf) => rsf.replace("EnableCrypt: false", "EnableCrypt: true");
    expect(await build(app, change, { encryption: { kind: "secure", method: 5 } })).toContain("is not encrypted");
    expect(app.read("out")[0x18f] & 4).toBe(4);
  });

  test("warns of flags that have no use", async () => {
    const app = project();
    await build(app, String, { output: app.path("second.cxi") });
    const contents = [{ path: app.path("second.cxi"), index: 1 }];
    expect(await build(app, String, { format: "cia", dlc: true, contents })).toMatch(/it is a CXI[^]*Leave out -dlc/);
    expect(await build(app, String, { format: "cci", systemVersion: app.path("logo.bin") })).toContain("-cverinfo");
  });

  test("by the command gives the line, the value and what to type", () => {
    const app = project();
    app.replace("hello.rsf", "SystemControlInfo:", "$&\n  RemasterVersion: 3.1$(PATCH)");
    const { stderr } = app.ok(`-f cia ${HELLO}`);
    expect(stderr).toMatch(/hello\.rsf:\d+: RemasterVersion 3\.1 is read as 3\./);
    expect(stderr).toContain("Give -DPATCH=VALUE.");
    expect(splitCia(app.read("hello.cia")).version).toBe(3 << 10);
  });
});
