import { isKeyFile } from "@ctrkit/crypto";
import { setUpChain } from "./chain.ts";
import { ask } from "./client.ts";
import { setUpConvert, showConvert, updateChainHint } from "./convert.ts";
import { byId, onFilesChosen } from "./dom.ts";
import { onDrop } from "./drop.ts";
import { showFacts } from "./facts.ts";
import { setUpFiles, showFiles } from "./files.ts";
import { changeKeys, KEY_FILE_NAMES, keyStatus } from "./keys.ts";
import { anyJobRunning, notice, Status } from "./status.ts";
import { clearVerify, setUpVerify } from "./verify.ts";

const status = new Status("open-status");
let current: File | undefined;
let changes = Promise.resolve();

/** Changes the image or the keys, after any earlier change. A running job's outcome would land on the wrong image. */
function change(area: Status, work: () => Promise<void>): void {
  changes = changes
    .then(async () => {
      if (anyJobRunning()) throw new Error("The page is still working. Wait for it or cancel it, then try again.");
      byId("image").inert = true;
      await work();
    })
    .catch((error) => area.showError(error))
    .finally(() => (byId("image").inert = false));
}

async function open(file: File): Promise<void> {
  status.show(notice("plain", `Opening ${file.name}…`));
  const image = await ask("open", { file });
  const sameFile = file === current;
  current = file;
  showFacts(image);
  showConvert(image, sameFile);
  clearVerify();
  await showFiles(image);
  status.show();
  document.body.classList.add("opened");
  Object.assign(byId("image"), { hidden: false, inert: false });
  if (!sameFile) byId("name").focus();
}

async function applyKeys(request: Parameters<typeof changeKeys>[0]): Promise<void> {
  await changeKeys(request);
  if (current) await open(current).catch((error) => status.showError(error));
}

/** The first file that is no key file is the image. */
async function takeFiles(files: File[], folders: string[] = []): Promise<void> {
  const add = files.filter(({ name }) => isKeyFile(name));
  const [image, ...others] = files.filter((file) => !add.includes(file));
  status.show();
  if (add.length > 0) await applyKeys({ add });
  if (image) {
    await open(image).catch((error: Error) => {
      throw /\.(bin|txt)$/i.test(image.name) ? new Error(`${error.message} ${KEY_FILE_NAMES}`) : error;
    });
  }
  if (folders.length > 0) throw new Error(`${folders[0]} is a folder. Drop the files that are in it.`);
  if (others.length > 0)
    status.show(notice("warning", `The page takes one image at a time, so it opened only ${image!.name}.`));
}

async function takeKeyFiles(files: File[]): Promise<void> {
  await applyKeys({ add: files.filter(({ name }) => isKeyFile(name)) });
  const stray = files.find(({ name }) => !isKeyFile(name));
  if (stray) byId("keys-status").append(notice("error", `${stray.name} was not read. ${KEY_FILE_NAMES}`));
}

onDrop((files, folders) => change(status, () => takeFiles(files, folders)));
onFilesChosen("choose", (files) => change(status, () => takeFiles(files)));
onFilesChosen("add-keys", (files) => change(keyStatus, () => takeKeyFiles(files)));
byId("development").addEventListener("click", (event) => {
  if (anyJobRunning()) event.preventDefault();
  change(keyStatus, () => applyKeys({}));
});
byId("forget-keys").addEventListener("click", () => {
  byId("add-keys").focus();
  change(keyStatus, () => applyKeys({ forget: true }));
});
addEventListener("beforeunload", (event) => {
  if (anyJobRunning()) event.preventDefault();
});

setUpFiles();
setUpConvert();
setUpVerify();
setUpChain(updateChainHint);
