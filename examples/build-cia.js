// Builds a CIA from an ELF, with typed settings in place of an RSF and a RomFS that exists only in memory.
// Usage: node build-cia.js program.elf icon.icn out.cia
import { bytesSource, makeTitle, writeTitle } from "ctrkit";
import { fileSink, fileSource, storedChain, storedLogo } from "ctrkit/node";

const [elf = "hello/hello.elf", icon = "hello/icon.icn", output = "from-code.cia"] = process.argv.slice(2);

const onWarning = (/** @type {import("ctrkit").Warning} */ { message }) => console.warn(message);

const title = await makeTitle(
  {
    settings: {
      basicInfo: { title: "FromCode", productCode: "CTR-P-CODE" },
      titleInfo: { category: "Application", uniqueId: 0xff3e2 },
      option: { useOnSD: true },
      systemControlInfo: { stackSize: 0x4000 },
    },
    elf: await fileSource(elf),
    icon: await fileSource(icon),
    // A console needs this and the certificate chain below, which `makerom setup` stores.
    logo: (await storedLogo("Homebrew", {}))?.logo,
    romfs: [{ path: "/hello.txt", data: bytesSource("Built from code.\n") }],
  },
  // The services and system calls that applications had on firmware 7.
  { template: "app:7", onWarning },
);

await writeTitle(await fileSink(output, { protect: [elf, icon] }), title, {
  certificates: await storedChain({}),
  onWarning,
});
console.log(`Wrote ${output}`);
