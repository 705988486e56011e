import type { Header, LibraryFunction } from "./header.ts";

const CLASSES = {
  alnum: /[A-Za-z\d]/,
  alpha: /[A-Za-z]/,
  ascii: /\p{ASCII}/u,
  blank: /[ \t]/,
  cntrl: /\p{Cc}/u,
  digit: /\d/,
  graph: /[!-~]/,
  lower: /[a-z]/,
  print: /[ -~]/,
  punct: /[!-/:-@[-`{-~]/,
  space: /\s/,
  upper: /[A-Z]/,
  xdigit: /[\dA-Fa-f]/,
};

export function toLower(character: number): number {
  return character >= 0x41 && character <= 0x5a ? character + 0x20 : character;
}

export const ctype: Header = {
  name: "ctype.h",
  functions: {
    ...Object.fromEntries(
      Object.entries(CLASSES).map(([name, members]): [string, LibraryFunction] => [
        `int is${name}(int character)`,
        (_, character) => character >= 0 && character < 0x80 && members.test(String.fromCharCode(character)),
      ]),
    ),
    "int tolower(int character)": (_, character) => toLower(character),
    "int toupper(int character)": (_, character) =>
      character >= 0x61 && character <= 0x7a ? character - 0x20 : character,
    "int toascii(int character)": (_, character) => character & 0x7f,
  },
};
