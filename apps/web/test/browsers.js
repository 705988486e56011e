// Starts the installed browsers for the tests and the benchmark.
import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import puppeteer from "puppeteer-core";
import { launchWebKit } from "./webkit.js";

function find(variable, names) {
  const folders = (process.env.PATH ?? "").split(delimiter);
  const paths = folders.flatMap((folder) => names.flatMap((name) => [name, `${name}.exe`].map((n) => join(folder, n))));
  return process.env[variable] || paths.find((path) => existsSync(path));
}

/** `options` keeps a browser from contacting anyone: no updates, no telemetry, and no name resolves. */
export const browsers = [
  {
    name: "Chromium",
    path: find("CTRKIT_CHROMIUM", ["chromium", "chromium-browser"]),
    advice: "put chromium on PATH, or its path in CTRKIT_CHROMIUM",
    options: (downloadPath) => ({
      downloadBehavior: { policy: "allow", downloadPath },
      args: [
        // Its sandbox does not start in most containers.
        "--no-sandbox",
        "--disable-gpu",
        "--disable-quic",
        "--disable-background-networking",
        "--disable-component-update",
        "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
      ],
    }),
  },
  {
    name: "Firefox",
    path: find("CTRKIT_FIREFOX", ["firefox-esr", "firefox"]),
    advice: "put firefox-esr on PATH, or its path in CTRKIT_FIREFOX",
    options: (downloadPath) => ({
      browser: "firefox",
      extraPrefsFirefox: {
        "app.update.enabled": false,
        "browser.download.alwaysOpenPanel": false,
        "browser.download.dir": downloadPath,
        "browser.download.folderList": 2,
        "network.captive-portal-service.enabled": false,
        "network.connectivity-service.enabled": false,
        "network.dns.disabled": true,
        "services.settings.server": "data:,#remote-settings-dummy/v1",
        "toolkit.telemetry.enabled": false,
      },
    }),
  },
  {
    name: "WebKit",
    path: find("", ["xvfb-run"]) && find("CTRKIT_WEBKIT", ["WebKitWebDriver"]),
    advice: "put WebKitWebDriver and xvfb-run on PATH (Debian's webkit2gtk-driver, xvfb and xauth)",
  },
];

/** Starts one of `browsers` without a window. It downloads into `downloads`. */
export function launch({ path, options }, downloads) {
  return options ? puppeteer.launch({ executablePath: path, ...options(downloads) }) : launchWebKit(path, downloads);
}

/** Runs in a page. A headless browser shows no dialog for a folder, so one in private storage is the chosen one. */
export function replaceFolderDialog(dialog) {
  globalThis.dialogsShown = 0;
  const choose = async () => {
    globalThis.dialogsShown++;
    return (await navigator.storage.getDirectory()).getDirectoryHandle("chosen", { create: true });
  };
  globalThis.showDirectoryPicker = dialog ? choose : undefined;
}
