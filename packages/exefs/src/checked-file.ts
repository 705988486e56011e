import { createSource, equalBytes, type Source } from "@ctrkit/core";
import { hashSource, sha256 } from "@ctrkit/crypto";

/**
 * A file that is checked before any of it is handed out. One hash covers all of it, so the first read of a part costs a
 * pass over the whole. A read of the whole is hashed as it is.
 */
export function checkedFile(stored: Source, hash: Uint8Array, onMismatch: () => void): Source {
  let matches: boolean | undefined;
  const fill = async (target: Uint8Array, offset: number): Promise<void> => {
    await stored.read(target, offset);
    matches ??= equalBytes(hash, target.length === stored.size ? sha256(target) : await hashSource(stored));
    if (!matches) onMismatch();
  };
  return createSource(stored.size, fill, stored.name);
}
