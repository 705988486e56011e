import type { VNode } from "preact";
import type { Item, Verification } from "../../protocol.ts";
import type { Given } from "../given.ts";
import { useJob } from "../hooks.ts";
import { ask, isBusy } from "../state.ts";
import { Button, PickButton } from "./controls.tsx";
import { Advised, Notice, Status } from "./notice.tsx";
import { Remove } from "./shelf.tsx";

function Summing({ verification, canFix }: { verification: Verification; canFix: boolean }): VNode {
  const { verdict, findings } = verification;
  const [worst] = findings;
  if (verdict === "intact") {
    return (
      <Notice tone="good">
        <strong>Intact.</strong> Every hash matches.
      </Notice>
    );
  }
  if (verdict !== "damaged") {
    return (
      <Notice tone="warning">
        <strong>Not fully checked.</strong> What could be checked is intact.
        {verdict === "locked" && " The rest needs keys."}
      </Notice>
    );
  }
  if (worst?.code === "truncated") return <Notice tone="error">{worst.message}</Notice>;
  return (
    <Notice tone="error">
      <strong>Damaged.</strong> Get a fresh copy. {canFix && "If you changed it on purpose, Convert offers new hashes."}
    </Notice>
  );
}

interface VerdictProps {
  readonly verification: Verification;
  readonly canFix?: boolean;
  /** With only the worst finding, and none of an intact file. */
  readonly isBrief?: boolean;
}

export function Verdict({ verification, canFix = false, isBrief = false }: VerdictProps): VNode {
  const { verdict, findings, total, listing } = verification;
  const isSaid = findings[0]?.code === "truncated" || (isBrief && (verdict === "intact" || verdict === "locked"));
  const details = isSaid ? [] : findings.slice(0, isBrief ? 1 : undefined);
  const more = total - details.length;
  return (
    <>
      <Summing verification={verification} canFix={canFix} />
      {listing && (
        <Notice tone={listing.kind === "note" ? "good" : listing.kind === "damaged" ? "error" : "warning"}>
          {listing.message}
        </Notice>
      )}
      {details.length > 0 && (
        <ul class="findings">
          {details.map((finding, index) => (
            <li key={index}>
              <b class={finding.kind}>{finding.kind}:</b> <Advised note={finding} />
            </li>
          ))}
          {more > 0 && <li>and {more} more</li>}
        </ul>
      )}
    </>
  );
}

/** The lists of good dumps that verifying compares with. */
export function Dats({ dats }: { dats: readonly Given[] }): VNode {
  if (dats.length === 0) {
    return (
      <p class="help">
        To prove that a dump is the original,{" "}
        <PickButton id="add-dat" class="link" purpose="dat">
          add a No-Intro DAT file
        </PickButton>
        .
      </p>
    );
  }
  return (
    <ul class="parts" aria-label="DAT files">
      {dats.map((dat, index) => (
        <li key={index}>
          <span>
            Compare with <bdi>{dat.name}</bdi>
          </span>
          <Remove item={dat} />
        </li>
      ))}
    </ul>
  );
}

export function Verify({ title, dats, canFix }: { title: Item; dats: readonly Given[]; canFix: boolean }): VNode {
  const request = { title, dats };
  const job = useJob<Verification>(request);
  return (
    <section id="verify" aria-labelledby="verify-heading">
      <div class="heading">
        <div>
          <h2 id="verify-heading">Verify</h2>
          <p class="help">Find out whether the file is damaged.</p>
        </div>
        <Button
          id="start-verify"
          isOff={isBusy.value}
          onPress={() => job.start("Verifying", (task) => ask("verify", request, task))}
        >
          Verify
        </Button>
      </div>
      <Dats dats={dats} />
      <Status id="verify-status" run={job.run} show={(result) => <Verdict verification={result} canFix={canFix} />} />
    </section>
  );
}
