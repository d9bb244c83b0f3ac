import { type FileSystem, isHidden } from "../contract.js";
import { fileChanged } from "../failures.js";
import { addressOf } from "./client.js";
import { beginS3Output, createS3File, isStaged } from "./committing.js";
import { committedObjects, isJournal } from "./journal.js";
import { deleteObjects, deleteUnder, getObject, head, objectsUnder } from "./objects.js";

export const s3FileSystem: FileSystem = {
  readBytes: 8 * 2 ** 20,

  resolve(path) {
    const { Bucket, Key } = addressOf(path);
    return `s3://${Bucket}/${Key}`.replace(/\/+$/, "");
  },

  /** A folder exists when it holds something other than the remains of an unfinished write. */
  async stat(path) {
    const object = addressOf(path).Key === "" ? undefined : await head(path);
    if (object) return object;
    const entries: string[] = [];
    for await (const entry of objectsUnder(`${path}/`, true)) if (!isStaged(path, entry.path)) entries.push(entry.path);
    const committed = entries.some(isJournal)
      ? (await committedObjects(path)).filter((each) => !isStaged(path, each.path))
      : entries;
    return committed.length > 0 || addressOf(path).Key === "" ? "folder" : undefined;
  },

  async list(folder) {
    const objects = await committedObjects(folder);
    // Consoles mark an empty folder with an object whose name ends in a slash.
    return objects.filter(
      ({ path }) =>
        !path.endsWith("/") &&
        !path
          .slice(folder.length + 1)
          .split("/")
          .some(isHidden),
    );
  },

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
