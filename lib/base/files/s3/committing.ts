import { randomBytes } from "node:crypto";
import { IOError, UsageError } from "../../errors/lineal-error.js";
import type { Amend, Change, FileInfo, OutputFile, OutputJob, SaveMode, StagedFile, Staging } from "../contract.js";
import { pathExists, turnLost, warnUntidy } from "../failures.js";
import { isAbandoned, OWNER_TAG } from "../owner.js";
import { runPaced } from "../pacing.js";
import { addressOf, statusOf, wasRefused } from "./client.js";
import { folderOf, isJournal } from "./journal.js";
import { filesAmong, isStaged, SUCCESS, TEMPORARY } from "./listing.js";
import { deleteObjects, deleteUnder, forEachConcurrently, head, listObjects, putObject } from "./objects.js";
import { deleteHidden, stagingPath, Turn } from "./turn.js";
import { copyObject, Upload } from "./upload.js";

type Mode = Exclude<SaveMode, "ignore">;

const STAGED_BY = new RegExp(String.raw`^/${TEMPORARY}/(${OWNER_TAG})-`);
/** An overwrite removes staged files that are older, even if it cannot tell that their writer has died. */
const LONGEST_JOB_MS = 24 * 3600_000;

const newId = (): string => randomBytes(8).toString("hex");

export function beginS3Output(folder: string, mode: Mode): OutputJob {
  if (mode === "overwrite" && addressOf(folder).Key === "") {
    throw new UsageError(
      "UNSAFE_OVERWRITE",
      `Overwriting ${folder} would empty the whole bucket. Name a folder in it.`,
    );
  }
  const id = newId();
  const staging = { id, path: stagingPath(folder, id) };
  // What is left after a failure to clean up is hidden, and a later overwrite removes it.
  const abort = (): Promise<void> => deleteUnder(`${staging.path}/`).catch(() => undefined);
  return {
    staging,
    abort,
    async commit(files, amend) {
      const turn = new Turn(folder, id);
      try {
        const plan = await turn
          .take()
          .then(() => planCommit(folder, mode, turn, files, amend))
          .catch(async (error: unknown) => {
            await turn.remove().catch(() => undefined);
            throw error;
          });
        await carryOut(folder, id, turn, plan);
      } finally {
        turn.end();
        await abort();
      }
    },
  };
}

interface Plan extends Change {
  /** Paths that a new file must not take. */
  readonly taken: ReadonlySet<string>;
  /** An object with the folder's own name, which readers have been seeing in its place. */
  readonly single: FileInfo | undefined;
}

async function planCommit(
  folder: string,
  mode: Mode,
  turn: Turn,
  files: readonly StagedFile[],
  amend: Amend | undefined,
): Promise<Plan> {
  const [namesake, objects] = await Promise.all([
    addressOf(folder).Key === "" ? undefined : head(folder),
    listObjects(`${folder}/`),
  ]);
  const hidden = new Set(turn.others.flatMap((journal) => journal.hidden));
  const committed = objects.filter(({ path }) => !hidden.has(path) && !isJournal(path) && !isStaged(folder, path));
  const single = namesake?.size === 0 && committed.length > 0 ? undefined : namesake;
  if (mode === "error" ? single || committed.length > 0 : single?.size && mode === "append") throw pathExists(folder);

  const nameOf = ({ path }: FileInfo): string => path.slice(folder.length + 1);
  const taken = new Set([...hidden, ...objects.map(({ path }) => path)]);
  if (mode === "append" && amend) {
    return { ...amend((await runPaced(filesAmong(folder, committed))).map(nameOf)), taken, single };
  }
  const isInUse = ({ path, modified }: FileInfo): boolean => {
    const owner = STAGED_BY.exec(path.slice(folder.length))?.[1];
    if (owner !== undefined) return !isAbandoned(owner) && turn.began - modified < LONGEST_JOB_MS;
    if (!isJournal(path) || folderOf(path) !== folder) return path === `${folder}/${SUCCESS}`;
    return !turn.others.some(({ object, state }) => object.path === path && state === undefined);
  };
  const removed = mode === "overwrite" ? objects.filter((object) => !isInUse(object)).map(nameOf) : [];
  return { added: files, removed, taken, single };
}

/** journal.ts describes the protocol. */
async function carryOut(folder: string, id: string, turn: Turn, plan: Plan): Promise<void> {
  const copies = plan.added.map((file) => ({ file, to: freeName(`${folder}/${file.name}`, plan.taken, id) }));
  const [added, removed] = [copies.map(({ to }) => to), plan.removed.map((name) => `${folder}/${name}`)];
  const undo = async (error: unknown): Promise<void> => {
    await deleteObjects(added);
    // A request that got no answer may yet be carried out, so the journal must go on hiding its file.
    await (statusOf((error as Error).cause) === undefined ? turn.write("abandoned", added) : turn.remove());
  };

  try {
    await turn.write("copying", added);
    await forEachConcurrently(copies, ({ file, to }) => copyObject(file.location, file.size, to));
  } catch (error) {
    await undo(error).catch(() => undefined);
    throw explained(folder, error);
  }

  try {
    await turn.write("committed", removed);
  } catch (error) {
    // The request may still be on its way. Once the journal has changed, it can no longer take effect.
    const isUndone = await turn.write("abandoned", added).then(
      () => true,
      () => wasRefused((error as Error).cause),
    );
    if (isUndone) {
      await deleteObjects(added)
        .then(() => turn.remove())
        .catch(() => undefined);
      throw explained(folder, error);
    }
    if (!(await turn.isCommitted(added).catch(() => false))) throw commitUnknown(folder, error);
  }

  if (plan.single?.size) await deleteShadow(folder);
  try {
    await deleteHidden(plan.single?.size === 0 ? [...removed, folder] : removed);
    await putObject(`${folder}/${SUCCESS}`, "");
    await turn.remove();
  } catch (error) {
    warnUntidy(folder, error);
  }
}

/** Readers see an object with the folder's name in place of the folder, so for them its deletion is the commit. */
async function deleteShadow(folder: string): Promise<void> {
  try {
    await deleteObjects([folder]);
  } catch (error) {
    if (wasRefused((error as Error).cause)) throw error;
    if ((await head(folder).catch(() => "unknown")) !== undefined) throw commitUnknown(folder, error);
  }
}

/** A staged file or the journal is missing or changed only if another writer has been at it. */
function explained(folder: string, error: unknown): unknown {
  return [404, 412].includes(statusOf((error as Error).cause) ?? 0) ? turnLost(folder, error) : error;
}

function commitUnknown(folder: string, cause: unknown): IOError {
  const message =
    `The commit of ${folder} was sent, but no answer came and the server could not be asked again. The folder holds ` +
    `all of this write or none of it. Read it to see which before you write again. ${(cause as Error).message}`;
  return new IOError("COMMIT_UNKNOWN", message, { cause });
}

/** Old data must stay whole until the commit, so a new file never takes the place of an old one. */
const freeName = (path: string, taken: ReadonlySet<string>, id: string): string =>
  taken.has(path)
    ? path.replace(/(\/[^/.]*)([^/]*)$/, (_, stem: string, extension: string) => `${stem}-${id}${extension}`)
    : path;

export function createS3File(staging: Staging, name: string): OutputFile {
  const location = `${staging.path}/${newId()}`;
  const upload = new Upload(location);
  return {
    write: (data) => upload.write(data),
    async close() {
      await upload.finish();
      return { name, location, size: upload.size };
    },
    discard: () => upload.abort(),
  };
}
