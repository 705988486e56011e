import { mkdirSync, readdirSync, readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { noise, scratchFolder } from "../../../test/support.ts";
import { dryRunDrive, formatChange, memoryDrive, type Drive } from "../src/index.ts";
import { fileScratch, folderDrive } from "../src/node/index.ts";

const FILES = { "Dir/File.txt": "hello", "b.bin": noise(150_000) };
const failing = (code: string) => expect.objectContaining({ name: "CtrkitError", code });

function contents(drive: Drive, path: string) {
  const data = Buffer.alloc(drive.stat(path)!.size, 0xee);
  drive.read(path, data, 0);
  return data;
}

function tree(drive: Drive, folder = ""): unknown {
  return drive.list(folder).map(({ name, kind }) => {
    const path = `${folder}/${name}`;
    return [name, kind === "file" ? contents(drive, path).toString("base64") : tree(drive, path)];
  });
}

describe.each([
  ["in memory", () => memoryDrive(FILES)],
  ["on a folder", () => folderDrive(scratchFolder(FILES))],
  ["in a dry run", () => dryRunDrive(folderDrive(scratchFolder(FILES)))],
])("a drive %s", (_, open) => {
  test("ignores case and keeps it", () => {
    const drive = open();
    drive.write("/DIR/file.TXT", Buffer.from("J"), 0);
    expect(drive.list("dir")).toEqual([{ name: "File.txt", kind: "file", size: 5 }]);
    expect(contents(drive, "dir\\..\\dir/./FILE.txt. ").toString()).toBe("Jello");
    drive.rename("dir", "DIR");
    expect(drive.stat("dir")?.name).toBe("DIR");
  });

  test("replaces a file only on commit", () => {
    const drive = open();
    const [kept, dropped] = [drive.create("dir/file.txt"), drive.create("other")];
    kept.write(Buffer.from("new"), 0);
    dropped.abort();
    const back = Buffer.alloc(2);
    kept.read(back, 1);
    expect(back.toString()).toBe("ew");
    expect(contents(drive, "dir/file.txt").toString()).toBe("hello");
    kept.commit();
    expect(tree(drive, "dir")).toEqual([["File.txt", btoa("new")]]);
    expect(drive.list("/").map(({ name }) => name)).toEqual(["b.bin", "Dir"]);
  });

  test.each([
    ["../x", "invalid-input"],
    ["dir/../../x", "invalid-input"],
    ["..\\x", "invalid-input"],
    [".. /x", "io"],
    ["C:/x", "io"],
    ["C:x", "io"],
    ["b.bin:stream", "io"],
    ["a\0b", "io"],
    ["dir/NUL", "unsupported"],
    ["com1.txt", "unsupported"],
    ["missing/x", "not-found"],
    ["b.bin/x", "not-found"],
    ["dir", "io"],
    ["/", "io"],
  ])("refuses to write %j", (path, code) => {
    expect(() => open().write(path, Buffer.from("x"), 0)).toThrow(failing(code));
  });

  test("refuses to read past the end, or to remove its root", () => {
    expect(() => open().read("dir/file.txt", new Uint8Array(3), 3)).toThrow(failing("truncated"));
    expect(() => open().remove("dir/..")).toThrow(failing("io"));
    expect(() => open().remove("dir", { recursive: false })).toThrow("not empty");
  });
});

test("offsets pass 4 GiB, and what is never written takes no memory", () => {
  const base = memoryDrive({}, { memoryLimit: 2 ** 17 });
  base.write("big", Buffer.from("abcd"), 5 * 2 ** 30);
  const drive = dryRunDrive(base, { memoryLimit: 2 ** 17 });
  drive.write("big", Buffer.from("X"), 5 * 2 ** 30 + 1);
  const target = Buffer.alloc(5);
  drive.read("big", target, 5 * 2 ** 30 - 1);
  expect(target.toString()).toBe("\0aXcd");
  expect(() => drive.write("more", noise(2 ** 18), 0)).toThrow(failing("limit"));
});

test("drives in memory do what the real file system does, and a dry run changes nothing", () => {
  const path = fc.constantFrom("b.bin", "B.BIN", "dir", "DIR/file.txt", "dir/sub", "new", "New/file.TXT", "new/sub");
  const size = fc.oneof(fc.nat(9), fc.nat(200_000));
  const verb = fc.constantFrom("write", "resize", "makeFolder", "remove", "rename");
  const base = folderDrive(scratchFolder(FILES));
  const before = tree(base);
  fc.assert(
    fc.property(fc.array(fc.tuple(verb, path, path, size, size), { minLength: 6 }), (steps) => {
      const spilling = dryRunDrive(base, { memoryLimit: 1000, scratch: fileScratch() });
      const [real, ...others] = [folderDrive(scratchFolder(FILES)), memoryDrive(FILES), spilling].map((drive) => {
        const outcomes = steps.map(([verb, a, b, length, offset]) => {
          try {
            if (verb === "write") return drive.write(a, noise(length, offset), offset);
            if (verb === "resize") return drive.resize(a, length);
            return verb === "rename" ? drive.rename(a, b) : drive[verb](a);
          } catch (error) {
            return String(error);
          }
        });
        return [outcomes, tree(drive)];
      });
      expect(others).toEqual([real, real]);
    }),
  );
  expect(tree(base)).toEqual(before);
});

test("a dry run lists its changes", () => {
  const drive = dryRunDrive(memoryDrive(FILES));
  drive.makeFolder("dir");
  drive.makeFolder("out/deep");
  drive.write("out/a", noise(1024), 0);
  drive.write("OUT/A", noise(1024), 1024);
  drive.resize("b.bin", 1);
  drive.rename("dir", "out/dir");
  drive.remove("out/a");
  expect(drive.changes.map((change) => formatChange(change, "0:"))).toEqual([
    "make folder 0:/out/deep",
    "create 0:/out/a (2 KiB)",
    "change 0:/b.bin (1 byte)",
    "rename 0:/dir to 0:/out/dir",
    "remove 0:/out/a",
  ]);
});

describe.skipIf(process.platform === "win32")("links (making them needs a privilege on Windows)", () => {
  function linked() {
    const folder = scratchFolder({ "sd/real/a": "in", "sd-other/secret": "out" });
    mkdirSync(join(folder, "sd/holder"));
    const links = { out: "../sd-other", file: "../sd-other/secret", dangling: "../new", loop: "loop", up: "." };
    for (const [name, target] of Object.entries({ ...links, inside: "real", "holder/out": "../../sd-other" })) {
      symlinkSync(target, join(folder, "sd", name));
    }
    return { folder, drive: folderDrive(join(folder, "sd")) };
  }

  test.each(["out/secret", "OUT/new", "file", "dangling", "Dangling/x", "loop", "up/x"])("%s is refused", (path) => {
    const { folder, drive } = linked();
    for (const tried of [drive, dryRunDrive(drive)]) {
      expect(() => tried.stat(path)).toThrow(failing("invalid-input"));
      expect(() => tried.write(path, Buffer.from("x"), 0)).toThrow(failing("invalid-input"));
      expect(() => tried.create(path)).toThrow(failing("invalid-input"));
      expect(() => tried.makeFolder(path)).toThrow(failing("invalid-input"));
      expect(() => tried.rename("real/a", path)).toThrow(failing("invalid-input"));
    }
    expect(readdirSync(folder).sort()).toEqual(["sd", "sd-other"]);
  });

  test("those that stay inside work, and removing never follows one", () => {
    const { folder, drive } = linked();
    expect(drive.list("/").map(({ name }) => name)).toEqual(["holder", "inside", "real"]);
    expect(contents(drive, "INSIDE/A").toString()).toBe("in");
    drive.remove("inside");
    drive.remove("holder");
    expect(contents(drive, "real/a").toString()).toBe("in");
    expect(readFileSync(join(folder, "sd-other/secret"), "utf8")).toBe("out");
  });
});
