import { hex, type Warning } from "@ctrkit/core";
import { PAGE_SIZE } from "@ctrkit/core/utils";
import type { AccessControl, Exheader } from "@ctrkit/ncch";

/** The sound processor's memory, as the two windows that programs use. */
const DSP_PAGES = [0x1ff50000, 0x1ff70000].flatMap((start) =>
  Array.from({ length: 8 }, (_, page) => start + page * PAGE_SIZE),
);

/** The mistakes in an exheader that build cleanly and fail on a console. */
export function exheaderWarnings({ accessControl }: Exheader): Warning[] {
  return [...backwardMappings(accessControl), ...unmappedSound(accessControl)];
}

function backwardMappings({ kernel }: AccessControl): Warning[] {
  return kernel.mappings
    .filter(({ start, end }) => end < start)
    .map(({ start, end }) => ({
      code: "backward-mapping",
      message: `The mapping ${hex(start, 8)}-${hex(end, 8)} ends before it starts. Check it for a missing digit.`,
      fields: { start, end },
    }));
}

function unmappedSound({ services, kernel }: AccessControl): Warning[] {
  const isMapped = (page: number): boolean =>
    kernel.mappings.some(({ start, end, readOnly }) => start <= page && page < end && !readOnly);
  if (!services.includes("dsp::DSP") || DSP_PAGES.every(isMapped)) return [];
  return [
    {
      code: "dsp-not-mapped",
      message:
        "dsp::DSP is among the services, but the DSP's memory is not mapped, so a console crashes when sound starts. " +
        "Add 1ff00000-1ff7ffff to IORegisterMapping.",
    },
  ];
}
