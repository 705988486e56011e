import { CtrkitError, type Warning } from "@ctrkit/core";
import { checkArgument } from "@ctrkit/core/utils";
import { decodeIcon } from "./icon.ts";
import { ICON_FLAGS, type IconSettings } from "./layout.ts";

const KNOWN_REGIONS = 0x7f;

/** Why the HOME Menu would not show an application with this SMDH as it should. Empty if it would. */
export function iconWarnings(data: Uint8Array): Warning[] {
  checkArgument(data, "bytes", "data");
  let settings: IconSettings;
  try {
    settings = decodeIcon(data);
  } catch (error) {
    if (!(error instanceof CtrkitError)) throw error;
    const message = "The icon is no whole SMDH, so the HOME Menu cannot show it.";
    return [{ code: "icon-unreadable", message, remedy: "make-icon" }];
  }
  const { flags, regions } = settings;
  const faults = [
    flags & ICON_FLAGS.visible ? [] : "lacks the flag visible",
    regions & KNOWN_REGIONS ? [] : "names no region",
  ].flat();
  if (faults.length === 0) return [];
  const message = `The icon ${faults.join(" and ")}, so the HOME Menu will show it blank or not at all.`;
  return [{ code: "icon-blank", message, remedy: "make-icon", fields: { flags, regions } }];
}
