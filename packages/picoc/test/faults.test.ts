import { describe, expect, test } from "vitest";
import { failure, output, program } from "./support.ts";

const TOP = "int global[4]; struct S { int a[2]; int b; }; int* local() { int gone = 1; return &gone; }";

describe("faults stop the program at their line", () => {
  test.each([
    ["int a[4]; a[4] = 1;", "out of bounds: 4 bytes at offset 16 of the array a, which has 16 bytes."],
    ["int a[4]; short i = 0xFFFF; return a[i];", "at offset -4 of the array a"],
    ["global[4]++;", "at offset 16 of the array global"],
    ["int x; (&x)[1] = 0;", "at offset 4 of the variable x"],
    ["char* p = malloc(3); p[3] = 0;", "of the block allocated at program.c:5, which has 3 bytes"],
    ["char* p = malloc(3); *(int*)p = 0;", "4 bytes at offset 0"],
    ["char* p = malloc(0); *p = 0;", "which has 0 bytes"],
    ["char a[8], b[8]; a[(int)b - (int)a] = 1;", "of the array a"],
    ["char a[8], b[8]; char* p = a + ((int)b - (int)a); *p = 1;", "of the array a"],
    ['char a[8], b[8]; char* p = (char*)(int)(a + 1024); strcpy(p, "");', "of the array a"],
    ["int a[2]; a[0x40000000] = 1;", "at offset 4294967296"],
    ["struct S s; s.a[2] = 1;", "index 2 of an array of 2"],
    ["int m[2][3]; m[0][3] = 1;", "index 3 of an array of 3"],
    ["int n = 2; int a[n]; a[2] = 1;", "of the array a, which has 8 bytes"],
    ["int n = -2; int a[n];", "the length of the array a is negative"],
    ['return "abc"[4];', "of a string constant"],
    ['char a[4]; strcpy(a, "four");', "5 bytes at offset 0 of the array a"],
    ['char a[4]; sprintf(a, "%d", 1000);', "5 bytes at offset 0 of the array a"],
    ['char a[3] = "abc"; puts(a);', "the string in the array a has no NUL"],
    ["char a[4]; memset(a, 0, 5);", "out of bounds"],
    ["char a[4]; memcpy(a, a, -1);", "-1 is not a possible size"],
    ["int* p = malloc(4); free(p); malloc(4); *p = 1;", "use after free: the block was freed at program.c:5."],
    ["int* p = malloc(4); realloc(p, 8); return *p;", "use after free"],
    ["int* p = malloc(4); free(p); free(p);", "cannot free this pointer: use after free"],
    ["free(global);", "cannot free the array global: it does not come from malloc."],
    ["char* p = malloc(4); free(p + 1);", "It must point to the start"],
    ["return *local();", "dangling pointer: the variable gone no longer exists."],
    ["int* p = NULL; *p = 1;", "null pointer"],
    ["struct S* p = NULL; return p->b;", "null pointer"],
    ["char* p = NULL; return p[0x08000100];", "null pointer"],
    ["puts(NULL);", "null pointer"],
    ["return *(int*)0x70000000;", "wild pointer: nothing is at 0x70000000."],
    ["int (*f)(void) = NULL; f();", "it points to no function"],
    ["int (*f)(long long) = (void*)local; f(1);", "local is called with other types"],
    ['fclose(fopen("missing", "r"));', "the FILE* is NULL"],
    ["FILE* f = tmpfile(); fclose(f); fgetc(f);", "not an open file"],
    ["int zero = 0; return 1 / zero;", "division by zero"],
    ["return 1LL % 0;", "division by zero"],
    ['printf("%d %s", 1);', "the format has %s, but no argument is left"],
    ["abort();", "called abort"],
    ["nope(1);", "the function nope is not defined."],
    ['return strlne("");', "Did you mean strlen?"],
    ["return sqrt(2);", "Add #include <math.h>."],
    ["bool yes = 1;", "the type bool is not defined. Add #include <stdbool.h>."],
    ["abs(1, 2);", "abs takes 1 argument (int value), not 2."],
    ["int later(int); later(1);", "later is declared, but never defined."],
    ["struct S s; s.c = 1;", "struct S has no member c."],
  ])("%s", (body, reason) => {
    const error = failure(program(body, TOP));
    expect(error.reason).toContain(reason);
    expect(error).toMatchObject({ code: "script", file: "program.c", line: 5 });
  });
});

test("the message has the call stack, across files", () => {
  const helper = { file: "lib/helper.h", text: "int get(int* p) {\n  return p[2];\n}" };
  const source = '#include "helper.h"\nint outer() { int a[2];\n  return get(a); }\nint main() {\n  return outer(); }';
  const error = failure(source, { file: "main.c", readInclude: () => helper });
  expect(error.message.split("\n")).toEqual([
    "lib/helper.h:2: out of bounds: 4 bytes at offset 8 of the array a, which has 8 bytes.",
    "  in get (lib/helper.h:2)",
    "  in outer (main.c:3)",
    "  in main (main.c:5)",
  ]);
  expect(error.callStack[1]).toEqual({ functionName: "outer", file: "main.c", line: 3 });
});

