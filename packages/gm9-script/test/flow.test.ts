import { memoryDrive } from "@ctrkit/script-host";
import { describe, expect, test } from "vitest";
import { firm, observe, run, tree } from "./support.ts";

// What GodMode9's interpreter shows for each, when it is built for a PC with its screen and files stubbed.
test.each([
  ["if chk 1 2\necho a\nelif chk 1 1\necho b\nelif echo c\nelse\necho d\nend\necho e", "[b] [e] => ok"],
  ["if chk 1 2\nif chk 1 1\nelse\necho a\nend\nelse\necho b\nend", "[b] => ok"],
  ["if chk 1 1\nelif frob\nend\necho a", "[a] => ok"],
  ["if not not chk 1 1\necho a\nend", "[a] => ok"],
  ['goto z\nfrob "\n@z\necho a', "[a] => ok"],
  ["goto m\n@menu\necho a\n@m", "[a] => ok"],
  ["for 0: *\nif chk $[FORPATH] 0:/F1\ngoto z\nend\nnext\n@z\necho $[FORPATH]", "[0:/f1] => ok"],
  ["for -o -s 0:/none *\necho a\nnext\necho b", "[b] => ok"],
  ["for 0: *\nnext", "[\nEND_OF_SCRIPT_UNRESOLVED_FOR] => FAIL"],
  ["for 0: *\necho a", "[line 1: FOR_WITHOUT_NEXT] => FAIL"],
  ["echo a\nend -o -s", "[a] [line 2: END_WITHOUT_IF] => FAIL"],
  ["if chk 1 2\nen\necho a", "[line 1: UNCLOSED_CONDITIONAL] => FAIL"],
  ["if chk 1 2\nelif frob\nend", "[line 2: SYNTAX_ERROR_AFTER_ELIF] => FAIL"],
  ["not frob\ngoto -o -s z\necho a", "[line 2: LABEL_NOT_FOUND] => FAIL"],
  ["chk -o 1 2\nchk -o -s 1 2\nchk -s 1 2\necho a", "[line 1: NO_ARG_MATCH] => FAIL"],
  ["set ERRORMSG e\nset SUCCESSMSG s\nchk -o 1 2", "[e] [s] => ok"],
  ["set ERRORMSG e\nset SUCCESSMSG s\nend", "[e] => FAIL"],
  ["chk é É", "[line 1: NO_ARG_MATCH] => FAIL"],
  [`set X ${"x".repeat(255)}\nchk -o 1 $[X]$[X]..`, "[line 2: ARGUMENT_EXPAND_FAILED] => FAIL"],
  [
    "set P a/b/c\nstrsplit A $[P] /\nstrsplit -b B $[P] /\nstrsplit -f C $[P] /\nstrrep D $[P] /$\necho $[A],$[B],$[C],$[D]",
    "[c,a/b,b/c,a$b$c] => ok",
  ],
])("%j", async (script, observed) => expect(await observe(script)).toBe(observed));

describe("a run says why it ended", () => {
  test.each([
    ["echo a", "finished", true, 1],
    ["set SUCCESSMSG s\nif reboot\nend", "reboot", true, 2],
    ["poweroff\necho a", "poweroff", true, 1],
    ["boot 0:/a.firm", "boot", true, 1],
    ["boot 0:/junk", "failed", false, 1],
    ["bkpt -o", "failed", false, 1],
    ["echo a\nif chk 1 1\necho b", "failed", false, 2],
    ["@a\ngoto a", "step-limit", false, 1],
    ["if ask a\nend", "stopped", false, 1],
  ])("%j", async (script, ending, ok, line) => {
    const result = await run(script, { files: { "a.firm": firm(), junk: "junk" }, maxSteps: 100 });
    expect(result).toMatchObject({ ending, ok, line });
    expect(result.shown).not.toContain("s");
  });

  test("a signal stops it", async () => {
    const controller = new AbortController();
    setTimeout(() => controller.abort(new Error("enough")));
    await expect(run("@a\ngoto a", { signal: controller.signal, maxSteps: Infinity })).rejects.toThrow("enough");
  });
});

test.each(["fixcmac 1:/a", "sdump seeddb.bin", "sdump seeddb.bin", "cartdump 0:/a 10", "switchsd a", "nextemu"])(
  "%s never passes as false",
  async (command) => {
    for (const script of [`${command} -o -s`, `not ${command}`, `if ${command}\nelse\necho no\nend`]) {
      expect(await run(script)).toMatchObject({
        ending: "stopped",
        message: expect.stringContaining("unsupported"),
        shown: [],
      });
    }
    const { shown } = await run(`if ${command}\necho yes\nend`, { simulate: true });
    expect(shown).toEqual([expect.stringContaining("t:1: Simulated"), "yes"]);
  },
);

