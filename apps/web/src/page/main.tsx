import { render } from "preact";
import { removeOldDownloads } from "../staging.ts";
import { onDrop } from "./picking.ts";
import { give, isBusy, type Purpose } from "./state.ts";
import { App } from "./views/app.tsx";

const TIDY_INTERVAL_MS = 60_000;

render(<App />, document.getElementById("app")!);

onDrop((pick, purpose) => {
  if (location.hash.startsWith("#guide")) location.hash = "";
  give(pick, purpose as Purpose | undefined);
});

addEventListener("beforeunload", (event) => {
  if (isBusy.value) event.preventDefault();
});

function tidy(): void {
  // It fails only where there is no storage, and so nothing to remove.
  removeOldDownloads().catch(() => undefined);
}

tidy();
setInterval(tidy, TIDY_INTERVAL_MS);
