import { inChromiumOnly } from "./chromium.ts";
import { givenFiles } from "./given-files.ts";
import { furtherJobs, mainJobs } from "./jobs.ts";
import { plainWords } from "./plain-words.ts";
import { inEachBrowser } from "./site.ts";

// One file, so that the page is built and each browser is started only once.
inEachBrowser((visit, browser) => {
  mainJobs(visit);
  if (browser === "Chromium") inChromiumOnly(visit);
  if (browser !== "Chromium" && process.env.npm_lifecycle_event !== "test:browsers") return;
  furtherJobs(visit);
  givenFiles(visit);
  plainWords(visit);
});
