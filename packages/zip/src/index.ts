export { isLitter } from "@ctrkit/core";
export type { ZipCode } from "./codes.ts";
export { isZip, openZip, type OpenZipOptions } from "./open.ts";
export { writeZip, type WriteZipOptions } from "./write.ts";
