import type { Diagnostic } from "@ctrkit/core";
import type { Place } from "./error.ts";
import { STACK_ADVICE } from "./runtime/stack.ts";

/**
 * Records something for the checker, wherever it is noticed. `detail` fills the `$` of the quirk's message. `atLoad` is
 * for an error that picoC meets as it loads the file, though it may not for others of its kind.
 */
export type Note = (place: Place, quirk: Quirk, detail?: string, atLoad?: boolean) => void;

/** picoC stops as it loads the file, before `main` starts. */
const UNREADABLE = {
  "byte-order-mark": "picoC cannot read a file that starts with a byte-order mark. Save it as UTF-8 without one.",
  "line-splice": "picoC cannot continue a line with a backslash. Put it on one line.",
  "spaced-directive": "picoC allows no space after #.",
  directive: "picoC has no #$.",
  "if-expression":
    "picoC's #if takes only one number, or one macro that is a number. Use #ifdef, or nest the conditions.",
  "missing-header": "picoC has no <$>.",
  "relative-include":
    "picoC looks for $ in PKSM's working folder, never beside the script. Give its full path on the card, from /3ds on.",
  "missing-type": "picoC does not know the type $",
  "number-form": "picoC cannot read the number $. Start it with a digit, and end it in nothing but U, L, UL or F.",
  "wide-character": "picoC cannot read $, which is more than one byte.",
  "adjacent-strings": "picoC does not join adjacent strings. Write them as one.",
  "reserved-name": "$ is a keyword in picoC. Choose another name.",
  qualifier: "picoC has no $. Leave it out.",
  "type-spelling": "picoC cannot read this spelling of the type. Write $.",
  "late-storage": "picoC needs $ before the type.",
  "enum-comma": "picoC allows no comma after the last value of an enum.",
  "member-list": "picoC takes one member per declaration. Give each its own type and semicolon.",
  "bit-field": "picoC has no bit-fields. Use masks and shifts.",
  "grouped-declarator": "picoC takes parentheses in a declaration only for a variable that points to a function.",
  "many-parameters": "picoC allows a function 16 parameters at most.",
  "variable-length": "picoC cannot size an array with a local variable. Use a constant, or malloc.",
  designator: "picoC has no designators in initialisers. List the values in order.",
  "compound-literal": "picoC has no compound literals. Declare a variable.",
  "late-prototype": "picoC rejects a prototype of $ after its definition. Remove it.",
  "local-prototype": "picoC cannot declare a function inside another. Move the prototype of $ to the top level.",
  comma: "picoC has no comma operator. Use separate statements.",
  "indirect-call": "picoC can call only a function or a pointer variable, by its bare name.",
  "switch-braces": "picoC needs braces around the body of a switch.",
} as const;

/** picoC stops when it reaches the line, if not before. */
const ERRORS = {
  invalid: "$",
  "not-in-picoc": "picoC has no $.",
  "macro-operator": "picoC's macros have no $.",
  "macro-body": "picoC's macros can only stand for an expression, and $ does not. Use a function, or write it out.",
  "macro-result": "in picoC, $. Use a function.",
  "macro-local": "in picoC, a macro with parameters cannot see the local variable $. Pass it as an argument.",
  "host-call": "$",
  "computed-index": "picoC cannot assign through an index on a cast, a sum or a call. Store the pointer first.",
  "sizeof-operand": "picoC's sizeof takes no array type, no cast and no sum that starts with *. Name a plain type.",
  "double-as-integer": "picoC gives $ a double's bytes in place of a number. Cast it to int.",
  "local-type": "picoC cannot define a type inside a function. Move this $ to the top level.",
  "nameless-member": "picoC cannot reach into a member that has no name. Name it.",
  braces: "picoC takes a list in braces only for an array, not for $. Assign the values one by one.",
  "defined-twice": "$, and picoC cannot hide or repeat a name. Choose another.",
  "time-member": "picoC's struct tm has no members. Use strftime.",
  "pointer-second": "picoC needs the pointer on the left of this operator.",
  "pointer-order": "picoC cannot compare pointers with $. Compare indexes, or cast both to int.",
  "not-a-number": "picoC cannot use $ as a truth value here. Compare it with 0 or NULL.",
  "negated-pointer": "picoC takes ! on a pointer only for a variable, as a whole condition. Compare it with NULL.",
  "array-operand": "picoC does not turn an array into a pointer here. Write &array[0], or index it.",
  conversion: "picoC cannot convert $",
  "void-cast": "picoC cannot cast to void. Leave the cast out.",
  "backward-goto": "picoC's goto can only jump forwards. Use a loop.",
  "return-nothing": "picoC needs a value here, since the function returns $.",
  "return-from-void": "picoC cannot return a value from a void function.",
  "array-as-pointer":
    "picoC gives $ the array's first bytes in place of its address, and PKSM crashes. Write &array[0].",
  "missing-argv": "$ is past the arguments that main gets.",
  "stack-overflow": `$ is too large for picoC's stack of 32 KiB, so it stops with "out of memory". ${STACK_ADVICE}`,
  "no-return": "$ never returns a value, and picoC stops at the end of such a function. Add a return, or make it void.",
} as const;

