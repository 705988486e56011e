export { buildCci, type BuildCciOptions, type CciContent, type CciParts } from "./build.ts";
export type { Card } from "./card.ts";
export { isCci } from "./header.ts";
export { openCci, type Cci } from "./open.ts";
export { verifyCci } from "./verify.ts";
