import { checkArgument } from "@ctrkit/core/utils";
import type { Settings } from "./settings.ts";
import type { LooseSettings } from "./table.ts";

/**
 * `base` with every key that `override` sets replaced. A list is replaced whole, and so is `commonHeaderKey`, whose
 * parts belong together. Neither argument is changed.
 */
export function mergeSettings(base: Settings, override: Settings): Settings {
  checkArgument(base, "object", "base");
  checkArgument(override, "object", "override");
  const sections = new Map<string, Record<string, unknown>>();
  for (const settings of [withoutRivals(base, override), override]) {
    for (const [section, keys] of Object.entries(settings as LooseSettings)) {
      const given = Object.entries(keys ?? {}).filter(([, value]) => value !== undefined);
      if (given.length > 0) sections.set(section, { ...sections.get(section), ...Object.fromEntries(given) });
    }
  }
  return Object.fromEntries(sections);
}

/** `base` without what cannot stand beside `override`. */
function withoutRivals(base: Settings, { titleInfo, commonHeaderKey }: Settings): Settings {
  const kept = { ...base };
  if (titleInfo?.category ?? titleInfo?.categoryFlags) {
    kept.titleInfo = { ...base.titleInfo, category: undefined, categoryFlags: undefined };
  }
  if (Object.values(commonHeaderKey ?? {}).some(Boolean)) kept.commonHeaderKey = undefined;
  return kept;
}
