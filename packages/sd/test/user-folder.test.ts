import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { scratchFolder } from "../../../test/support.ts";
import { findUserFolder } from "../src/node/index.ts";
import { write } from "./support.ts";

const MAC = "Library/Application Support";
const FLATPAK = ".var/app/org.azahar_emu.Azahar";

function computer(platform, folders, variables = {}) {
  const home = write(scratchFolder(), Object.fromEntries(folders.map((folder) => [folder, null])));
  const env = Object.fromEntries(Object.entries(variables).map(([name, path]) => [name, join(home, path)]));
  return { platform, home, env, cwd: home };
}
const config = (path, more = "") => `[Data%20Storage]\nsdmc_directory=${path}\nuse_custom_storage=true\n${more}`;

test.each([
  ["win32", ["AppData/Roaming/Azahar", "AppData/Roaming/Citra"], "AppData/Roaming/Azahar/config"],
  [
    "win32",
    ["Roamed/Lime3DS", "Roamed/Citra", "AppData/Roaming/Azahar"],
    "Roamed/Lime3DS/config",
    { APPDATA: "Roamed" },
  ],
  ["win32", ["user", "user/sdmc", "AppData/Roaming/Azahar"], "user/config"],
  ["darwin", [`${MAC}/Azahar`, `${MAC}/Citra`, ".local/share/citra-emu"], `${MAC}/Azahar/config`],
  ["darwin", [".local/share/azahar-emu", `${MAC}/Azahar`], ".config/azahar-emu"],
  ["darwin", [`${MAC}/Citra`], `${MAC}/Citra/config`],
  ["linux", [".local/share/azahar-emu", "user"], ".config/azahar-emu"],
  ["linux", ["data/azahar-emu"], "settings/azahar-emu", { XDG_DATA_HOME: "data", XDG_CONFIG_HOME: "settings" }],
  ["linux", [`${FLATPAK}/data/azahar-emu`, ".local/share/citra-emu"], `${FLATPAK}/config/azahar-emu`],
])("on %s the first of %j is found, with its settings in %s", async (platform, folders, settings, variables = {}) => {
  const host = computer(platform, [...folders, "moved"], variables);
  const folder = join(host.home, folders[0]);
  expect(await findUserFolder({ host })).toEqual({ folder, sdmc: join(folder, "sdmc"), nand: join(folder, "nand") });
  write(host.home, { [`${settings}/qt-config.ini`]: config(join(host.home, "moved").replaceAll("\\", "/")) });
  const moved = { folder, sdmc: join(host.home, "moved"), nand: join(folder, "nand") };
  expect([await findUserFolder({ host }), await findUserFolder({ host, userFolder: folder })]).toEqual([moved, moved]);
});

test.each([
  [[], undefined, /no emulator's folder at .*azahar-emu/],
  [[".local/share/azahar-emu/sdmc", `${FLATPAK}/data/azahar-emu/sdmc`], undefined, /installed twice/],
  [[], "gone", /no such folder/],
  [["a/sdmc"], "a/sdmc", /sdmc folder itself/],
  [["card/Nintendo 3DS"], "card", /or an SD card/],
  [[`a/Nintendo 3DS/${"0".repeat(32)}`], `a/Nintendo 3DS/${"0".repeat(32)}`, /inside the sdmc/],
])("with %j, %s is refused", async (folders, name, message) => {
  const host = computer("linux", folders);
  await expect(findUserFolder({ host, userFolder: name && join(host.home, name) })).rejects.toThrow(message);
});

describe("qt-config.ini", () => {
  async function sdmcWith(ini) {
    const host = computer("linux", ["user/sdmc", "plain", "jeux, été"]);
    const warnings = [];
    write(host.home, { "user/config/qt-config.ini": ini });
    const { sdmc } = await findUserFolder({ host, onWarning: ({ code }) => warnings.push(code) });
    return [sdmc.slice(host.home.length + 1).replace("\\", "/"), ...warnings].join(" ");
  }

  test("moves the NAND too, which holds the tickets", async () => {
    const host = computer("linux", ["user/sdmc", "plain"]);
    write(host.cwd, { "user/config/qt-config.ini": config("", "nand_directory=plain") });
    expect((await findUserFolder({ host })).nand).toBe(join(host.home, "plain"));
  });

  test.each([
    ["quotes and UTF-8", config('"jeux, été/"'), "jeux, été"],
    ["Qt 5's escapes", config('"jeux, \\xe9t\\xe9/"'), "jeux, été"],
    ["a mark and CRLF", `\ufeff${config("plain").replaceAll("\n", "\r\n")}`, "plain"],
    ["UTF-16", Buffer.from(`\ufeff${config("plain")}`, "utf16le"), "plain"],
    ["the switch at its default", config("plain", "use_custom_storage\\default=true"), "user/sdmc"],
    ["the path at its default", config("plain", "sdmc_directory\\default=true"), "user/sdmc"],
    ["the switch off", config("plain").replace("true", "false"), "user/sdmc"],
    ["another section", config("plain").replace("Data%20Storage", "Core"), "user/sdmc"],
    ["a drive that is unplugged", config("gone"), "user/sdmc custom-sdmc-missing"],
  ])("with %s", async (_, ini, wanted) => expect(await sdmcWith(ini)).toBe(wanted));
});
