// Compresses a title for Azahar, and prints one of its files. Only the frames that hold that file are unpacked.
// Usage: node compress.js game.cia game.zcia /romfs/hello.txt
import { openTitle, readAll, readFiles, writeTitle } from "ctrkit";
import { fileSink, fileSource, findKeys } from "ctrkit/node";

const [input = "hello/hello.cia", output = "hello.zcia", path = "/romfs/hello.txt"] = process.argv.slice(2);

const title = await openTitle(await fileSource(input), { keys: await findKeys() });
await writeTitle(await fileSink(output, { protect: [input] }), title);
console.log(`Wrote ${output}`);

const files = await readFiles(await openTitle(await fileSource(output)));
process.stdout.write(await readAll(files.file(path)));
