import { CtrkitError } from "@ctrkit/core";
import type { Key } from "./key.ts";
import { shown } from "./place.ts";
import type { Settings } from "./settings.ts";
import { rsfName, SECTIONS, type LooseSettings } from "./table.ts";
import { validateSettings } from "./validate.ts";

/** The text of an RSF that gives these settings, in the spelling of makerom 0.19. */
export function formatRsf(settings: Settings): string {
  const valid = validateSettings(settings) as LooseSettings;
  const sections = [...SECTIONS].flatMap(([section, keys]) => {
    const lines = [...keys].flatMap(([property, key]) => keyLines(rsfName(property), key, valid[section]?.[property]));
    return lines.length > 0 ? [`${rsfName(section)}:\n${lines.map((line) => `  ${line}\n`).join("")}`] : [];
  });
  return sections.join("\n");
}

function keyLines(name: string, { type, list }: Key, value: unknown): string[] {
  if (value === undefined) return [];
  const format = (item: unknown): string => {
    const text = type.format(item);
    if (!text.includes("$(")) return text;
    throw new CtrkitError(
      "invalid-input",
      `${name} ${shown(item)} cannot be written: an RSF takes "$(" for a variable.`,
    );
  };
  if (!list) return [`${name}: ${format(value)}`];
  const items = (value as unknown[]).map((item) => `  ${list.label ? `${list.label(item)}:` : "-"} ${format(item)}`);
  return items.length > 0 ? [`${name}:`, ...items] : [];
}
