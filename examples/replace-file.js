// Replaces or adds one file in a title's RomFS, and writes a new title. Nothing is unpacked to disk or held in memory.
// Usage: node replace-file.js game.cia /hello.txt new.txt mod.cia
import { openTitle, patchTitle, writeTitle } from "ctrkit";
import { fileSink, fileSource, findKeys } from "ctrkit/node";

const [input = "hello/hello.cia", path = "/hello.txt", file = "README.md", output = "mod.cia"] = process.argv.slice(2);

const title = await openTitle(await fileSource(input), { keys: await findKeys() });
const changed = await patchTitle(title, { files: [{ path: `/romfs${path}`, data: await fileSource(file) }] });
// The name picks the format. A damaged game is refused, and so is an output that would replace a dump.
await writeTitle(await fileSink(output, { protect: [input, file] }), changed);
console.log(`Wrote ${output}`);
