import { readAll } from "@ctrkit/core";
import { describe, expect, test } from "vitest";
import { forMutants } from "../../../test/mutations.ts";
import {
  encodeNcchInfo,
  openElf,
  openNcch,
  patchNcch,
  readExheader,
  readIcon,
  readLogo,
  verifyNcch,
} from "../src/index.ts";
import {
  CXI_HASHED,
  CXI_STRUCTURE,
  expectDamageNamed,
  meteredBytes,
  meteredHuge,
  MUTATION_TIMEOUT,
  tolerate,
} from "./damage.ts";
import { CXI, encrypted, handElf, labelled, madeUpKeys, SEGMENTS } from "./support.ts";

const keys = madeUpKeys();

describe("mutants", { timeout: MUTATION_TIMEOUT }, () => {
  test("of an ELF", () =>
    forMutants(handElf([...SEGMENTS, { flags: 4, data: Buffer.from("[SDK]") }]), [[0, 0xb4]], async (mutant) => {
      for (const baremetal of [false, true]) {
        const elf = await tolerate(() => openElf(meteredBytes(mutant), { baremetal }));
        if (elf) expect((await readAll(elf.code)).length).toBeGreaterThanOrEqual(elf.layout.text.size);
        const huge = await tolerate(() => openElf(meteredHuge(mutant), { baremetal }));
        expect(huge?.code.size ?? 0).toBeLessThanOrEqual(2 ** 28);
      }
    }));

  describe.each([
    ["a plain NCCH", CXI],
    ["a mislabelled NCCH", labelled(CXI, { kind: "secure" })],
    ["an NCCH under the fixed key", encrypted(CXI, { kind: "fixed" })],
    ["an NCCH under two keys and a seed", encrypted(CXI, { kind: "secure", method: 0x0b, seed: true })],
  ])("of %s", (_, image) => {
    test("throw only our own error", () =>
      forMutants(image, CXI_STRUCTURE, async (mutant) => {
        expect(await verifyNcch(meteredBytes(mutant), { keys })).toBeInstanceOf(Array);
        for (const [source, options] of [
          [meteredBytes(mutant), { keys }],
          [meteredHuge(mutant), {}],
        ]) {
          const ncch = await tolerate(() => openNcch(source, options));
          if (!ncch) continue;
          for (const read of [readExheader, readIcon, readLogo]) await tolerate(() => read(ncch));
          await tolerate(() => encodeNcchInfo([ncch]));
          if (ncch.encryption?.kind === "secure") await tolerate(() => patchNcch(ncch, { sdApplication: true }));
        }
      }));

    test("with a changed hashed byte are damaged, by name", () =>
      expectDamageNamed(image, CXI_HASHED, (source) => verifyNcch(source, { keys })));
  });
});
