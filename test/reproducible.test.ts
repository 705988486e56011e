// Equal inputs give equal bytes, from one release to the next.
import { createHash } from "node:crypto";
import { expect, test } from "vitest";
import { project } from "../packages/makerom/test/project.ts";
import hashes from "./output-hashes.json" with { type: "json" };

test("each command line gives the bytes that it always gave", () => {
  const app = project();
  for (const [line, hash] of Object.entries(hashes)) {
    app.ok(line);
    const output = app.read(/-o (\S+)/.exec(line)[1]);
    expect(createHash("sha256").update(output).digest("hex"), line).toBe(hash);
  }
});
