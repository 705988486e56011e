import { BANNER_PIXELS, BANNER_SLOTS, decodeBanner, encodeBanner, encodeFlatModel } from "@ctrkit/banner";
import { CtrkitError, equalBytes, readAll, within, type Bytes } from "@ctrkit/core";
import { readPicture } from "@ctrkit/media";
import { ICON_SIZE, patchIcon } from "@ctrkit/smdh";
import { soundOf } from "../pack/banner.ts";
import { openContent } from "../title.ts";
import { Draft } from "./draft.ts";
import { pictureOf } from "./icon.ts";
import type { ModLayer } from "./mod-files.ts";
import type { Workbench } from "./workbench.ts";
import type { ModFile, Recorder } from "./mod.ts";

/** The ExeFS files that Azahar lets a mod replace, with the name that it looks for. */
export const EXEFS_FILES = { icon: "icon.bin", banner: "banner.bnr", logo: "logo.bcma.lz" } as const;

const LARGEST_ASSET = 16 * 2 ** 20;

/** Replaces the icon, the banner, the logo and the other small files of the ExeFS. */
export async function applyAssets(draft: Draft, layer: ModLayer, bench: Workbench, record: Recorder): Promise<void> {
  const { mod } = layer;
  const put = async (file: ModFile, name: string, data: Bytes): Promise<void> => {
    const old = await draft.asset(name);
    if (old && equalBytes(old, data)) return;
    draft.assets.set(name, data);
    record(file, old ? "replaced" : "added", name === "logo" ? "logo.bin" : `exefs/${name}.bin`);
  };

  for (const [name, fileName] of Object.entries(EXEFS_FILES)) {
    const paths = [...new Set([fileName, `${name}.bin`].flatMap((each) => [`exefs/${each}`, each]))];
    const [file] = layer.find(...paths);
    if (!file) continue;
    if (mod.loader === "luma" && mod.root.place === "luma" && !file.form)
      mod.skip(file, { code: "not-read", reason: "Luma3DS does not read it" });
    else if (!draft.parts.exefs)
      mod.skip(file, { code: "no-target", reason: "this content has no ExeFS", needed: true });
    else await put(layer.takeFirst(...paths)!, name, await readAsset(name, file));
  }
  for (const file of layer.filesIn("exefs")) {
    const name = /^\/(?!(?:code|icon|banner|logo)\.)([^/]+)\.bin$/i.exec(file.path)?.[1];
    if (name === undefined || !(file.form ?? (await draft.asset(name)))) continue;
    mod.use(file);
    await put(file, name, await readAsset(name, file));
  }

  const bannerParts = layer.filesIn("extractedbanner");
  const original = bannerParts.length > 0 && (await new Draft(await openContent(bench.original)).asset("banner"));
  for (const file of bannerParts) {
    const [name, number = 0] = /^\/banner(?:(\d+)\.bcmdl|\.cgfx|\.bcwav)$/i.exec(file.path) ?? [];
    const slot = BANNER_SLOTS[Number(number)];
    if (!name || !slot || !original) continue;
    mod.use(file);
    const data = await readAll(file.data, LARGEST_ASSET);
    const isSound = /wav$/i.test(name);
    const before = decodeBanner(original);
    const unedited = isSound ? before.sound : before.models[slot];
    if (unedited && equalBytes(unedited, data)) continue;
    const { models, sound } = decodeBanner((await draft.asset("banner"))!);
    await put(
      file,
      "banner",
      encodeBanner(isSound ? { models, sound: data } : { models: { ...models, [slot]: data }, sound }),
    );
  }

  // Beside a downloaded mod, such a picture is its thumbnail.
  if (!mod.isExtracted) return;
  const options = { onWarning: bench.onWarning };
  const edits: Record<string, (file: ModFile, old: Bytes) => Promise<Bytes>> = {
    "icon.png": async ({ data }, old) => patchIcon(old, { picture: await pictureOf(data, options) }, options),
    "banner.wav": async ({ data }, old) => encodeBanner({ ...decodeBanner(old), sound: await soundOf(data, options) }),
    async "banner.png"({ data }, old) {
      const { models, sound } = decodeBanner(old);
      const slot = BANNER_SLOTS.find((each) => models[each]) ?? "common";
      const model = encodeFlatModel(await readPicture(data, { ...options, fit: BANNER_PIXELS }));
      return encodeBanner({ models: { ...models, [slot]: model }, sound });
    },
  };
  for (const [path, edit] of Object.entries(edits)) {
    const name = path.split(".")[0]!;
    const [file] = layer.find(path);
    const old = file && (await draft.asset(name));
    if (!file) continue;
    if (!old) mod.skip(file, { code: "no-target", reason: `this content has no ${name}`, needed: true });
    else await put(layer.takeFirst(path)!, name, await within(file.name, () => edit(file, old)));
  }
}

/** Azahar would shrug off a wrong icon or banner, but the HOME Menu of a console does not. */
async function readAsset(name: string, file: ModFile): Promise<Bytes> {
  const data = await readAll(file.data, LARGEST_ASSET);
  const magic = String.fromCharCode(...data.subarray(0, 4));
  const refuse = (kind: string): CtrkitError =>
    new CtrkitError("malformed", `${file.name}: this is not ${kind}.`, { remedy: "make-asset" });
  if (name === "icon" && (magic !== "SMDH" || data.length < ICON_SIZE)) throw refuse("an SMDH");
  if (name === "banner" && magic !== "CBMD") throw refuse("a banner (CBMD)");
  return data;
}
