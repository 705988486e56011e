// A build may replace an earlier build, but no dump and no mod. Only the signature can tell them apart.
import { equalBytes, readAll, readBytes, type Source } from "@ctrkit/core";
import { encodeTmd } from "@ctrkit/cia";
import { RSA_SIZE, rsaModulus, rsaVerify, TEST_SIGNING_KEY, type RsaKey } from "@ctrkit/crypto";
import { signerOf, splitTitleId, type Ncch } from "@ctrkit/ncch";
import { isUnmodified } from "../origin.ts";
import { isHomebrewId } from "../rules/unique-id.ts";
import { isDsiTitle, openContent, storedContents, type Title } from "../title.ts";

/** It was generated for ctrkit, is no secret, and no console trusts it. */
const SECOND_TEST_KEY: RsaKey = {
  p: BigInt(
    "0x" +
      "fc4528ea00c92c13004f3e9289310222dc7e447618c1dd3f1e9b701ad63e67b1" +
      "e12c22213036c33e7cb4f003f0c31c2a0989e0e7ffac691a5dd971d6b354eca4" +
      "986700bd1f98b680c7a9ca331ed576bee8204e64b3b0271b4926805d23a4d2c1" +
      "57a6e3c31986a094ae876660c236b76ed2487ebe85655e9cdf88d991c7189ae5",
  ),
  q: BigInt(
    "0x" +
      "ebf896b29337cd80c166f74be40ae641737262e9fcc395c3a5b672fdfd491383" +
      "7f68582d7a0a2a3492d6ddbed9c6c6d1b1eacc7d36176d7590c46a795a328a0e" +
      "51b75175456185f0d12d3b518e8bec684ca3aea95bd228dd275e70d7c031a482" +
      "e0d5514edcb610abb3d57cf729216d8bb0663718044c03834da3c709fd8b7a4f",
  ),
};

function openStored(title: Title): Promise<Ncch> {
  return openContent({ ...title, contents: storedContents(title).toSorted((a, b) => a.index - b.index) });
}

/** Whether a title is being built, or comes from a file that a build made: a Makefile may build a card and convert that. */
export async function isHomemade(title: Title): Promise<boolean> {
  if (!title.source) return true;
  if (isDsiTitle(title)) return false;
  const signer = await signerOf(await openStored(title));
  return signer === "ctrkit" || signer === "self";
}

/** The key that signs a dump, a mod and what is made of those. Undefined for other titles, which the key of builds signs. */
export async function signingKeyFor(title: Title): Promise<RsaKey | undefined> {
  if (!title.source || isDsiTitle(title)) return undefined;
  const ncch = await openStored(title);
  const signer = await signerOf(ncch);
  // A mod of ctrkit's own build keeps its access descriptor.
  if (signer === "ctrkit") return undefined;
  const isDump = signer !== "self" && !isHomebrewId(splitTitleId(ncch.header.programId).uniqueId);
  const isModded = !isUnmodified({ ...title, contents: title.contents.slice(0, 1) });
  return isDump || isModded || (await startsSignedBy(ncch.source, SECOND_TEST_KEY)) ? SECOND_TEST_KEY : undefined;
}

/** Whether ctrkit made the CIA or the card image around a title's contents. */
export async function isOwnContainer({ cia, cci }: Title): Promise<boolean> {
  if (cia) return equalBytes(encodeTmd(cia.tmd), await readAll(cia.sections.tmd.data));
  return cci !== undefined && startsSignedBy(cci.source, TEST_SIGNING_KEY);
}

/** An NCCH and a card image both start with a signature, and as many bytes that it covers. */
async function startsSignedBy(image: Source, key: RsaKey): Promise<boolean> {
  const start = await readBytes(image, 0, 2 * RSA_SIZE);
  return rsaVerify(start.subarray(RSA_SIZE), start.subarray(0, RSA_SIZE), rsaModulus(key));
}
