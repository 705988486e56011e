export { buildCia, writeCia, type BuildCiaOptions } from "./build.ts";
export { decodeCertificates, testCertificates, type Certificate } from "./certificates.ts";
export type { CiaCode } from "./codes.ts";
export { isCia } from "./header.ts";
export { joinCia, type LooseTitle } from "./join.ts";
export type { Meta } from "./meta.ts";
export { openCia, type Cia, type OpenCiaOptions } from "./open.ts";
export type { CiaContent, CiaParts } from "./parts.ts";
export { commonKey, decodeTicket, encodeTicket, type Ticket } from "./ticket.ts";
export { readTitleFields, type TitleFields } from "./title-fields.ts";
export {
  decodeTmd,
  encodeTmd,
  makeVersion,
  patchTmd,
  splitVersion,
  type ContentRecord,
  type TitleVersion,
  type Tmd,
} from "./tmd.ts";
export { verifyCia } from "./verify.ts";
