import fs from "node:fs";
import { fileFailure } from "../../../base/files/failures.js";
import { isLocal } from "../../../base/files/file-system.js";
import { unlessMissing } from "../../../base/files/local/entries.js";
import { onDemand } from "../../../base/on-demand.js";
import type { Store } from "./store.js";

const s3 = onDemand<typeof import("../../../base/files/s3/objects.js")>(module, "../../../base/files/s3/objects.js");

/** Where a folder is. Plain data, for tasks. */
export interface Place {
  readonly path: string;
  /** Whether its files must outlast a power cut. */
  readonly isDurable: boolean;
}

/** A flat folder whose files each appear whole or not at all. */
export interface Folder extends Store {
  create(): void;
  write(name: string, content: string | Uint8Array): Promise<void>;
  /** Nothing if the file is missing, and fewer bytes if it ends early. */
  readRange(name: string, start: number, end: number): Promise<Uint8Array | undefined>;
}

export const folderAt = (place: Place): Folder => (isLocal(place.path) ? localFolder(place) : s3Folder(place));

export const placeIn = (parent: Place, name: string): Place => ({ ...parent, path: `${parent.path}/${name}` });

/** Begins the name of a local file while it is being written. */
const UNFINISHED = ".";

function localFolder({ path, isDurable }: Place): Folder {
  function attempt<T>(action: "read" | "write", name: string, work: (file: string) => T): T {
    try {
      return work(`${path}/${name}`);
    } catch (error) {
      throw fileFailure(action, `${path}/${name}`, error);
    }
  }
  function using<T>(file: string, flags: string, work: (descriptor: number) => T): T {
    const descriptor = fs.openSync(file, flags);
    try {
      return work(descriptor);
    } finally {
      fs.closeSync(descriptor);
    }
  }
  const entries = (): string[] => attempt("read", "", () => unlessMissing(() => fs.readdirSync(path)) ?? []);
  return {
    create: () => void attempt("write", "", () => fs.mkdirSync(path, { recursive: true })),
    list: async () => entries().filter((name) => !name.startsWith(UNFINISHED)),
    read: async (name) => attempt("read", name, (file) => unlessMissing(() => fs.readFileSync(file, "utf8"))),
    readRange: async (name, start, end) =>
      attempt("read", name, (file) =>
        unlessMissing(() =>
          using(file, "r", (descriptor) => {
            const bytes = new Uint8Array(end - start);
            return bytes.subarray(0, fs.readSync(descriptor, bytes, 0, bytes.length, start));
          }),
        ),
      ),
    write: async (name, content) =>
      attempt("write", name, (file) => {
        const draft = `${path}/${UNFINISHED}${name}`;
        using(draft, "w", (descriptor) => {
          fs.writeFileSync(descriptor, content);
          if (isDurable) fs.fsyncSync(descriptor);
        });
        fs.renameSync(draft, file);
        if (isDurable && process.platform !== "win32") using(path, "r", fs.fsyncSync);
      }),
    remove: async (name) => attempt("write", name, (file) => fs.rmSync(file, { force: true })),
  };
}

/** Removes what a killed process was in the middle of writing. On S3 there is no such thing. */
export async function removeUnfinished(place: Place): Promise<void> {
  if (!isLocal(place.path)) return;
  const names = unlessMissing(() => fs.readdirSync(place.path)) ?? [];
  for (const name of names) if (name.startsWith(UNFINISHED)) await folderAt(place).remove(name);
}

const s3Folder = ({ path }: Place): Folder => ({
  create: () => undefined,
  async list() {
    const names: string[] = [];
    for await (const object of s3().objectsUnder(`${path}/`, true)) names.push(object.path.slice(path.length + 1));
    return names.filter((name) => name !== "" && !name.endsWith("/"));
  },
  async read(name) {
    const bytes = await s3().getObject(`${path}/${name}`);
    return bytes && Buffer.from(bytes).toString();
  },
  readRange: (name, start, end) => s3().getObject(`${path}/${name}`, { start, end }),
  write: async (name, content) => void (await s3().putObject(`${path}/${name}`, content)),
  remove: (name) => s3().deleteObjects([`${path}/${name}`]),
});
