import { CtrkitError, type Code, type Remark, type Warning } from "@ctrkit/core";

const STOPS_A_CONSOLE = new Set<Code>([
  "not-set-up",
  "no-logo",
  "not-a-logo",
  "legacy-logo",
  "unusual-chain",
  "no-sd-flag",
  "not-an-icon",
  "not-a-banner",
  "icon-unreadable",
  "banner-unreadable",
  "banner-model-too-large",
  "dsp-not-mapped",
  "backward-mapping",
  "no-services",
  "no-romfs",
  "romfs-flag",
  "code-too-large",
  "code-too-short",
  "compression-flag",
  "encryption-flag",
  "mislabelled",
  "id-mismatch",
  "card-category",
  "unused-program",
  "value-spills",
]);

/** Whether a warning or a finding is of something that keeps a console from installing or running the title. */
export function stopsConsole({ code, fields }: Remark): boolean {
  // A UniqueId that is cut or misread may be another title's. Shared RSFs leave other variables undefined on purpose.
  const isMisread = code === "value-changed" || code === "undefined-variable";
  return STOPS_A_CONSOLE.has(code) || (isMisread && /(UniqueId|RootPath|HostRoot)$/.test(String(fields?.key)));
}

/** An `onWarning` that fails the job, before any output appears, on what would stop a console. It passes the rest on. */
export function strictly(onWarning?: (warning: Warning) => void): (warning: Warning) => void {
  return (warning) => {
    if (stopsConsole(warning)) throw new CtrkitError("invalid-input", warning.message, warning);
    onWarning?.(warning);
  };
}
