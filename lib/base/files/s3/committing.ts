import { randomBytes } from "node:crypto";
import { UsageError } from "../../errors/lineal-error.js";
import type { OutputFile, OutputJob, SaveMode, StagedFile, Staging } from "../contract.js";
import { pathExists } from "../failures.js";
import { addressOf } from "./client.js";
import { committedObjects, isJournal, journalPath, writeJournal } from "./journal.js";
import { deleteObjects, deleteUnder, forEachConcurrently, head, listObjects, putObject } from "./objects.js";
import { copyObject, Upload } from "./upload.js";

/** Tasks upload here. Spark, Hadoop and Lineal all pass over a folder of this name. */
const TEMPORARY = "_temporary";
const SUCCESS = "_SUCCESS";

const newId = (): string => randomBytes(8).toString("hex");

export const isStaged = (folder: string, path: string): boolean => path.startsWith(`${folder}/${TEMPORARY}/`);

export function beginS3Output(folder: string, mode: Exclude<SaveMode, "ignore">): OutputJob {
  if (mode === "overwrite" && addressOf(folder).Key === "") {
    throw new UsageError(
      "UNSAFE_OVERWRITE",
      `Overwriting ${folder} would empty the whole bucket. Name a folder in it.`,
    );
  }
  const id = newId();
  const staging = { id, path: `${folder}/${TEMPORARY}/${id}` };
  // What is left after a failure to clean up is hidden, and the next overwrite removes it.
  const abort = (): Promise<void> => deleteUnder(`${staging.path}/`).catch(() => undefined);
  return { staging, abort, commit: (files) => commit(folder, mode, id, files).finally(abort) };
}

/** journal.ts describes the protocol. */
async function commit(folder: string, mode: SaveMode, id: string, files: readonly StagedFile[]): Promise<void> {
  const single = addressOf(folder).Key === "" ? undefined : await head(folder);
  const appeared = async (): Promise<boolean> =>
    (await committedObjects(folder)).some(({ path }) => !isStaged(folder, path));
  if (mode === "error" ? single || (await appeared()) : single && mode === "append") throw pathExists(folder);

  const success = `${folder}/${SUCCESS}`;
  const before = (await listObjects(`${folder}/`)).map(({ path }) => path);
  const taken = new Set(before);
  const copies = files.map((file) => ({ file, to: freeName(`${folder}/${file.name}`, taken, id) }));
  const added = copies.map(({ to }) => to);
  const own = `${folder}/${TEMPORARY}/${id}/`;
  const replaced = mode === "overwrite" ? before.filter((path) => path !== success && !path.startsWith(own)) : [];

  const journal = journalPath(folder, id);
  await writeJournal(journal, added);
  try {
    await forEachConcurrently(copies, ({ file, to }) => copyObject(file.location, file.size, to));
  } catch (error) {
    await deleteObjects(added)
      .then(() => deleteObjects([journal]))
      .catch(() => undefined);
    throw error;
  }
  await writeJournal(journal, replaced);

  // An object with the folder's own name would shadow it, so until that goes the old data is what readers see.
  if (single) await deleteObjects([folder]);
  try {
    await deleteObjects(replaced.filter((path) => !isJournal(path)));
    await putObject(success, "");
    await deleteObjects([...replaced.filter(isJournal), journal]);
  } catch (error) {
    // The new data is committed, and calling that a failure would invite a second append.
    const message = `${folder} was written, but not tidied, so other programs may still see old files: ${String(error)}`;
    process.emitWarning(message, { type: "LinealWarning", code: "CLEAN_UP_FAILED" });
  }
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
