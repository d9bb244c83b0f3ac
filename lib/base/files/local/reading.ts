import { closeSync, fstatSync, openSync, readSync, type Stats } from "node:fs";
import { hostname } from "node:os";
import type { FileInfo } from "../contract.js";
import { fileChanged, fileFailure, systemCode } from "../failures.js";

/** Each machine of a cluster may have its own copy of a file, so an inode means something only where it was seen. */
const HERE = `${hostname()}/`;

const identityOf = ({ ino, ctimeMs }: Stats): string => `${HERE}${ino}/${ctimeMs}`;

export const fileInfoOf = (path: string, stats: Stats): FileInfo => ({
  path,
  size: stats.size,
  modified: stats.mtimeMs,
  identity: identityOf(stats),
});

function isUnchanged({ size, modified, identity }: FileInfo, now: Stats): boolean {
  return now.size === size && now.mtimeMs === modified && (!identity?.startsWith(HERE) || identity === identityOf(now));
}

/** A local file open for reading. Reads block: an executor has nothing else to do, and it saves a thread switch. */
export class LocalReader {
  private descriptor: number | undefined;

  constructor(private readonly file: FileInfo) {
    try {
      this.descriptor = openSync(file.path, "r");
    } catch (error) {
      throw systemCode(error) === "ENOENT" ? fileChanged(file.path) : fileFailure("read", file.path, error);
    }
  }

  read(into: Uint8Array, position: number): number {
    const { path, size } = this.file;
    const descriptor = this.descriptor!;
    const wanted = Math.min(into.length, size - position);
    let filled = 0;
    try {
      while (filled < wanted) {
        const count = readSync(descriptor, into, filled, wanted - filled, position + filled);
        if (count === 0) throw fileChanged(path);
        filled += count;
      }
      // Checked after the read, so that no byte of a newer version is ever handed out.
      if (!isUnchanged(this.file, fstatSync(descriptor))) throw fileChanged(path);
    } catch (error) {
      throw fileFailure("read", path, error);
    }
    return filled;
  }

  close(): void {
    if (this.descriptor !== undefined) closeSync(this.descriptor);
    this.descriptor = undefined;
  }
}
