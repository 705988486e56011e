import { createSocket } from "node:dgram";
import { existsSync, readdirSync } from "node:fs";
import { createServer as createHttpServer } from "node:http";
import { createServer } from "node:net";
import { join } from "node:path";
import { describe, expect, onTestFinished, test } from "vitest";
import { runCommand } from "../../../test/support.ts";
import { makeSave } from "../../pksm-save/test/make-save.ts";
import { freePort, listen, LOOPBACK, script, sendTo, workplace } from "./support.ts";

describe("run", () => {
  const files = {
    "sd/saves/main": makeSave("XY"),
    "money.c": script(`unsigned int n; gui_numpad(&n, "How much?", 7); sav_set_int(n, 0x4208, 0);
      FILE* f = fopen("/SAVES/log.txt", "w"); fputs(save_path(), f); fclose(f); if (n == 0) return 256;`),
  };
  const args = (amount) => `run money.c --save sd/saves/main -o out --sd sd --answers [${amount}]`.split(" ");

  test("writes the re-signed save and the script's files", () => {
    const { command, read } = workplace(files);
    expect(command(...args(777))).toMatchObject({
      status: 0,
      stdout: "",
      stderr: expect.stringContaining("Trainer: money 3000 to 777"),
    });
    expect(read("out").equals(makeSave("XY", { money: 777 }))).toBe(true);
    expect(String(read("sd/saves/log.txt"))).toBe("/saves/main");
  });

  test("writes no save unless the script returns 0", () => {
    const { command, folder } = workplace(files);
    expect(command(...args(0))).toMatchObject({ status: 1, stderr: expect.stringContaining("returned 256") });
    expect(command(...args("")).stderr).toMatch(/money\.c:5: .*"How much\?"/);
    expect(existsSync(join(folder, "out"))).toBe(false);
  });

  test("--dry-run writes nothing", () => {
    const { command, folder } = workplace(files);
    expect(command(...args(777), "--dry-run").stderr).toContain("Would create /SAVES/log.txt");
    expect([existsSync(join(folder, "out")), readdirSync(join(folder, "sd/saves"))]).toEqual([false, ["main"]]);
  });

  test("without a save, the input, output and exit code are the program's", () => {
    const { folder } = workplace({
      "a.c":
        '#include <stdio.h>\n#include "lib/b.h"\nint main(int n, char** v) { printf("%s %c", v[1], getchar()); return B; }',
      "lib/b.h": "#define B 7\n",
    });
    const result = runCommand("pksm-script", ["run", "a.c", "--", "--help"], folder, { input: "x" });
    expect(result).toEqual({ status: 7, stdout: "--help x", stderr: "" });
  });

  test("--seed repeats a run that seeds itself from the clock", () => {
    const { command } = workplace({ "a.c": `#include <time.h>\n${script('srand(time(0)); printf("%d", rand());')}` });
    expect(new Set(["1", "1", "2"].map((seed) => command("run", "a.c", "--seed", seed).stdout)).size).toBe(2);
  });

  test("a script reaches no file outside the card and its own folder", () => {
    const { command, folder } = workplace({
      "scripts/write.c": script('fopen("/../escaped", "w");'),
      "scripts/include.c": '#include "../private.h"\n',
      "private.h": "int main() { return 0; }",
      "sd/a": "",
    });
    expect(command("run", "scripts/write.c", "--sd", "sd").stderr).toContain("leaves its drive");
    expect(command("run", "scripts/include.c", "--sd", "sd").status).toBe(1);
    expect(existsSync(join(folder, "escaped"))).toBe(false);
  });
});

describe("the network", () => {
  test("downloads only with --allow-network", async () => {
    let requests = 0;
    const port = await listen(createHttpServer((_, response) => response.writeHead(201).end(`reply ${++requests}`)));
    const { start } = workplace({
      "a.c": script(`char* out; int size; int status = fetch_web_content(&out, &size, "http://${LOOPBACK}:${port}/");
        printf("%d %d %s", status, size, out);`),
    });
    expect(await start(["run", "a.c"])).toMatchObject({
      status: 1,
      stderr: expect.stringContaining("--allow-network"),
    });
    expect(await start(["run", "a.c", "--allow-network"])).toMatchObject({ status: 0, stdout: "201 7 reply 1" });
  });

  test("receives over TCP and UDP, and sends", async () => {
    let resolve;
    const echoed = new Promise((given) => (resolve = given));
    const server = await listen(createServer((socket) => socket.on("data", (data) => resolve(String(data)))));
    const port = await freePort();
    const { start } = workplace({
      "a.c": script(`char data[8]; int a, b; net_tcp_recv(data, 6, &a); net_udp_recv(data + a, 2, &b);
        printf("%d %d %d", a, b, net_tcp_send(net_ip(), ${server}, data, a + b));`),
    });
    const udp = createSocket("udp4");
    let timer;
    onTestFinished(() => void [clearInterval(timer), udp.close()]);
    const senders = [() => sendTo(port, "tcp"), () => (timer = setInterval(() => udp.send("udp", port, LOOPBACK), 20))];
    const result = await start(
      ["run", "a.c", "--allow-network", "--listen", `${LOOPBACK}:${port}`],
      () => void senders.shift()(),
    );
    expect([result.stdout, await echoed]).toEqual(["3 2 0", "tcpud"]);
  });

  test("a failure is the script's to handle", async () => {
    const port = await listen(createServer((socket) => socket.destroy()));
    const { start } = workplace({
      "a.c": script(`char data[1]; char* out; int n; printf("%d ", net_tcp_recv(data, 1, &n));
        printf("%d", fetch_web_content(&out, &n, "no address"));`),
    });
    const result = await start(["run", "a.c", "--allow-network", "--listen", `${LOOPBACK}:${port}`]);
    expect(result).toMatchObject({ status: 0, stdout: "-1 -1", stderr: expect.stringContaining("Cannot listen") });
  });
});

test("check prints file, line and severity for every script", () => {
  const { command } = workplace({ "good.c": script("sav_gbo();"), "bad.c": script("gui_wran(0);") });
  expect(command("check", "good.c")).toMatchObject({ status: 0, stdout: "" });
  const { status, stdout, stderr } = command("check", "missing.c", "bad.c");
  expect([status, stderr]).toEqual([1, expect.stringContaining("missing.c")]);
  expect(stdout).toMatch(/^bad\.c:5: error: .*gui_warn.*\n$/);
});

test("a script in UTF-16 runs, and check says that the console cannot read it", () => {
  const { command } = workplace({ "a.c": Buffer.from(`\ufeff${script('printf("é");')}`, "utf16le") });
  expect(command("run", "a.c").stdout).toBe("é");
  expect(command("check", "a.c")).toMatchObject({
    status: 0,
    stdout: expect.stringMatching(/^a\.c:1: warning: .*UTF-16/),
  });
});
