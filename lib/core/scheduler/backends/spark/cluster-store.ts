import { randomUUID } from "node:crypto";
import { mkdirSync } from "node:fs";
import { basename } from "node:path";
import { fileFailure } from "../../../../base/files/failures.js";
import { fileSystemFor, isLocal } from "../../../../base/files/file-system.js";
import { discard, upload } from "../../../../base/files/transfer.js";
import type { SharedFolder } from "../../shared-folder.js";

/** One session's part of `cluster.store`. */
export class ClusterStore implements SharedFolder {
  readonly path: string;
  readonly #uploads = new Map<string, Promise<void>>();

  constructor(parent: string) {
    this.path = fileSystemFor(parent).resolve(`${parent.replace(/\/+$/, "")}/lineal-${randomUUID()}`);
  }

  /** Also finds out early whether the store can be used at all. */
  async create(): Promise<void> {
    if (!isLocal(this.path)) return void (await fileSystemFor(this.path).stat(this.path));
    try {
      mkdirSync(this.path, { recursive: true });
    } catch (error) {
      throw fileFailure("write", this.path, error);
    }
  }

  /** Uploads one of the driver's files, once, and gives its path in the store. */
  async share(local: string): Promise<string> {
    const path = `${this.path}/${basename(local)}`;
    if (!this.#uploads.has(path)) this.#uploads.set(path, upload(local, path));
    try {
      await this.#uploads.get(path);
      return path;
    } catch (error) {
      this.#uploads.delete(path);
      throw error;
    }
  }

  /** If it fails, the file goes with all the others when the session stops. */
  remove(name: string): void {
    const path = `${this.path}/${basename(name)}`;
    this.#uploads.delete(path);
    discard(path).catch(() => undefined);
  }

  removeAll(): Promise<void> {
    return fileSystemFor(this.path).remove(this.path);
  }
}
