// Bakes a zipped mod into a title and renames it. It lists the changes first, as a page would before it saves.
// Usage: node bake-mod.js game.cia mod.zip baked.cia
import { bytesSource, openMod, openTitle, planPatch, writeTitle } from "ctrkit";
import { fileSink, fileSource, findKeys } from "ctrkit/node";

const [input = "hello/hello.cia", zip, output = "baked.cia"] = process.argv.slice(2);
const onWarning = (/** @type {import("ctrkit").Warning} */ { message }) => console.warn(message);

// A mod is a named tree of sources, so it need not be on disk.
const mod = zip
  ? await openMod(await fileSource(zip))
  : { name: "A mod in memory", files: [{ path: "/romfs/hello.txt", data: bytesSource("Hello from a mod.\n") }] };

const title = await openTitle(await fileSource(input), { keys: await findKeys() });
const plan = await planPatch(title, { mods: [mod], name: "Hello, modded", onWarning });
for (const { action, path } of plan.changes) console.log(action, path);
for (const { path, reason } of plan.unused) console.log(`not used: ${path}: ${reason}`);

await writeTitle(await fileSink(output, { protect: [input] }), await plan.build(), { onWarning });
console.log(`Wrote ${output}`);
