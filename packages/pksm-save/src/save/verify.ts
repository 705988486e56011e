import type { Finding } from "@ctrkit/core";
import { isSound } from "../pokemon/cipher.ts";
import { verifyFile } from "./checksums.ts";
import { storedSlots } from "./held.ts";
import type { Save } from "./save.ts";

/** Checks the checksum of every block and of every Pokémon in the party and the boxes, and the signature. */
export function verifySave(save: Save): Finding[] {
  const message = "This Pokémon's own checksum or header is wrong, so the game shows a Bad Egg.";
  const badEggs = storedSlots(save)
    .filter(({ stored }) => !isSound(stored, save.format))
    .map(({ place, box, slot }): Finding => ({
      kind: "damaged",
      code: "bad-egg",
      part: [place],
      message,
      fields: { box, slot },
    }));
  return [...verifyFile(save.bytes), ...badEggs];
}
