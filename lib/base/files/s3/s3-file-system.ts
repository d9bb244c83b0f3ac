import type { FileSystem } from "../contract.js";
import { fileChanged } from "../failures.js";
import { runPaced } from "../pacing.js";
import { addressOf } from "./client.js";
import { beginS3Output, createS3File } from "./committing.js";
import { isJournal } from "./journal.js";
import { committedObjects, filesAmong, isStaged, SUCCESS } from "./listing.js";
import { deleteObjects, deleteUnder, getObject, head, objectsUnder } from "./objects.js";

/** A folder exists when it holds something other than the remains of an unfinished write. */
async function isFolder(path: string): Promise<boolean> {
  let [holdsSomething, holdsJournal] = [false, false];
  for await (const entry of objectsUnder(`${path}/`, true)) {
    if (entry.path === `${path}/${SUCCESS}`) return true;
    holdsSomething ||= !isStaged(path, entry.path);
    holdsJournal ||= isJournal(entry.path);
  }
  if (!holdsJournal) return holdsSomething;
  return (await committedObjects(path)).some((object) => object.path.startsWith(`${path}/`));
}

export const s3FileSystem: FileSystem = {
  readBytes: 8 * 2 ** 20,

  resolve(path) {
    const { Bucket, Key } = addressOf(path);
    return `s3://${Bucket}/${Key}`.replace(/\/+$/, "");
  },

  /** An empty object beside a folder of its name only marks that folder. */
  async stat(path) {
    const isBucket = addressOf(path).Key === "";
    const object = isBucket ? undefined : await head(path);
    if (object?.size) return object;
    return (await isFolder(path)) || isBucket ? "folder" : object;
  },

  list: async (folder, enter) => runPaced(filesAmong(folder, await committedObjects(folder, enter))),

  open: async (file) => ({
    async read(into, start) {
      const end = Math.min(file.size, start + into.length);
      if (end <= start) return 0;
      const bytes = await getObject(file.path, { start, end }, file);
      if (!bytes) throw fileChanged(file.path);
      into.set(bytes);
      return bytes.length;
    },
    close: () => undefined,
  }),

  async remove(path) {
    await deleteUnder(`${path}/`);
    if (addressOf(path).Key !== "") await deleteObjects([path]);
  },

  beginOutput: async (path, mode) => beginS3Output(path, mode),
  createOutputFile: async (staging, name) => createS3File(staging, name),
};
