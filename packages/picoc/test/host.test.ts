import { CtrkitError } from "@ctrkit/core";
import { describe, expect, test } from "vitest";
import { runC, type HostHeader } from "../src/index.ts";
import { diagnostics, failure, memoryFiles, output, program } from "./support.ts";

const bytes = (text: string) => new TextEncoder().encode(text);

describe("host headers", () => {
  const shapes: HostHeader = {
    name: "shapes.h",
    declarations: "enum Kind { DOT, LINE = 5 }; struct Shape { char flag; char* name; };\n#define MOST 9",
    functions: {
      "struct Shape* make(enum Kind kind)": ({ memory }, kind) => {
        const shape = memory.allocate(8);
        memory.writeInt(shape + 4, memory.allocateString(`forme n°${kind}`));
        return shape;
      },
      "int measure(struct Shape shape)": ({ memory }, shape) => memory.readString(memory.readInt(shape + 4)).length,
      "double add(unsigned first, char second, ...)": (_, ...values) => values.reduce((sum, value) => sum + value),
      "char narrow(void)": () => 0x1ff,
      "int line(void)": ({ callStack }) => callStack()[0]!.line,
      "void leave(int code)": ({ exit }, code) => exit(code),
      "void refuse(void)": () => {
        throw new CtrkitError("unsupported", "not today.");
      },
      "void crash(void)": () => {
        throw new RangeError("the host's own");
      },
      "int rand(void)": () => 4,
    },
  };
  const withShapes = (body: string) => program(body, "#include <shapes.h>");
  const options = { headers: [shapes] };

  test("give types, constants and functions", () => {
    const body =
      'struct Shape* s = make(LINE); printf("%s %d %d", s->name, measure(*s), MOST); free(s->name); free(s);';
    expect(output(withShapes(body), options)).toBe("forme n°5 9 9");
    expect(diagnostics(withShapes(body), options)).toEqual([]);
  });

  test("convert arguments and results", () => {
    const body = 'printf("%.1f %d %d %d", add(-1, 257, 0.5f, -2, 4000000000u, 3LL), narrow(), line(), rand());';
    expect(output(withShapes(body), options)).toBe("8294967297.5 255 5 4");
  });

  test("exist only when included", () => {
    expect(failure(program("make(0);"), options).reason).toBe(
      "the function make is not defined. Add #include <shapes.h>.",
    );
    expect(diagnostics(program("return LINE;"), options)).toEqual([
      "5: error: the name LINE is not defined. Add #include <shapes.h>.",
    ]);
    expect(failure("#include <shape.h>", options).message).toBe(
      "program.c:1: cannot find shape.h. Did you mean shapes.h?",
    );
  });

  test("are not bent by the program's macros", () => {
    expect(output(`#define kind 1\n#define format 2\n${withShapes('printf("%d", narrow());')}`, options)).toBe("255");
  });

  test("can end the program, or fail", () => {
    expect(runC(withShapes("leave(3); abort();"), options)).toEqual({ exitCode: 3 });
    expect(failure(withShapes("refuse();"), options)).toMatchObject({
      code: "unsupported",
      reason: "not today.",
      line: 5,
    });
    expect(() => runC(withShapes("crash();"), options)).toThrow(RangeError);
  });

  test("need prototypes", () => {
    expect(() => runC("#include <a.h>", { headers: [{ name: "a.h", functions: { twice: () => 0 } }] })).toThrow(
      "is not a C prototype",
    );
  });
});

describe("arguments", () => {
  test("are strings", () => {
    const source =
      "#include <stdio.h>\nint main(int argc, char* argv[]) { while (*argv) puts(*argv++); return -argc; }";
    expect(output(source, { argv: ["a.c", "é"] })).toBe("a.c\né\n");
    expect(runC(source).exitCode).toBe(-1);
  });

  test("can be a host's array, shared and checked", () => {
    const whole = new Uint8Array(8);
    const source = "int main(int argc, char** argv) {\n*(short*)(argv[0] + 2) = 0x1234;\nargv[0][4] = 1; }";
    const error = failure(source, { argv: (memory) => [memory.expose(whole.subarray(2, 6), "the save")] });
    expect(error).toMatchObject({
      line: 3,
      reason: "out of bounds: 1 byte at offset 4 of the save, which has 4 bytes.",
    });
    expect([...whole]).toEqual([0, 0, 0, 0, 0x34, 0x12, 0, 0]);
  });
});

