export { exheaderOf } from "./exheader-of.ts";
export { headerFieldsOf } from "./header-fields.ts";
export { encodeDescriptor } from "./header-key.ts";
export { settingsOf } from "./settings-of.ts";
// For ctr_makerom without a DESC file, merge `templateSettings("app:7")` under the RSF: `template` would override it.
export { templateSettings } from "./templates.ts";
export { exheaderWarnings } from "./warnings.ts";