describe("what is no fault", () => {
  test.each([
    ["a pointer survives a cast to int", 'int n = (int)"abc" + 1; printf("%s %d", (char*)n, n > 0);', "bc 1"],
    [
      "a loop may step past the end",
      'char a[9]; int n = 0; for (char* p = a; p < a + 9; p += 5000) n++; printf("%d", n);',
      "1",
    ],
    [
      "a loop may step before the start",
      'char a[9]; int n = 0; for (char* p = a + 8; p >= a; p -= 5000) n++; printf("%d", n);',
      "1",
    ],
    [
      "a pointer may leave and come back",
      'int a[1] = { 7 }; int* p = a - 9000; printf("%d %d %d", p[9000], *(p + 9000), a - p);',
      "7 7 9000",
    ],
    ["names resolve when reached", 'if (0) { nope(x); FOO* y = 1; } printf("%d", 1 ? 2 : nope);', "2"],
    [
      "two cases may declare one name",
      'switch (2) { case 1: int n = 1; break; case 2: int n = 2; printf("%d", n); }',
      "2",
    ],
    ["the sizes are those of 32-bit ARM", 'printf("%d %d %d", sizeof(long), sizeof(void*), (char)-1);', "4 4 255"],
    [
      "shifts and conversions are ARM's",
      'int n = 32; printf("%d %d %d %u", 1 << n, -8 >> n, (int)1e20, (unsigned)-1.0);',
      "0 -1 2147483647 0",
    ],
  ])("%s", (_, body, printed) => expect(output(program(body))).toBe(printed));

  test("a function may use what is defined after it", () => {
    expect(
      output(
        '#include <stdio.h>\nint main() { printf("%g", half(n)); }\nint n = 3;\ndouble half(double x) { return x / 2; }',
      ),
    ).toBe("1.5");
  });

  test("addresses are used again once all have been, and live blocks keep theirs", () => {
    const body =
      'char* kept = strdup("kept"); for (int i = 0; i < 2100000; i++) { int* p = malloc(4); *p = -1; free(p); } puts(kept);';
    expect(output(program(body), { maxSteps: Infinity })).toBe("kept\n");
  });
});

describe("limits", () => {
  const nest = (open: string, middle: string, close: string) => open.repeat(20_000) + middle + close.repeat(20_000);
  const doubling = (body: (previous: string) => string) =>
    Array.from({ length: 60 }, (_, i) => `#define M${i + 1} ${body(`M${i}`)}`).join("\n");

  test.each([
    ["a loop", program("for (;;);"), "still running after 2000000 steps"],
    ["a goto", program("again: goto again;"), "still running"],
    ["library calls", program('while (1) printf("%d", 1);'), "still running"],
    ["branching recursion", program("f(60);", "int f(int n) { return n ? f(n - 1) + f(n - 1) : 0; }"), "still running"],
    ["endless recursion", program("main();"), "call itself without end"],
    [
      "recursion through qsort",
      program("f(0, 0);", "int f(void* a, void* b) { int v[2]; qsort(v, 2, 4, f); }"),
      "call itself without end",
    ],
    ["a leak", program("for (;;) malloc(100000);"), "out of memory"],
    ["a large array", program("char a[1000000000];"), "the array a needs 953.7 MiB"],
    ["a larger array", program("int a[100000][100000];"), "larger than 1 GiB"],
    [
      "a growing file",
      program("FILE* f = tmpfile(); fseek(f, 2000000000, SEEK_SET); fputc(0, f);"),
      "an open file needs",
    ],
    ["a wide field", program('printf("%999999999d", 1);'), "too large"],
    ["parentheses", program(`return ${nest("(", "1", ")")};`), "nests more than 256 deep"],
    ["blocks", program(nest("{", "", "}")), "nests more than"],
    ["ifs", program(nest("if (1) ", ";", "")), "nests more than"],
    ["prefixes", program(`return ${nest("!", "1", "")};`), "nests more than"],
    ["declarators", program(`int ${nest("(", "x", ")")};`), "nests more than"],
    ["structs", program(nest("struct { ", "int x;", " } y;")), "nests more than"],
    ["initialisers", program(`int x = ${nest("{", "1", "}")};`), "nests more than"],
    ["stars", program(`int ${nest("*", "x", "")};`), "32 levels"],
    ["a chain", program(`return ${nest("1 + ", "1", "")};`), "600 operations deep"],
    ["a chain in #if", `#if ${nest("1 + ", "1", "")}\n#endif`, "600 operations deep"],
    ["macro calls", `#define F(x) x\n${"F(".repeat(300)}1${")".repeat(300)}`, "macro calls nest"],
    ["doubling macros", `#define M0\n${doubling((previous) => `${previous} ${previous}`)}\nM60`, "500,000 tokens"],
    [
      "doubling names",
      `#define P(x) x##x\n#define Q(x) P(x)\n#define M0 a\n${doubling((previous) => `Q(${previous})`)}\nM60`,
      "500,000 tokens",
    ],
    ["an include of itself", '#include "self.h"', "include itself"],
  ])("%s", (_, source, reason) => {
    const error = failure(source, { maxSteps: 2_000_000, readInclude: (file) => ({ file, text: source }) });
    expect(error.reason).toContain(reason);
    expect(error.code).toBe("limit");
    expect(error.message.split("\n").length).toBeLessThan(14);
  });

  test("what is within the limits runs", () => {
    const chain = Array.from({ length: 3000 }, (_, i) => `if (n == ${i}) n = ${i * 2};`).join(" else ");
    const body = `int n = 2999; ${chain} ${"for (int i = 0; i < 1; i++) {".repeat(200)} n += ${"1 + ".repeat(550)} depth(4900); ${"}".repeat(200)} printf("%d", n);`;
    expect(output(program(body, "int depth(int n) { return n ? depth(n - 1) + 1 : 0; }"))).toBe(
      String(5998 + 550 + 4900),
    );
  });
});