test("standard input may come in any pieces", () => {
  const pieces = ["1", "2 3", "4\nla", "st\nx"].map(bytes);
  const body =
    'int a, b; char line[9]; scanf("%d %d ", &a, &b); fgets(line, 9, stdin); printf("%d %d %s%c", a, b, line, getchar()); fprintf(stderr, "%d", getchar());';
  const errors: number[] = [];
  expect(output(program(body), { stdin: () => pieces.shift(), stderr: (data) => errors.push(...data) })).toBe(
    "12 34 last\nx",
  );
  expect(errors).toEqual([...bytes("-1")]);
});

test("the seed and the clock are the host's", () => {
  const source = program('printf("%d %d ", rand(), time(NULL)); srand(7); printf("%d", rand());', "#include <time.h>");
  const [first, time, reseeded] = output(source, { seed: 7, now: () => 1_700_000_000_999 }).split(" ");
  expect([first, time]).toEqual([reseeded, "1700000000"]);
  expect(output(source, { seed: 8 }).split(" ")).toEqual([expect.not.stringMatching(first!), "0", reseeded]);
});

test("files go through the host's file system", () => {
  const original = bytes("abcdef");
  const entries = new Map<string, Uint8Array | null>([
    ["in", original],
    ["junk", bytes("")],
  ]);
  const body = `FILE* f = fopen("in", "r+b"); fseek(f, -2, SEEK_END); fwrite("XYZ", 1, 3, f); fclose(f);
    printf("%d ", fopen("dir/log", "w") == NULL); perror("log"); printf("%d ", mkdir("dir", 0777)); printf("%d ", mkdir("dir", 0777));
    printf("%d ", errno == EEXIST); rename("in", "dir/log"); remove("junk"); printf("%d ", access("junk", 0));
    printf("%d", fputc('x', fopen("dir/log", "r"))); fputs("+", fopen("dir/log", "a"));`;
  let errors = "";
  const options = { files: memoryFiles(entries), stderr: (data: Uint8Array) => (errors += Buffer.from(data)) };
  expect(output(program(body, "#include <unistd.h>\n#include <errno.h>"), options)).toBe("1 0 -1 1 -1 -1");
  expect(errors).toBe("log: No such file or directory\n");
  expect(Object.fromEntries(entries)).toEqual({ dir: null, "dir/log": bytes("abcdXYZ+") });
  expect(original).toEqual(bytes("abcdef"));
});

test("what picoC has and we lack is named", () => {
  expect(failure(program('system("ls");'))).toMatchObject({ code: "unsupported", reason: "system is unsupported." });
});

test.each([{ maxSteps: 0 }, { maxSteps: NaN }, { maxMemory: 2 ** 31 }])("a limit of %o is refused", (limit) => {
  expect(() => runC(program(""), limit)).toThrow(/limit must be/);
});

test("the text of a program never becomes JavaScript", () => {
  const text = "`${globalThis.escaped = 1}`'*/\u2028</script>";
  const body = `int constants = 1, process = 2, __proto__ = 3, constructor = 4, result = 5, t0 = 6; body: printf("%s %d", "${text}", constants + process + __proto__ + constructor + result + t0 + function(0));`;
  expect(output(program(body, "int function(int arguments) { return arguments; }"), { file: '");throw 1;//\n' })).toBe(
    `${text} 21`,
  );
  expect(globalThis).not.toHaveProperty("escaped");
});

test("line endings and a byte-order mark change nothing", () => {
  const source = '#include <stdio.h>\n#define N \\\n 3\nint main() { // note\n\tprintf("%d %d", N, __LINE__); }';
  for (const saved of [`\ufeff${source}`, source.replaceAll("\n", "\r\n"), source.replaceAll("\n", "\r")])
    expect(output(saved)).toBe("3 5");
});

test.each([
  ["int main() {\n  int a = 1\n  return a;\n}", "2: expected ';', but found 'return'."],
  ['int main() {\n  puts("oops);\n}', '2: "oops); has no closing quote on its line.'],
  ["int main() {\n  puts(“a”);\n}", "2: the character “ can only stand in a string or a comment."],
  ["int\u00a0x;", "1: the character <U+00A0> can only stand in a string or a comment."],
  ["\nint main() {\n  if (1) {\n}", "2: the body of main never ends. A } is missing."],
  ["\n/* open", "2: this comment never ends. Close it with */."],
  ["#if 1", "1: this #if has no #endif."],
  ["int x = 09;", "1: 09 is not a number."],
  ["void f(FILE* file) {}", "1: the type FILE is not defined. Add #include <stdio.h>."],
  ["int x;\nint y;", "2: there is no main function. Add int main(int argc, char** argv)."],
])("%j is refused by running and checking alike", (source, message) => {
  expect(failure(source).message).toBe(`program.c:${message}`);
  expect(diagnostics(source)).toContain(message.replace(":", ": error:"));
});
