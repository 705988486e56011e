import { CtrkitError, type Finding, type Source } from "@ctrkit/core";
import { checkArgument } from "@ctrkit/core/utils";

/** The worst that findings say of a file. */
export function verdictOf(findings: readonly Finding[]): "intact" | "unchecked" | "damaged" {
  checkArgument(findings, "list", "findings");
  return (
    (["damaged", "unchecked"] as const).find((verdict) => findings.some(({ kind }) => kind === verdict)) ?? "intact"
  );
}

/** A finding as one line, without the name of the file that it is about. */
export function describeFinding({ part, message }: Finding, { name }: Pick<Source, "name">): string {
  const text = name !== undefined && message.startsWith(`${name}: `) ? message.slice(name.length + 2) : message;
  return part.length > 0 ? `${part.join(", ")}: ${text}` : text;
}

/** The damage, innermost first: a file says more than the content around it, or the tables that share its block. */
export function damageIn(findings: readonly Finding[]): Finding[] {
  const depthOf = ({ part }: Finding): number => part.length + Number(part.at(-1)?.startsWith("/") ?? false);
  return findings.filter(({ kind }) => kind === "damaged").sort((a, b) => depthOf(b) - depthOf(a));
}

/** Throws `damaged` if findings show damage. The error's fields hold the worst `part` and the number of `faults`. */
export function refuseDamage(source: Pick<Source, "name">, findings: readonly Finding[], remedy: string): void {
  const damage = damageIn(findings);
  if (!damage[0]) return;
  throw new CtrkitError("damaged", `${source.name ?? "The image"}: ${describeFinding(damage[0], source)}`, {
    remedy,
    part: damage[0].part,
    fields: { part: damage[0].part, faults: damage.length },
  });
}
