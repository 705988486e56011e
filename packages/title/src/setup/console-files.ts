import { bytesSource, CtrkitError, readAll, within, type Bytes, type Source } from "@ctrkit/core";
import { checkArgument } from "@ctrkit/core/utils";
import { decodeCertificates, testCertificates } from "@ctrkit/cia";
import { unlessLocked } from "@ctrkit/crypto";
import { readLogo } from "@ctrkit/ncch";
import { detectFormat, unwrapImage } from "../open/open-image.ts";
import { isDsiTitle, openContent, type ImageOptions, type Title } from "../title.ts";
import { openTitle } from "../open/open-title.ts";
import { refuseDamage } from "../verify/findings.ts";
import { verifyImage } from "../verify/verify-image.ts";
import { chainKind, LOGO_SIZE, logoName, looksLikeLogo } from "../rules/known-data.ts";

/** What a console needs in a title, and ctrkit may not ship. */
export interface ConsoleFiles {
  /** A logo, with the name that `logoName` gives it. */
  readonly logo?: { readonly name: string; readonly data: Bytes };
  /** A certificate chain. `retail` is the one that nearly every CIA carries. */
  readonly chain?: { readonly name: "retail" | "development" | "other"; readonly data: Bytes };
}

async function logoOf(title: Title, options: ImageOptions): Promise<Uint8Array | undefined> {
  return isDsiTitle(title) ? undefined : readLogo(await openContent(title, options));
}

function namedLogo(data: Uint8Array | undefined): ConsoleFiles["logo"] {
  return data && looksLikeLogo(data) ? { name: logoName(data), data } : undefined;
}

function namedChain(data: Uint8Array | undefined): ConsoleFiles["chain"] {
  const kind = data ? chainKind(data) : "test";
  if (!data || kind === "test") return undefined;
  const [developmentRoot] = decodeCertificates(testCertificates({ development: true }));
  const isDevelopment = decodeCertificates(data).some(({ name }) => name === developmentRoot!.name);
  return { name: isDevelopment ? "development" : kind, data };
}

/** Takes the logo and the certificate chain from a CIA, or the logo from a CXI, card image or logo file. Throws if it has neither. */
export async function readConsoleFiles(source: Source, options: ImageOptions = {}): Promise<ConsoleFiles> {
  checkArgument(source, "source", "source");
  return within(source.name, async () => {
    const raw = source.size === LOGO_SIZE && !(await detectFormat(source)) && namedLogo(await readAll(source));
    if (raw) return { logo: raw };
    const title = await openTitle(source, options);
    const findings = await verifyImage(source, { keys: options.keys, quick: true });
    refuseDamage(
      source,
      findings.filter(({ code }) => code !== "broken-update"),
      "use-another-file",
    );
    const logo = namedLogo(await unlessLocked(logoOf(title, options)));
    const chain = namedChain(title.cia?.parts.certificates);
    if (logo ?? chain) return { logo, chain };
    throw new CtrkitError(
      "not-found",
      "It has no logo that can be read, and no real certificate chain. Name the CIA of any published homebrew application.",
    );
  });
}

/** The logo inside a CIA, card image or CXI. Any other file is taken for a logo itself. */
export async function openLogo(source: Source, options: ImageOptions = {}): Promise<Source> {
  checkArgument(source, "source", "source");
  return within(source.name, async () => {
    if ((await detectFormat(await unwrapImage(source))) === undefined) return source;
    const logo = await logoOf(await openTitle(source, options), options);
    if (logo) return bytesSource(logo, source.name);
    throw new CtrkitError("not-found", "This title has no logo. Name an application's CIA.");
  });
}
