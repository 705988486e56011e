import { CtrkitError, isLitter, type FileTree, type Source } from "@ctrkit/core";
import { checkArgument } from "@ctrkit/core/utils";
import { fileSource, isFolder, readFolder } from "@ctrkit/core/node";
import { formatTitleId } from "@ctrkit/ncch";
import { isZip, openZip } from "@ctrkit/zip";
import { existsSync } from "node:fs";
import { join, resolve } from "node:path";
import { backedUpExtdataId } from "../backup/checkpoint.ts";
import { MOST_BYTES, MOST_ENTRIES, refuseCard, severalBackups } from "../backup/find.ts";
import { namesOf, placeOf } from "../backup/place.ts";
import { backupsByGame } from "../backup/search.ts";
import { refusal } from "../backup/shape.ts";
import { archivesIn, type Archive } from "../emulator/archives.ts";
import { archivePath, CARD_ROOT, NO_ID } from "../emulator/layout.ts";
import { gameIdOf } from "../ids.ts";
import { sizeOf, subtree } from "../tree.ts";
import { namesIn, realPath, spelledIn } from "./disk.ts";
import { planBackup, putBackup, type ImportBackupOptions, type ImportedBackup, type Plan } from "./import-backup.ts";
import { archivesAt } from "./installed.ts";
import { findUserFolder } from "./user-folder.ts";

/** A backup that could not be imported, and changed nothing. */
export interface FailedBackup {
  readonly backup: string;
  readonly error: CtrkitError;
}

/** One save or extdata among what a person has named. */
interface Job {
  readonly path: string;
  plan(): Promise<Plan>;
}

/** A card or a home folder is refused before all of it is listed. */
async function readInput(path: string): Promise<FileTree | Source> {
  if (!isFolder(path)) return fileSource(path);
  const consoles = namesIn(join(path, spelledIn(path, "Nintendo 3DS")));
  refuseCard(
    path,
    consoles.map((id) => `Nintendo 3DS/${id}`),
  );
  let count = 0;
  const filter = (inner: string): boolean => {
    if (++count <= MOST_ENTRIES) return !isLitter(inner);
    throw new CtrkitError("limit", `${path}: it holds far more than any save. Name the folder of one backup.`);
  };
  return readFolder(path, { filter });
}

/** A link may lead into a folder that names the game. */
function tellingPath(path: string): string {
  const full = resolve(path);
  return [full, realPath(full)].find((each) => placeOf(namesOf(each)).uniqueId !== undefined) ?? full;
}

/** The folder that has `title` and `extdata`, if `path` is an emulator's user folder or one on the way down from it. */
async function emulatorCardAt(path: string, options: ImportBackupOptions): Promise<string | undefined> {
  if (["sdmc", "user/sdmc", "config/qt-config.ini"].some((inner) => existsSync(join(path, inner))))
    return join((await findUserFolder({ ...options, userFolder: path })).sdmc, CARD_ROOT);
  return [CARD_ROOT, `${NO_ID}/${NO_ID}`, NO_ID, ""]
    .map((inner) => resolve(path, inner))
    .find((root) => namesOf(root).slice(-2).join() === [NO_ID, NO_ID].join() && isFolder(root));
}

/** An emulator's saves come with their true limits, and its extdata with their icons. */
function emulatorJobs(root: string, archives: ReturnType<typeof archivesIn>, options: ImportBackupOptions): Job[] {
  const gameId = options.titleId === undefined ? undefined : gameIdOf(options.titleId);
  const isWanted = ({ kind, id }: Archive): boolean =>
    kind === (options.kind ?? kind) &&
    (gameId === undefined || id === (kind === "save" ? gameId : BigInt(backedUpExtdataId(gameId))));
  const jobs = archives.filter(isWanted).map((archive): Job => {
    const path = root + archive.path;
    const plan = (): Promise<Plan> =>
      sizeOf(archive.tree.files) > MOST_BYTES
        ? Promise.reject(new CtrkitError("limit", `${path}: it is far larger than any save.`))
        : Promise.resolve({ path, archive });
    return { path, plan };
  });
  if (jobs.length > 0) return jobs;
  const game = gameId === undefined ? "" : ` for ${formatTitleId(gameId)}`;
  throw new CtrkitError("not-found", `${root}: this emulator's folder holds no ${options.kind ?? "save"}${game}.`);
}

