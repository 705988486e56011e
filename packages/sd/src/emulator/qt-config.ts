import { decodeText } from "@ctrkit/core";

const SECTION = /^\[Data(%20| )Storage\]$/i;
const ESCAPES: Readonly<Record<string, string>> = { n: "\n", r: "\r", t: "\t" };

/** Qt puts a value in quotes if it has a comma, doubles backslashes, and up to Qt 5 spells out all that is not ASCII. */
function unescape(value: string): string {
  return value.replace(/\\x([\da-f]{1,4})|\\(.)|"/gi, (_, code?: string, character?: string) =>
    code ? String.fromCharCode(parseInt(code, 16)) : character ? (ESCAPES[character] ?? character) : "",
  );
}

/** The folders that a qt-config.ini puts in place of sdmc and nand, if it does. `name` starts any message. */
export function customStorageOf(data: Uint8Array, name: string): Partial<Record<"sdmc" | "nand", string | undefined>> {
  const values = new Map<string, string>();
  let inSection = false;
  for (const line of decodeText(data, name).split("\n")) {
    const [, key, value = ""] = /^([^=]+)=(.*)$/s.exec(line) ?? [];
    if (line.trim().startsWith("[")) inSection = SECTION.test(line.trim());
    else if (inSection && key) values.set(key.trim().toLowerCase(), unescape(value.trim()));
  }
  // The path is written even while it is not in use, and KEY\default=true overrides KEY.
  const setting = (key: string): string | undefined =>
    values.get(`${key}\\default`)?.toLowerCase() === "true" ? undefined : values.get(key);
  if (!/^(true|1)$/i.test(setting("use_custom_storage") ?? "")) return {};
  return { sdmc: setting("sdmc_directory"), nand: setting("nand_directory") };
}
