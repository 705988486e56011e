import type { Code, Finding, Source, TaskOptions } from "@ctrkit/core";
import { checkArgument, PAGE_SIZE } from "@ctrkit/core/utils";
import { decompressedCodeSize } from "@ctrkit/exefs";
import type { Exheader } from "./exheader/index.ts";

/**
 * Checks a `.code`, as it is stored, against the segments and the compression flag of its exheader. Loaders trust both,
 * so the warnings `compression-flag`, `code-too-large` and `code-too-short` mean a title that will not start.
 */
export async function verifyCode(
  code: Source,
  exheader: Pick<Exheader, "text" | "rodata" | "data" | "compressedCode">,
  options: Pick<TaskOptions, "threads"> = {},
): Promise<Finding[]> {
  checkArgument(code, "source", "code");
  checkArgument(exheader, "object", "exheader");
  checkArgument(exheader.text, "object", "exheader.text");
  const segments = [exheader.text, exheader.rodata, exheader.data];
  // Applications pad each segment to whole pages, and system modules do not.
  const least = segments.reduce((sum, { size }) => sum + size, 0);
  const most = segments.reduce((sum, { pages }) => sum + pages * PAGE_SIZE, 0);
  const { compressedCode } = exheader;
  if (most === 0 || (!compressedCode && (code.size === least || code.size === most))) return [];

  const warning = (kind: Code, message: string, fields: Finding["fields"]): Finding[] => [
    { kind: "warning", code: kind, part: [], message, fields },
  ];
  const unpacked = await decompressedCodeSize(code, options);
  if (compressedCode !== (unpacked !== undefined)) {
    const message = compressedCode
      ? "The exheader says that the code is compressed, but it does not unpack."
      : "The code is compressed, but the exheader says that it is not.";
    return warning("compression-flag", `${message} It will not start: fix that flag.`, { compressedCode });
  }
  const size = unpacked ?? code.size;
  const sizes = (limit: number): string => `The code takes ${size} bytes, but the exheader's segments take ${limit}.`;
  const advice = "Use the exheader that belongs to this code.";
  if (size > most)
    return warning("code-too-large", `${sizes(most)} A console cannot load code that is larger. ${advice}`, {
      size,
      most,
    });
  if (size < least) return warning("code-too-short", `${sizes(least)} ${advice}`, { size, least });
  return [];
}
