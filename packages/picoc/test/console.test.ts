import { describe, expect, test } from "vitest";
import { checkC } from "../src/index.ts";
import { failure, output, program, PROGRAMS } from "./support.ts";

/** The output of a `main`, and its warnings as `line code`. The body starts on line 5. */
function watched(body, top = "", options = {}) {
  const warnings = [];
  const onWarning = ({ line, code }) => warnings.push(`${line} ${code}`);
  return { printed: output(program(body, top), { watchConsole: true, onWarning, ...options }), warnings };
}

const codes = (source, options = {}) => checkC(source, options).map(({ line, code }) => `${line} ${code}`);

describe("a terminator that picoC leaves out", () => {
  const old = 'char b[40]; sprintf(b, "Now at level %d", 100);\n';

  test.each([
    [`${old}sprintf(b, "%d left", 3);\nputs(b);`, "3 left\n"],
    [`${old}sprintf(b, "%d%%", 3); puts(b);`, "3%\n"],
    ['char b[20] = "";\nsprintf(b, "%d left", 3); puts(b);', "3 left\n"],
    ['char* b = malloc(9);\nsprintf(b, "%d left", 3); puts(b);', "3 left\n"],
    ['for (int i = 0; i < 2; i++) { char b[9] = {0};\nsprintf(b, "%s!", i ? "a" : "abc"); puts(b); }', "abc!\na!\n"],
    ['for (int i = 3; i > 0; i -= 2) {\nchar b[9] = {0}; strncpy(b, "abc", i); puts(b); }', "abc\na\n"],
  ])("is reported for %s", (body, printed) => {
    expect(watched(body)).toEqual({ printed, warnings: ["6 missing-terminator"] });
  });

  test.each([
    `${old}sprintf(b, "Box %d", 3); puts(b);`,
    `${old}snprintf(b, 40, "Done"); puts(b);`,
    `${old}memset(b, 0, 40); sprintf(b, "Done"); puts(b);`,
    `${old}int n = sprintf(b, "Done"); b[n] = 0; puts(b);`,
    `${old}sprintf(b, "A text that is longer than that."); puts(b);`,
    `${old}int n = sprintf(b, "Done, "); sprintf(&b[n], "%d", 1); puts(b);`,
    'char* b = calloc(9, 1); sprintf(b, "Done"); puts(b);',
    'for (int i = 0; i < 3; i++) { char b[9] = {0}; sprintf(b, "%d left", i); puts(b); }',
  ])("does no harm in %s", (body) => expect(watched(body).warnings).toEqual([]));
});

describe("picoC's stack", () => {
  const down = "int down(int n) { if (n == 0) return 0; return down(n - 1); }";

  test.each([
    ["char a[32000];", "", []],
    ["char a[32400];", "", ["5 stack-overflow"]],
    ["{ char a[20000]; }\n{ char b[20000]; }", "", ["6 stack-overflow"]],
    ["char a[20000]; f();", "void f() { char b[20000]; }", ["4 stack-overflow"]],
    [
      "f(); f(); static char s[40000]; for (int i = 0; i < 9; i++) { char a[9000]; }",
      "void f() { char b[20000]; }",
      [],
    ],
    ["if (rand() < 0) { char a[20000]; } else { char b[20000]; }", "", []],
    ["down(115);", down, []],
    ["down(135);", down, ["4 stack-overflow"]],
  ])("under %s", (body, top, warnings) => expect(watched(body, top).warnings).toEqual(warnings));

  test("is not watched unless asked for, but checked for one variable", () => {
    expect(watched("char a[40000];", "", { watchConsole: false }).warnings).toEqual([]);
    expect(codes(program("char a[40000]; static char b[40000];"))).toEqual(["5 stack-overflow"]);
  });
});

describe("keepGoing", () => {
  test.each([
    ['int a[2] = {1, 2}; printf("%d", a[255] + a[-16]);', "0"],
    ['char a[4], b[4] = "abc"; strcpy(a, "too long"); a[9000] = 1; printf("%s %s", a, b);', "too long abc"],
    ['char* a[1]; printf("[%s]", a[-3]);', "[]"],
    ['printf("%d %d", 1);', "1 XXX"],
  ])("lets %s pass, with its line", (body, printed) => {
    expect(failure(program(body))).toMatchObject({ remedy: "keep-going", line: 5 });
    expect(watched(body, "", { keepGoing: true })).toMatchObject({
      printed,
      warnings: { 0: expect.stringMatching(/^5 /) },
    });
  });

  test.each(["int* p = 0; *p = 1;", "char a[4]; memset(a, 0, 5000);", "char* p = malloc(1); free(p); *p = 1;"])(
    "does not help %s",
    (body) => expect(failure(program(body), { keepGoing: true }).remedy).toBeUndefined(),
  );
});

test.each([
  ['printf("%s", rand());', ["5 format-argument"]],
  ['char* p = "a"; char a[2]; printf("%d", p);\nprintf("%x", a);', ["5 format-argument", "6 format-argument"]],
  ['unsigned char a[2]; printf("%s", a);', ["5 format-argument"]],
  ['char a[2]; printf("%s %s %p %f %c %%", a, (char*)rand(), a, 1, 65);', []],
  ["while (rand()) { int a[4] = {0}; int b[2] = {1, 2}; char c[4] = {0}; }", ["5 repeated-initializer"]],
])("the checker on %s", (body, expected) => expect(codes(program(body))).toEqual(expected));

test("the checker knows what the host passes and takes", () => {
  const options = {
    argc: 1,
    takePointers: ["set"],
    headers: [{ name: "h.h", functions: { "void set(char* p, ...)": () => {} } }],
  };
  const main = (body) => `#include <h.h>\nint main(int argc, char** argv) { char a[4];\n${body} return 0; }`;
  expect(codes(main("set(a, a); set(argv[2]);"), options)).toEqual(["3 missing-argv", "3 array-as-pointer"]);
  expect(codes(main('set(a, &a[0], "b", argv[0]); if (argc > 1) set(argv[1]);'), options)).toEqual([]);
});

test.each(PROGRAMS)("the program $name prints the same when it is watched and keeps going", ({ source, expected }) => {
  expect(output(source, { watchConsole: true, keepGoing: true })).toBe(expected);
});

test("rand gives the numbers of PKSM-Core's generator", () => {
  expect(
    output(
      program('printf("%d ", rand()); srand(42); printf("%d %d ", rand(), rand()); srand(-5); printf("%d", rand());'),
    ),
  ).toBe("706385599 1635433963 897835604 1099863682");
});
