import type { HostFunction, HostHeader } from "../host.ts";
import { fault } from "../runtime/execution.ts";
import { excerpt } from "../text/lexer.ts";
import { ctype } from "./ctype.ts";
import { errno } from "./errno.ts";
import { NULL_MACRO, type Header, type LibraryFunction } from "./header.ts";
import { math, mathExtras } from "./math.ts";
import { stdio } from "./stdio.ts";
import { stdlib, stdlibExtras } from "./stdlib.ts";
import { string, stringExtras } from "./string.ts";
import { time } from "./time.ts";
import { unistd } from "./unistd.ts";

const SIZE_TYPE = "typedef unsigned int size_t;";

const INTEGER_WIDTHS = Object.entries({ 8: "char", 16: "short", 32: "int", 64: "long long" });

/** Headers that picoC lacks altogether. */
const OTHER_HEADERS: Record<string, string> = {
  "assert.h": "#define assert(test) ((test) ? (void)0 : __assertion_failed(#test))",
  "limits.h": `
    #define CHAR_BIT 8
    #define CHAR_MIN 0
    #define CHAR_MAX 255
    #define SCHAR_MIN (-128)
    #define SCHAR_MAX 127
    #define UCHAR_MAX 255
    #define SHRT_MIN (-32768)
    #define SHRT_MAX 32767
    #define USHRT_MAX 65535
    #define INT_MIN (-2147483647 - 1)
    #define INT_MAX 2147483647
    #define UINT_MAX 4294967295U
    #define LONG_MIN (-2147483647L - 1)
    #define LONG_MAX 2147483647L
    #define ULONG_MAX 4294967295UL
    #define LLONG_MIN (-9223372036854775807LL - 1)
    #define LLONG_MAX 9223372036854775807LL
    #define ULLONG_MAX 18446744073709551615ULL`,
  "stdarg.h": `
    typedef int va_list;
    #define va_start(list, last) ((list) = __builtin_va_start())
    #define va_arg(list, type) __builtin_va_arg((list)++, type)
    #define va_copy(list, other) ((list) = (other))
    #define va_end(list) ((void)((list) = 0))`,
  "stddef.h": `
    ${NULL_MACRO}
    ${SIZE_TYPE}
    typedef int ptrdiff_t;
    #define offsetof(type, member) ((unsigned int)&((type*)0)->member)`,
  "stdint.h": `
    typedef int intptr_t;
    typedef unsigned int uintptr_t;
    #define SIZE_MAX 4294967295U
    ${INTEGER_WIDTHS.map(
      ([bits, type]) => `
      typedef signed ${type} int${bits}_t;
      typedef unsigned ${type} uint${bits}_t;
      #define INT${bits}_MAX ${2n ** (BigInt(bits) - 1n) - 1n}
      #define INT${bits}_MIN (-INT${bits}_MAX - 1)
      #define UINT${bits}_MAX 0x${"F".repeat(Number(bits) / 4)}`,
    ).join("")}`,
  "strings.h": "#include <string.h>",
};

/** Names and prototypes are those of the picoC in PKSM, where sizes are `int` and `bool` is one too. */
const STANDARD_HEADERS: readonly Header[] = [
  ctype,
  errno,
  math,
  mathExtras,
  {
    name: "stdbool.h",
    declarations: "typedef int bool;\n#define true 1\n#define false 0\n#define __bool_true_false_are_defined 1",
  },
  stdio,
  stdlib,
  stdlibExtras,
  string,
  stringExtras,
  time,
  unistd,
  ...["stdio.h", "stdlib.h", "string.h", "time.h"].map((name) => ({ name, extra: true, declarations: SIZE_TYPE })),
  ...Object.entries(OTHER_HEADERS).map(([name, declarations]) => ({ name, extra: true, declarations })),
  {
    name: "assert.h",
    extra: true,
    functions: {
      "void __assertion_failed(char* test)": ({ memory }, test) => {
        throw fault(`assertion failed: ${excerpt(memory.readString(test))}`);
      },
    },
  },
];

/** Every header that a program may include, the host's last. */
export function headersFor(hostHeaders: readonly HostHeader[]): Header[] {
  return [
    ...STANDARD_HEADERS,
    ...hostHeaders.map(({ name, declarations, functions = {} }) => ({
      name,
      declarations,
      functions: Object.fromEntries(Object.entries(functions).map(([prototype, body]) => [prototype, adapt(body)])),
    })),
  ];
}

function adapt(body: HostFunction): LibraryFunction {
  return (process, ...args) => body(process, ...args.map(Number));
}
