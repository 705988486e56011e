import { blobSource, bytesSource, type Source } from "@ctrkit/core";
import * as library from "@ctrkit/title";
import type { Folder, Item, Output, Project, RequestOf, ResultOf } from "../protocol.ts";
import type { Context } from "./context.ts";
import { treeOf, withSource } from "./inputs.ts";
import { writeOutput } from "./output.ts";

function partSource(item: Item | undefined): Source | undefined {
  return item && blobSource(item.from as File, item.name);
}

async function withInputs<T>(
  { program, parts, name, description, publisher, uniqueId, version }: Project,
  { options, consoleFiles: { logo } }: Context,
  work: (inputs: library.PackInputs) => Promise<T>,
): Promise<T> {
  const { rsf, romfs } = parts;
  const settings = rsf ? await library.readPackSettings(partSource(rsf)!, options) : {};
  if (settings.romFs?.rootPath && !romfs) {
    const message = `${rsf!.name}: a page cannot follow RootPath. Choose ${settings.romFs.rootPath} as the RomFS, unless the 3DSX holds it.`;
    options.onWarning({ code: "no-romfs", message });
  }
  return withSource(program, options, (source) =>
    work({
      ...{ name, description, publisher, uniqueId, version, settings },
      program: source,
      icon: partSource(parts.icon),
      banner: partSource(parts.banner),
      audio: partSource(parts.audio),
      romfs: romfs && treeOf(romfs.from as Folder, library.packFilter(settings)),
      logo: logo && settings.basicInfo?.logo !== "None" ? bytesSource(logo.data) : undefined,
    }),
  );
}

export async function previewPack(project: Project, context: Context): Promise<ResultOf<"previewPack">> {
  const preview = await withInputs(project, context, (inputs) => library.previewPack(inputs, context.options));
  return { ...preview, warnings: context.warnings };
}

export function pack(request: RequestOf<"pack">, context: Context): Promise<Output> {
  const options = { ...context.options, certificates: context.consoleFiles.chain?.data };
  return withInputs(request, context, (inputs) =>
    writeOutput(request.destination, context, (sink) => library.packTitle(sink, inputs, options)),
  );
}