describe("prompts", () => {
  const MENU = "labelsel Pick m_*\n@m_One_thing\necho 1\n@m_X_Two\necho 2";

  test("labelsel takes an index or a caption", async () => {
    expect((await run(MENU, { answers: ["one thing"] })).shown).toEqual(["1", "2"]);
    expect((await run(MENU, { answers: [1] })).shown).toEqual(["2"]);
    expect((await run(MENU.replace("Pick", "-k Pick"), { answers: [0] })).shown).toEqual(["2"]);
    expect(await run(MENU, { answers: [null] })).toMatchObject({ ending: "failed", shown: [] });
    expect((await run(MENU)).message).toContain('no answer left for "Pick"');
  });

  test("ask, keychk, input, qr and textview", async () => {
    const script = "ask a\nnot ask b\nnot keychk R\nkeychk r\ninput c X\nqr d $[X]\ntextview 0:/t";
    const result = await run(script, { answers: [1, 0, 0, "two words"], files: { t: "é\r\nb\r\n" } });
    expect(result).toMatchObject({
      ok: true,
      asked: ["a", "b", "Is R held?", "c"],
      shown: ["d\nQR code: two words", "é\nb"],
    });
  });

  test("filesel and dirsel", async () => {
    const files = { "a.bin": "", "._b.bin": "", "c.txt": "", "z/d.bin": "" };
    const script = "filesel p 0:/*.bin A\nfilesel -d p 0:/*.bin B\ndirsel p 0: C\nnot filesel p 0:/*.cia D";
    const result = await run(script, { files, answers: [0, "z", null, 0, "D.BIN", "z"] });
    expect(result).toMatchObject({ ok: true, vars: { A: "0:/a.bin", B: "0:/z/d.bin", C: "0:/z" } });
  });
});

describe("variables", () => {
  test("those of the console come from its files", async () => {
    const info = Buffer.concat([Buffer.alloc(0x100), Buffer.from("\x02\0YEM10123456\0\0\0\0")]);
    const nand = memoryDrive({ "rw/sys/SecureInfo_B": info, "private/movable.sed": new Uint8Array(0x120) });
    const script = 'set SERIAL x\necho "$[SERIAL] $[REGION] $[SYSID0] $[EMUID0] $[DATESTAMP] $[TIMESTAMP]"';
    const now = () => new Date(2031, 1, 3, 4, 5, 6);
    // The SHA-256 of 16 zeros starts with 374708ff f7719dd5 979ec875 d56cd228.
    expect((await run(script, { drives: { 1: nand }, now })).shown).toEqual([
      "YEM10123456 EUR ff084737d59d71f775c89e9728d26cd5 UNKNOWN 310203 040506",
    ]);
    const variables = Object.entries({ DATESTAMP: "d", TIMESTAMP: "t" });
    expect((await run(script, { variables })).shown).toEqual(["UNKNOWN UNK UNKNOWN UNKNOWN d t"]);
  });

  test("there is room for 256, of which 8 are taken", async () => {
    const result = await run(Array.from({ length: 300 }, (_, i) => `set V${i} x`).join("\n"));
    expect(result).toMatchObject({ ending: "failed", line: 249 });
    await expect(run("echo a", { variables: [["[", ""]] })).rejects.toThrow("square brackets");
  });
});

test("a trace shows what really runs", async () => {
  const steps: string[] = [];
  await run('set X "a b"\nif not ech -o $[X]\necho no\nend', {
    onStep: ({ line, text }) => steps.push(`${line} ${text}`),
  });
  expect(steps).toEqual(['1 set X "a b"', '2 if not echo -o "a b"', "4 end"]);
});

test("text in a code page keeps its bytes, and is named", async () => {
  const { shown, sd } = await run(Buffer.from("\ndumptxt 0:/a é", "latin1"));
  expect([shown, tree(sd)]).toEqual([[expect.stringContaining("t:2: This text is not UTF-8")], { a: "é\n" }]);
});

test("an abort that is on its way arrives before the next file changes", async () => {
  const controller = new AbortController();
  const sd = memoryDrive({ a: "kept" });
  const onStep = ({ line }) => line === 2 && setImmediate(() => controller.abort());
  await expect(run("set A 1\nrm 0:/a", { drives: { 0: sd }, onStep, signal: controller.signal })).rejects.toThrow();
  expect(sd.stat("a")).toBeDefined();
});