async function jobsAt(path: string, sdmc: string, options: ImportBackupOptions): Promise<Job[]> {
  const jobOf = (input: FileTree | Source, at: string): Job => ({
    path: at,
    plan: () => planBackup(sdmc, input, at, options),
  });
  const card = isFolder(path) && !options.asIs ? await emulatorCardAt(path, options) : undefined;
  if (card !== undefined) return emulatorJobs(card, await archivesAt(card), options);
  const input = await readInput(path);
  const full = tellingPath(path);
  const whole = [jobOf(input, full)];
  if (options.asIs || (!("files" in input) && !(await isZip(input)))) return whole;

  // A zip of a whole user folder may hold games of any size, which are not read.
  const tree = "files" in input ? input : await openZip(input, { maxSize: Number.MAX_SAFE_INTEGER });
  const [root, ...others] = tree.folders.filter((folder) => folder.endsWith(`/${NO_ID}/${NO_ID}`));
  if (others.length > 0) throw refusal(path, "it holds the folders of several emulators. Unpack it, and name one.");
  if (root !== undefined) return emulatorJobs(full + root, archivesIn(subtree(tree, root)), options);

  const isForOne = options.titleId !== undefined || options.kind !== undefined || sizeOf(tree.files) > MOST_BYTES;
  const games = isForOne ? [] : backupsByGame(tree, full);
  if (games.length < 2) return whole;
  return games.map(([first, ...rest]) => {
    if (rest.length === 0) return jobOf(first!.zip ?? first!.tree, first!.path);
    const paths = [first!, ...rest].map((backup) => backup.path);
    return { path: first!.path, plan: () => Promise.reject(severalBackups(full, paths)) };
  });
}

/**
 * Puts a backup where Azahar and Citra look for it. `path` is what `findBackup` takes, or another emulator's folder with
 * one save. What is there already is kept beside it, as `NAME.backup-N`, and a failure or Ctrl-C changes nothing.
 */
export async function importBackup(path: string, options: ImportBackupOptions = {}): Promise<ImportedBackup> {
  checkArgument(path, "string", "path");
  checkArgument(options.titleId, "bigint?", "options.titleId");
  const { sdmc } = await findUserFolder(options);
  const jobs = await jobsAt(path, sdmc, options);
  if (jobs.length === 1) return putBackup(sdmc, await jobs[0]!.plan(), options);
  throw severalBackups(
    resolve(path),
    jobs.map((job) => job.path),
  );
}

/**
 * The same for several paths, each of which may hold the backups of many games, or be another emulator's user folder or
 * a zip of one. It gives each result as it is done, and one that fails does not stop the others.
 */
export async function* importBackups(
  paths: readonly string[],
  options: ImportBackupOptions = {},
): AsyncGenerator<ImportedBackup | FailedBackup> {
  checkArgument(paths, "list", "paths");
  checkArgument(options.titleId, "bigint?", "options.titleId");
  const { sdmc } = await findUserFolder(options);
  const attempt = <T>(backup: string, work: Promise<T>): Promise<T | FailedBackup> =>
    work.catch((error: unknown) => {
      if (error instanceof CtrkitError) return { backup, error };
      throw error;
    });
  const byTarget = new Map<string, Plan[]>();
  for (const path of paths) {
    const jobs = await attempt(path, jobsAt(path, sdmc, options));
    if ("error" in jobs) yield jobs;
    for (const job of "error" in jobs ? [] : jobs) {
      const plan = await attempt(job.path, job.plan());
      if ("error" in plan) yield plan;
      else byTarget.set(archivePath(plan.archive), [...(byTarget.get(archivePath(plan.archive)) ?? []), plan]);
    }
  }
  for (const plans of byTarget.values()) {
    const { path, archive } = plans[0]!;
    const rivals = [...new Set(plans.map((plan) => plan.path))];
    const message = `These are all for the ${archive.kind} of one game. Name the one that you want:\n  ${rivals.join("\n  ")}`;
    if (rivals.length > 1) yield { backup: path, error: new CtrkitError("invalid-input", message) };
    else yield await attempt(path, putBackup(sdmc, plans[0]!, options));
  }
}
