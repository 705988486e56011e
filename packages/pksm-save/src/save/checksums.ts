import { CtrkitError, equalBytes, hex, viewOf, type Code, type Finding } from "@ctrkit/core";
import { detectStructure } from "./detect.ts";
import { SIGNATURE_SIZE, signatureOf } from "./signature.ts";
import { bytesOf, type Block, type Structure } from "./structure.ts";

function blocksInUse(file: Uint8Array, { blocks }: Structure): Block[] {
  return blocks.filter((block) => block.inUse?.(file) ?? true);
}

function checksumOf(file: Uint8Array, { checksum, signature }: Structure, block: Block): number {
  const data = bytesOf(file, block);
  const at = (signature?.offset ?? -1) - block.offset;
  // The signature depends on the checksums, so they are made as if it were zero.
  return checksum(at >= 0 && at < block.size ? data.slice().fill(0, at, at + SIGNATURE_SIZE) : data);
}

export function signFile(file: Uint8Array, structure: Structure): void {
  const view = viewOf(file);
  for (const block of blocksInUse(file, structure)) {
    const checksum = checksumOf(file, structure, block);
    for (const at of block.checksumsAt) view.setUint16(at, checksum, true);
  }
  const { signature } = structure;
  if (signature) file.set(signatureOf(bytesOf(file, signature.covers)), signature.offset);
}

function damaged(code: Code, part: string, message: string, fields?: Finding["fields"]): Finding {
  return { kind: "damaged", code, part: [part], message, ...(fields && { fields, remedy: "resign" }) };
}

export function damagedBlocks(file: Uint8Array, structure: Structure): Finding[] {
  const view = viewOf(file);
  return blocksInUse(file, structure).flatMap((block) => {
    const expected = checksumOf(file, structure, block);
    const wrongAt = block.checksumsAt.find((at) => view.getUint16(at, true) !== expected);
    if (wrongAt === undefined) return [];
    const stored = view.getUint16(wrongAt, true);
    const message = `The checksum at ${hex(wrongAt)} is ${hex(stored, 4)}, but the data gives ${hex(expected, 4)}.`;
    return [damaged("save-checksum", block.name, message, { offset: wrongAt, stored, expected })];
  });
}

export function verifyFile(file: Uint8Array): Finding[] {
  let structure: Structure;
  try {
    // An edit may have hit a footer, so what counts is what a reader would find now.
    structure = detectStructure(file);
  } catch (error) {
    if (error instanceof CtrkitError) return [damaged("save-structure", "footer", error.message)];
    throw error;
  }
  const findings = damagedBlocks(file, structure);
  const { signature } = structure;
  if (signature) {
    const stored = file.subarray(signature.offset, signature.offset + SIGNATURE_SIZE);
    if (!equalBytes(stored, signatureOf(bytesOf(file, signature.covers)))) {
      const message = `The signature at ${hex(signature.offset)} does not match the checksums.`;
      findings.push(damaged("save-signature", "signature", message, { offset: signature.offset }));
    }
  }
  return findings;
}
