// The page never drops what it was given.
import { utimesSync } from "node:fs";
import { expect, test } from "vitest";

export function givenFiles(visit) {
  test("keeps two mod folders of one name, but lists a mod that is given again once", async () => {
    const me = await visit();
    await me.choose("choose", "hello.cia", "mod.zip");
    await me.choose("add-mod", "mod.zip");
    expect(await me.texts("#mods .name")).toEqual(["mod.zip"]);
    await me.press("Remove mod.zip");
    for (const mod of ["first", "second"]) await me.chooseFolder("add-mod-folder", `${mod}/romfs`);
    await me.shown("#changes", /first.txt[^]*second.txt/);
    await me.press("Patch and save");
    await me.gets("hello-modded.cia", "patch hello.cia --mod first/romfs --mod second/romfs");
  });

  test("keeps mods that come before their game, and past a wrong game", async () => {
    const me = await visit();
    await me.choose("choose", "mod.zip");
    await me.choose("choose", "for-hello.zip");
    await me.shown("#shelf", /for-hello.zip A mod[^]*mod.zip A mod/);
    await me.choose("choose", "other.cia");
    await me.shown("#mod-remarks [role=alert]", "another game");
    await me.choose("choose", "hello.cia");
    await me.shown("#changes", "own.txt");
    expect(await me.texts("#mods .name")).toEqual(["mod.zip", "for-hello.zip"]);
    expect(await me.texts("#shelf .name")).toEqual(["other.cia"]);

    // A mod must not turn into the RomFS of a program.
    await me.chooseFolder("add-mod-folder", "first/romfs");
    await me.choose("choose", "app.3dsx");
    await me.shown("[data-purpose=romfs]", "a 3DSX has its own");
    await me.press("Open hello.cia");
    await me.shown("#mods", /mod.zip[^]*for-hello.zip[^]*romfs/);
  });

  const projectLine =
    "pack hello.elf --icon project/icon.png --banner banner.png --audio project/audio.wav --romfs romfs";

  test("uses all parts of a project's folder", async () => {
    const me = await visit();
    await me.chooseFolder("choose-folder", "project");
    await me.press("Make CIA");
    await me.gets("hello.cia", projectLine);
    expect(await me.texts("#shelf .name")).toEqual(["project/Makefile"]);
  });

  test("uses the parts that come before their program", async () => {
    const me = await visit();
    await me.choose("choose", "project/icon.png", "banner.png");
    await me.choose("choose", "project/audio.wav");
    await me.chooseFolder("choose-folder", "romfs");
    expect(await me.text("main")).not.toMatch(/damaged/i);
    await me.choose("choose", "hello.elf");
    await me.press("Make CIA");
    await me.gets("hello.cia", projectLine);
  });

  test("keeps the form of a program that is built and opened again, and gives another program its own", async () => {
    const me = await visit();
    me.inputs.write("build/hello.elf", Buffer.concat([me.inputs.read("hello.elf"), Buffer.alloc(4)]));
    await me.choose("choose", "build/hello.elf", "picture.png");
    await me.type("#pack-title", "Mine");
    await me.type("#pack-unique-id", "0xe1234");
    await me.shown("#preview-title", "Mine");
    me.inputs.write("build/hello.elf", me.inputs.read("hello.elf"));
    utimesSync(me.inputs.path("build/hello.elf"), 1, 1);
    await me.choose("choose", "build/hello.elf");
    await me.press("Make CIA");
    await me.gets("hello.cia", "pack hello.elf --icon picture.png --title Mine --unique-id 0xe1234");

    await me.choose("choose", "app.3dsx");
    await me.shown("#preview-title", "Hello");
    expect(await me.value("#pack-unique-id")).toBe("");
    await me.press("Open hello.elf");
    await me.shown("#preview-title", "Mine");
  });

  test("takes a renamed key file and a CIA on the logo's box as those, and keeps what is open", async () => {
    const me = await visit();
    await me.choose("choose", "secret.cia", "mod.zip");
    await me.dropOn("header", "boot9 (1).bin");
    await me.shown("#keys-status", /keys from boot9 \(1\).bin/);
    await me.dropOn("header", "my keys.txt");
    await me.shown("#changes", "new.txt");

    await me.choose("choose", "hello.elf");
    await me.type("#pack-title", "Mine");
    await me.dropOn("#console h2", "published.cia");
    await me.shown("#console-status", "Using the logo of published.cia");
    expect(await me.value("#pack-title")).toBe("Mine");
  });

  test("joins the parts of a split dump that come one by one, and keeps the title past a useless file", async () => {
    const me = await visit();
    await me.choose("choose", "parts.split.000");
    await me.shown("#problems", "parts.split.001 is missing");
    await me.choose("choose", "parts.split.001");
    await me.choose("choose", "hello.c");
    expect(await me.shown("#shelf li", "hello.c")).toMatch(/^hello.c It is no title.\s+Remove$/);
    await me.press("Convert and save");
    await me.gets("parts.cia", "convert hello.3ds");
  });

  test("runs only the rows that are left once keys are added", async () => {
    const me = await visit();
    await me.choose("choose", "hello.3ds", "secret.cia");
    await me.press("Convert 1 title");
    await me.shown("#batch-status", "Saved 1 of 2 titles. 1 needs keys.");
    await me.gets("hello.cia", "convert hello.3ds");
    await me.choose("unlock", "right/aes_keys.txt");
    await me.press("Open hello.3ds");
    await me.press("Open all 2 titles");
    await me.press("Convert 1 remaining title");
    await me.shown("#batch-status", "Saved 2 of 2 titles.");
    await me.gets("secret-decrypted.cia", "convert secret.cia --keys right");
  });

  test("shows a DAT that comes after its batch, and forgets a verdict that lacked the keys", async () => {
    const me = await visit();
    await me.choose("choose", "hello.3ds", "secret.3ds");
    await me.shown("#start-batch", "Convert 1 title");
    await me.choose("choose", "list.dat");
    await me.press("Verify 2 titles");
    await me.shown("#batch-status", /^1 of 2 titles passed. 1 needs keys.$/);
    await me.choose("unlock", "right/aes_keys.txt");
    await me.shown("#batch-rows li:last-child", /Hello · Card image · encrypted · 52 KiB\s+Remove$/);
    await me.press("To CIA");
    await me.shown("#batch", /Compare with list.dat[^]*Convert 2 titles/);
  });

  test("goes back to the start, with only the keys", async () => {
    const me = await visit();
    await me.choose("choose", "hello.cia", "mod.zip", "hello.c", "right/aes_keys.txt");
    await me.choose("take-console-files", "hello.c");
    await me.shown("#console-status", "hello.c");
    await me.press("Start over");
    await me.shown(".invitation", "Drop a game");
    expect(await me.text("#console-status")).not.toContain("hello.c");
    expect([await me.exists("#shelf"), await me.offers("Start over")]).toEqual([false, false]);
    await me.choose("choose", "secret.cia");
    await me.shown("#start-convert", "Decrypt and save");
    expect(await me.exists("#mods")).toBe(false);
  });
}
