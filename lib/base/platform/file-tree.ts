/** Files and folders in memory. They last as long as the worker does. */
import { posix } from "pathe";
import { HOME } from "./process.js";

export const systemError = (code: string, path: string): Error =>
  Object.assign(new Error(`${code}: ${path}`), { code, path });

let inodes = 0;

/** A file or a folder. It serves as its own `Stats`. */
export class Inode {
  readonly ino = ++inodes;
  readonly dev = 1;
  readonly uid = 0;
  readonly mode = 0o700;
  size = 0;
  mtimeMs = Date.now();
  ctimeMs = this.mtimeMs;
  bytes = new Uint8Array();

  /** @param children - For a folder. */
  constructor(readonly children?: Map<string, Inode>) {}

  isFile(): boolean {
    return !this.children;
  }

  isDirectory(): boolean {
    return !!this.children;
  }

  isSymbolicLink(): boolean {
    return false;
  }

  /** No two changes get the same time, since readers tell versions apart by it. */
  touch(): void {
    this.mtimeMs = this.ctimeMs = Math.max(Date.now(), this.ctimeMs + 0.001);
  }

  write(data: Uint8Array, position: number): void {
    this.size = Math.max(this.size, position + data.length);
    if (this.size > this.bytes.length) {
      const grown = new Uint8Array(Math.max(this.size, this.bytes.length * 2));
      grown.set(this.bytes);
      this.bytes = grown;
    }
    this.bytes.set(data, position);
    this.touch();
  }

  snapshot(): Inode {
    return Object.assign(Object.create(Inode.prototype) as Inode, this);
  }
}

const root = new Inode(new Map(["tmp", HOME.slice(1)].map((name) => [name, new Inode(new Map())])));

export const absolute = (path: string): string => posix.resolve(HOME, path);

export const find = (path: string): Inode | undefined =>
  absolute(path)
    .split("/")
    .filter(Boolean)
    .reduce<Inode | undefined>((folder, name) => folder?.children?.get(name), root);

export function existing(path: string): Inode {
  const found = find(path);
  if (!found) throw systemError("ENOENT", path);
  return found;
}

export function childrenOf(path: string): Map<string, Inode> {
  const { children } = existing(path);
  if (!children) throw systemError("ENOTDIR", path);
  return children;
}

/** Puts something at a path, or with `undefined` takes away what is there. */
export function link(path: string, inode: Inode | undefined): void {
  const [folder, name] = [posix.dirname(absolute(path)), posix.basename(absolute(path))];
  if (inode) childrenOf(folder).set(name, inode);
  else childrenOf(folder).delete(name);
  existing(folder).touch();
}
