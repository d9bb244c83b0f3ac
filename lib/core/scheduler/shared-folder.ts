import { rmSync } from "node:fs";
import { basename, join } from "node:path";

/** Where the driver and the executors leave files for each other: the scratch folder, or a cluster's store. */
export interface SharedFolder {
  readonly path: string;
  /** Removes the file that has the same name as this one, if there is any. */
  remove(file: string): void;
}

export const localSharedFolder = (path: string): SharedFolder => ({
  path,
  remove: (file) => rmSync(join(path, basename(file)), { force: true }),
});
