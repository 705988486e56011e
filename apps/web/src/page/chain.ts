import type { Chain } from "../protocol.ts";
import { ask } from "./client.ts";
import { byId, onFilesChosen } from "./dom.ts";
import { notice, Status } from "./status.ts";

const STORAGE_KEY = "ctrkit-certificate-chain";

const status = new Status("chain-status");
let chain = load();

function load(): Chain | undefined {
  try {
    const stored = JSON.parse(localStorage.getItem(STORAGE_KEY) ?? "{}") as Chain;
    return /^(?:[\da-f]{2})+$/.test(stored.hex) ? stored : undefined;
  } catch {
    return undefined;
  }
}

/** Whether the browser will remember it. */
function store(): boolean {
  try {
    if (chain) localStorage.setItem(STORAGE_KEY, JSON.stringify(chain));
    else localStorage.removeItem(STORAGE_KEY);
    return true;
  } catch {
    return false;
  }
}

function describe({ kind, from }: Chain): HTMLElement {
  if (kind === "retail") return notice("good", `Using the usual chain, from ${from}.`);
  return notice("warning", `Using the chain of ${from}. It is not the usual one, and a console may refuse it.`);
}

function showChain(...remarks: HTMLElement[]): void {
  byId("forget-chain").hidden = !chain;
  status.show(...(chain ? [describe(chain)] : []), ...remarks);
}

/** The certificate chain for new CIAs, if the user has given one. */
export function currentChain(): Chain | undefined {
  return chain;
}

export function setUpChain(onChange: () => void): void {
  const use = (chosen: Chain | undefined): void => {
    chain = chosen;
    if (store() || !chain) showChain();
    else showChain(notice("plain", "This browser keeps it only until the page closes."));
    onChange();
  };
  const take = async (file: File): Promise<void> => {
    const found = await ask("takeChain", { file });
    if (chain?.kind === "retail" && found.kind !== "retail") {
      throw new Error(`${file.name}: its chain is not the usual one, so it was not taken.`);
    }
    use(found);
  };
  onFilesChosen(
    "take-chain",
    ([file]) => void take(file!).catch((error: Error) => showChain(notice("error", error.message))),
  );
  byId("forget-chain").addEventListener("click", () => {
    use(undefined);
    byId("take-chain").focus();
  });
  showChain();
}
