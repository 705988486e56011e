export { buildCci, cardMisfit } from "./build.ts";
export type { Card } from "./card.ts";
export type { CciCode } from "./codes.ts";
export { paddedSize, resizeCci, trimmedSize, withoutPrivateHeader } from "./dump.ts";
export { isCci } from "./header.ts";
export { openCci, type Cci } from "./open.ts";
export type { BuildCciOptions, CciContent, CciParts } from "./parts.ts";
export { verifyCci } from "./verify.ts";
