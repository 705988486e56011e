import { expect, test } from "vitest";
import { bytesSource, createTree, isLitter } from "../src/index.ts";
import { FileTree, partsOf } from "../src/tree.ts";

const [first, second] = [bytesSource("1"), bytesSource("22")];
const tree = createTree(
  {
    files: [
      { path: "maps/a/1.bin", data: first },
      { path: "/top", data: first },
      { path: "/maps/a/1.bin", data: second },
    ],
    folders: ["maps/empty/"],
  },
  "mod",
);

test("a tree has one form of path, every folder, and the later of two files", () => {
  expect([...tree]).toEqual([
    { path: "/maps/a/1.bin", data: second },
    { path: "/top", data: first },
  ]);
  expect(tree.folders).toEqual(["/maps", "/maps/empty", "/maps/a"]);
  expect([tree.has("top"), tree.has("/maps"), tree.has("TOP")]).toEqual([true, false, false]);
  expect(tree.file("maps/a/1.bin")).toBe(second);
  expect(() => tree.file("/gone")).toThrow('mod: there is no file "/gone"');
});

test("a listing has one level, folders first", () => {
  expect(tree.list()).toEqual([
    { name: "maps", path: "/maps" },
    { name: "top", path: "/top", data: first },
  ]);
  expect(tree.list("maps/empty/")).toEqual([]);
  expect(() => tree.list("/top")).toThrow("no folder");
});

test("a spread tree is its parts, which can be replaced", () => {
  expect(createTree({ ...tree, files: [] })).toEqual({ files: [], folders: tree.folders });
});

test("an index is handed on without an object for each of its files", () => {
  const index = { [Symbol.iterator]: () => expect.fail("It was made an array.") };
  expect(partsOf(new FileTree(index, []), "tree").files).toBe(index);
});

test("litter is known by any whole name in a path", () => {
  const litter = ["/a/.git/HEAD", "._x", "/Icon\r", "E:\\$Recycle.Bin\\x", "System Volume Information", "a/thumbs.db"];
  expect(litter.filter((path) => !isLitter(path))).toEqual([]);
  expect(["/a.git", "/.gitignore", "/Icon", "/a._b", "/recycler.bin"].filter(isLitter)).toEqual([]);
});
