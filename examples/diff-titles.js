// Says what differs between two titles, and zips the mod that turns the first into the second.
// Usage: node diff-titles.js original.cia changed.cia mod.zip
import { diffImages } from "ctrkit";
import { fileSink, fileSource, findKeys } from "ctrkit/node";
import { writeZip } from "ctrkit/zip";

const [one = "hello/hello.cia", other = "baked.cia", output = "difference.zip"] = process.argv.slice(2);

const diff = await diffImages(await fileSource(one), await fileSource(other), { keys: await findKeys() });
for (const { field } of diff.fields) console.log("changed", field);
for (const { action, path } of diff.files) console.log(action, path);

const mod = diff.makeMod({ onWarning: ({ message }) => console.warn(message) });
await writeZip(await fileSink(output, { protect: [one, other] }), mod);
console.log(`Wrote ${output}`);
