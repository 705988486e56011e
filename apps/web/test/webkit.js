// Drives WebKitGTK, which has Safari's engine, over WebDriver. It offers the few calls of puppeteer that the tests use.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, writeFileSync } from "node:fs";
import { createServer } from "node:net";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";

// prettier-ignore
const KEYS = { Backspace: "\ue003", Tab: "\ue004", Enter: "\ue007", PageDown: "\ue00f", ArrowRight: "\ue014", ArrowDown: "\ue015" };

async function freePort() {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address();
  await once(server.close(), "close");
  return port;
}

/** It has no headless mode, so it gets a display of its own, and a home whose download folder is `downloads`. */
async function openWindow(path, downloads) {
  const home = `${downloads}-home`;
  mkdirSync(join(home, ".config"), { recursive: true });
  writeFileSync(join(home, ".config/user-dirs.dirs"), `XDG_DOWNLOAD_DIR="${downloads}"\n`);
  const port = await freePort();
  const env = { PATH: process.env.PATH, HOME: home, TMPDIR: home, WEBKIT_DISABLE_COMPOSITING_MODE: "1" };
  const driver = spawn("xvfb-run", ["-a", path, `--port=${port}`], { env, detached: true, stdio: "ignore" });
  const stop = () => (process.kill(-driver.pid), once(driver, "exit"));

  let session = "";
  async function call(command, body = {}, method = "POST") {
    const url = `http://127.0.0.1:${port}/session${session}${command}`;
    const response = await fetch(url, { method, body: method === "POST" ? JSON.stringify(body) : undefined });
    const { value } = await response.json();
    if (!response.ok) throw new Error(`${command}: ${value.error}. ${value.message}`);
    return value;
  }
  for (let tries = 1; session === ""; tries++) {
    try {
      session = `/${(await call("", { capabilities: {} })).sessionId}`;
    } catch (error) {
      if (tries === 300) throw (stop(), error);
      await sleep(100);
    }
  }

  const evaluate = (work, ...args) => call("/execute/sync", { script: `return (${work})(...arguments)`, args });
  const type = (text) => {
    const actions = [...text].flatMap((value) => ["keyDown", "keyUp"].map((type) => ({ type, value })));
    return call("/actions", { actions: [{ type: "key", id: "keyboard", actions }] });
  };
  return {
    evaluate,
    async evaluateHandle(find, ...args) {
      const [id] = Object.values(await evaluate(find, ...args));
      return {
        click: () => call(`/element/${id}/click`),
        uploadFile: (...paths) => call(`/element/${id}/value`, { text: paths.join("\n") }),
      };
    },
    keyboard: { type, press: (name) => type(KEYS[name] ?? name) },
    goto: (url) => call("/url", { url }),
    reload: () => call("/refresh"),
    setViewport: (size) => call("/window/rect", size),
    close: stop,
  };
}

/** Each page is a browser of its own, since every download leaves a bar that takes room from the page. */
export function launchWebKit(path, downloads) {
  return { newPage: () => openWindow(path, downloads), close: () => undefined };
}
