// Prints one RomFS file of a title, decrypted and checked. The rest of the RomFS is not read, however large it is.
// Usage: node read-file.js game.cia /hello.txt
import { openTitle, readAll, readFiles } from "ctrkit";
import { fileSource, findKeys } from "ctrkit/node";

const [input = "hello/hello.cia", path = "/hello.txt"] = process.argv.slice(2);

const title = await openTitle(await fileSource(input), { keys: await findKeys() });
const files = await readFiles(title);
process.stdout.write(await readAll(files.file(`/romfs${path}`)));
