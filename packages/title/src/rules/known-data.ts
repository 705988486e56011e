import { equalBytes, toHex } from "@ctrkit/core";
import { testCertificates } from "@ctrkit/cia";
import { sha256 } from "@ctrkit/crypto";

export const LOGO_SIZE = 0x2000;
const LZ11 = 0x11;

/** The logos that an RSF can name, by their SHA-256, best first. ctrkit holds none of them. */
const LOGO_NAMES = new Map([
  ["62a5a1f9091aefb46b52e31fbeca2fdba9a99fe2473237e21e35b8d2e5659dff", "Homebrew"],
  ["2a98c49d919e254e15dc213cab47a800ed63b248dcd43119e8fb82d9e62ae51c", "Nintendo"],
  ["dd8c470edf60553b03fd5a42304923b47625409ae04d61a3208122547edc5150", "Licensed"],
  ["c8eb6b3ce94726a6ba8380654407eeaffe2a5ccd6c4c3dc9a785ebf4bf6960f5", "Distributed"],
  ["9ed3986173be4eff9f5084fcfe7695bdda0386017915679c3056170a00274b9e", "iQue"],
  ["5ddbcf7807651044ff73fb813b34e6313cab63577a0a3df439b4e06d5fd27ff8", "iQueForSystem"],
  ["39289fce78aba33683a3727d3ce689480df09231d429b47fa82afd022e0b7b77", "HomebrewLegacy"],
]);
const RETAIL_CHAIN = "c72e1ca561dc9bc80558589c63081c8a1078df4299803a6858f041f9cb10e635";

/** Whether the bytes have a logo's size and compression. Its HMAC cannot be checked without Nintendo's key. */
export function looksLikeLogo(data: Uint8Array): boolean {
  return data.length === LOGO_SIZE && data[0] === LZ11;
}

/** The name that an RSF gives a logo, or else `custom-` and the start of its hash. */
export function logoName(logo: Uint8Array): string {
  const hash = toHex(sha256(logo));
  return LOGO_NAMES.get(hash) ?? `custom-${hash.slice(0, 8)}`;
}

/** Lower is better. A title's own logo comes last but one, since HomebrewLegacy crashes some consoles. */
function logoRank(name: string): number {
  const names = [...LOGO_NAMES.values()];
  return names.includes(name) ? names.indexOf(name) : names.length - 1.5;
}

/** Which of the logos at hand to use, by their names: the one that is wanted, or else the best other one. Any logo serves. */
export function chooseLogo(wanted: string, names: readonly string[]): string | undefined {
  return names.includes(wanted) ? wanted : names.toSorted().sort((a, b) => logoRank(a) - logoRank(b))[0];
}

let testChains: Uint8Array[] | undefined;

/** `retail` is the public chain that nearly every CIA carries, and `test` is the one that ctrkit makes. */
export function chainKind(chain: Uint8Array): "retail" | "test" | "other" {
  if (toHex(sha256(chain)) === RETAIL_CHAIN) return "retail";
  testChains ??= [false, true].map((development) => testCertificates({ development }));
  return testChains.some((own) => equalBytes(chain, own)) ? "test" : "other";
}

/** Whether a newly found certificate chain takes the place of a stored one. Only the retail chain is known to work. */
export function replacesChain(stored: Uint8Array | undefined): boolean {
  return stored === undefined || chainKind(stored) !== "retail";
}