/** picoC may compute something other than C does, or stop on some runs. */
const WARNINGS = {
  suspect: "$",
  "exponent-plus": "picoC misreads $. Leave the + out.",
  escape: "picoC reads the escape $ differently. Use three octal digits.",
  "nul-in-string": "picoC drops what follows the first NUL of a string constant. Use a list of characters.",
  sizeof: "in picoC, this size is $.",
  "float-digits": "picoC reads the digits before the point of $ as it reads an int. Write it with an exponent.",
  "computed-arrow": "picoC upsets its stack at -> after a cast, a sum or a call. Store the pointer first.",
  "local-define": "picoC stops if it reaches this #define twice. Move it to the top level.",
  "large-double": "picoC converts a double through a signed long, so one from 0x80000000 up is lost. Use integers.",
  "wide-constant": "picoC keeps only the low 32 bits of $.",
  signedness: "in picoC, $ and may give another result. Cast its operands.",
  "integer-division": "in picoC, $, so this division may lose its fraction. Cast it to double.",
  "macro-overflow": "in picoC, $, which does not wrap, and is lost as an integer from 0x80000000 up. Use a function.",
  "mixed-assignment": "in picoC, an assignment between an integer and a double has no usable value. Assign first.",
  "defined-name":
    "picoC's #ifdef and #ifndef take $ for defined, since it is the name of a constant, variable or function.",
  "signed-char": "in picoC, signed char is plain char, which is unsigned on ARM. Use short or int.",
  "macro-grouping": "picoC evaluates $ as if it were in parentheses, and C does not. Add them.",
  "macro-effect": "picoC passes a macro's arguments by value, so $. Use a function.",
  "macro-division": "in picoC, $, so this division keeps its fraction. Cast it to int.",
  "nested-conditional": "picoC groups nested ?: differently from C. Put the inner one in parentheses.",
  "both-arms": "picoC evaluates both arms of ?:, so $ whatever the condition. Use if and else.",
  "no-short-circuit": "picoC skips little on the right of && and ||, so $ whatever the left side. Use a nested if.",
  "pointer-distance": "picoC gives the difference of two pointers in bytes, not in elements of $.",
  "void-arithmetic": "in picoC, arithmetic does not move a void*. Cast it to char* first.",
  "array-arm": "picoC's ?: yields a copy of an array, not a pointer to it. Write &array[0].",
  "array-parameter":
    "picoC passes the array $ as a copy, so the caller will not see this change. Declare it as a pointer.",
  "float-condition": "picoC cuts a floating-point condition to an integer, so 0.5 is false. Compare it with 0.",
  "float-update":
    "picoC miscomputes *= and /= of a signed integer by a double, or by a macro with parameters. Write x = x * y.",
  "member-of-call": "picoC misreads a member of a struct that a call returns. Store the struct first.",
  "format-star": "picoC's printf has no * for a width or a precision.",
  "format-argument": "picoC prints XXX for $. Add a cast.",
  "repeated-initializer":
    "picoC sets only the listed elements of $, so the others keep their values from the loop's last turn. Use memset.",
  "uncut-assignment": "in picoC, an assignment yields its value before that is cut to $. Assign first, or use an int.",
  "early-default": "picoC takes default as soon as it meets it, so later cases never match. Move default to the end.",
  "continue-in-switch": "in picoC, continue inside a switch only leaves the switch. Use an if.",
  "other-case":
    "$ is declared under another case, and picoC knows it only if that case ran. Declare it before the switch.",
  "defined-in-two-cases":
    "$ is also declared under another case, and picoC stops if the loop runs both. Add braces to each case.",
  "local-extern": "picoC ignores extern inside a function, and makes a new variable $. Remove the declaration.",
  "library-prototype": "this prototype hides the library's $ in picoC, and calling it then fails. Remove it.",
  "missing-return": "$ may reach its end without returning a value, which stops picoC.",
} as const;

const MESSAGES = { ...UNREADABLE, ...ERRORS, ...WARNINGS };

export type Quirk = keyof typeof MESSAGES;

export function diagnose({ file, line }: Place, quirk: Quirk, detail = "", atLoad = false): Diagnostic {
  const message = MESSAGES[quirk].replace("$", () => detail);
  return {
    severity: quirk in WARNINGS ? "warning" : "error",
    code: quirk,
    file,
    line,
    message,
    ...((detail || atLoad) && { fields: { detail, ...(atLoad && { atLoad }) } }),
  };
}

/** Whether picoC cannot even load a program of which the checker says this. */
export function stopsLoading({ code, fields }: Diagnostic): boolean {
  return code in UNREADABLE || (code in ERRORS && fields?.atLoad === true);
}
