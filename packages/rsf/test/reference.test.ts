import { expect, test } from "vitest";
import { DESC_KEYS, OLDER_KEYS, OLDER_SECTIONS, SDK_TYPES } from "../src/dialects.ts";
import { LENIENT_TYPES } from "../src/lenient.ts";
import { rsfName, SECTIONS } from "../src/table.ts";

const INTRODUCTION = `# RSF reference

An RSF holds the settings of a title. This page is generated from the parser's key table by
\`packages/rsf/test/reference.test.ts\`.

\`\`\`yaml
BasicInfo:
  Title: Hello
RomFs:
  RootPath: $(ROMFS)
  Reject: ["*.bak", Thumbs.db]
TitleInfo:
  UniqueId: 0xff3a1
\`\`\`

## Syntax

| Subject | Rule |
|---|---|
| Structure | YAML: sections, indented keys, \`- item\` or \`[a, b]\` lists, \`#\` comments, quotes, \`\\|\` blocks. No aliases. |
| Encoding | UTF-8, or UTF-16 with a BOM, any line ending, tabs or spaces. Comments may be in any code page. |
| Variables | \`$(NAME)\` anywhere in a value is replaced by the value of \`-DNAME=VALUE\`. An undefined one is empty, with a warning. |
| Numbers | As in C: \`16\`, \`0x10\`, \`020\` (octal), with or without \`L\`. The five keys for the title id's last byte have no octal. |
| Names | Keys are case-sensitive. Choices, \`true\` and \`false\` are not. |
| Empty values | The same as leaving the key out. Switches are then false and numbers 0, unless a default is given below. |
| Repeats | Sections and lists are joined. The last switch wins, with a warning. Any other key may repeat only its value. |
| Paths | A backslash parts folders, in double quotes too. |
| Patterns | \`*\` is any run of characters and \`?\` is any one; case counts. With a \`/\` inside, a pattern is a path from the root; otherwise a name at any depth. A rejected folder is left out whole. |
| In code | \`Settings\` has the same sections and keys in camel case: \`titleInfo.uniqueId\`. |

This is how a well-formed file is read. The \`makerom\` command also takes [all that makerom 0.19 takes](#lenient-reading).

Required keys are needed for a CXI, unless \`-desc\` supplies them. With \`-desc\`, of \`AccessControlInfo\` only the keys for
save data, \`FileSystemAccess\`, \`IoAccessControl\` and \`DescVersion\` count, and \`Dependency\` and \`CommonHeaderKey\` do not.
`;

function table(headings, rows) {
  const escape = (cell) => cell.replace(/[*|]/g, "\\$&");
  return [headings, headings.map(() => "---"), ...rows].map((row) => `| ${row.map(escape).join(" | ")} |\n`).join("");
}

function valuesOf({ type, list }) {
  if (!list) return type.accepts;
  const count = list.most ? ` of up to ${list.most}` : "";
  return `A list${count}${list.label ? ", as `AnyName: number` lines" : ""}. Each is ${type.accepts}`;
}

const pathOf = (section, property) => `\`${rsfName(section)}/${rsfName(property)}\``;

function meaningOf(key) {
  if ("skipped" in key) return key.skipped ? `No effect, with a warning: ${key.skipped}.` : "No effect.";
  if (key.section === "older") return `${key.about} Values: ${key.type.accepts}.`;
  return `The same as ${pathOf(key.section, key.property)}.`;
}

function page() {
  const sections = [...SECTIONS].map(([section, keys]) => {
    const rows = [...keys].map(([property, key]) => [`\`${rsfName(property)}\``, valuesOf(key), key.about]);
    return `## ${rsfName(section)}\n\n${table(["Key", "Values", "Meaning"], rows)}`;
  });
  const older = [
    ...Object.entries(OLDER_SECTIONS).map(([name, meaning]) => [
      `\`${name}\``,
      typeof meaning === "string" ? `The same as \`${meaning}\`.` : meaningOf(meaning),
    ]),
    ...Object.entries(OLDER_KEYS).flatMap(([section, keys]) =>
      Object.entries(keys).map(([name, key]) => [`\`${section}/${name}\``, meaningOf(key)]),
    ),
  ];
  const narrower = [...SDK_TYPES].map(([key, type]) => [pathOf(key.split(".")[0], key.split(".")[1]), type.accepts]);
  const lenient = [...LENIENT_TYPES].map(([key, type]) => [pathOf(...key.split(".")), type.rule]);
  const desc = Object.entries(DESC_KEYS).map(([name, key]) => [`\`${name}\``, meaningOf(key)]);
  return [
    INTRODUCTION,
    ...sections,
    `## Lenient reading

The \`makerom\` command, and \`parseRsf\` with \`lenient\`, follow [the rules of makerom 0.19](../old-tools.md#what-the-c-tool-builds-ctrkit-builds).
A number is read as far as it goes, and cut to the bits below. What is left must be among the key's values above, except
that \`Priority\` may be -32 to -1 in an application.
`,
    table(["Key", "Read as"], lenient),
    "## Older names\n\nFrom makerom 0.13 and older, and from the SDK's tool. Both commands take them.\n",
    table(["Section or key", "Meaning"], older),
    "## ctr_makerom\n\nIt takes every key above, leaves names that start with a dot out of the RomFS, and narrows these:\n",
    table(["Key", "Values"], narrower),
    `## DESC files

A DESC file of ctr_makerom has three sections. The RSF overrides \`DefaultSpec\`, which overrides \`AccessControlInfo\`.

- \`DefaultSpec\` holds the sections of an RSF.
- \`CommonHeaderKey\` is as in an RSF.
- \`AccessControlInfo\` (or \`AccessControlDescriptor\`) has the keys that it has in an RSF, and these:
`,
    table(["Key", "Meaning"], desc),
  ].join("\n");
}

test("the RSF reference follows from the key table", async () => {
  await expect(page()).toMatchFileSnapshot("../../../docs/reference/rsf.md");
});
