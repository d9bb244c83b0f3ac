/** `node:fs` over the files in memory: shuffles, spills and checkpoints, and whatever a program reads and writes. */
import { posix } from "pathe";
import { absolute, childrenOf, existing, find, Inode, link, systemError } from "./file-tree.js";
import { withoutNode } from "./node-only.js";

type Data = string | ArrayBufferView;
type Entry = Inode & { name: string };

const opened = new Map<number, { readonly file: Inode; position: number }>();
let descriptors = 2;

const bytesOf = (data: Data): Uint8Array =>
  typeof data === "string" ? Buffer.from(data) : new Uint8Array(data.buffer, data.byteOffset, data.byteLength);

function openSync(path: string, flags = "r"): number {
  const found = flags.startsWith("r") ? existing(path) : find(path);
  if (found?.isDirectory()) throw systemError("EISDIR", path);
  if (found && flags.includes("x")) throw systemError("EEXIST", path);
  const file = found && !flags.startsWith("w") ? found : new Inode();
  if (file !== found) link(path, file);
  opened.set(++descriptors, { file, position: flags.startsWith("a") ? file.size : 0 });
  return descriptors;
}

function writeSync(descriptor: number, data: Data, offset = 0, length = Infinity, position?: number | null): number {
  const [open, bytes] = [opened.get(descriptor)!, bytesOf(data).subarray(offset, offset + length)];
  open.file.write(bytes, position ?? open.position);
  if (typeof position !== "number") open.position += bytes.length;
  return bytes.length;
}

function readSync(
  descriptor: number,
  into: ArrayBufferView,
  offset: number,
  length: number,
  position?: number | null,
): number {
  const open = opened.get(descriptor)!;
  const start = position ?? open.position;
  const bytes = open.file.bytes.subarray(start, Math.min(open.file.size, start + length));
  bytesOf(into).set(bytes, offset);
  if (typeof position !== "number") open.position += bytes.length;
  return bytes.length;
}

function writeFileSync(target: string | number, data: Data, options?: { flag?: string }): void {
  const descriptor = typeof target === "number" ? target : openSync(target, options?.flag ?? "w");
  writeSync(descriptor, data);
  if (descriptor !== target) opened.delete(descriptor);
}

function readFileSync(path: string, options?: BufferEncoding | { encoding?: BufferEncoding }): string | Buffer {
  const file = existing(path);
  if (file.isDirectory()) throw systemError("EISDIR", path);
  const bytes = Buffer.from(file.bytes.subarray(0, file.size));
  const encoding = typeof options === "string" ? options : options?.encoding;
  return encoding ? bytes.toString(encoding) : bytes;
}

function mkdirSync(path: string, { recursive = false } = {}): void {
  const found = find(path);
  if (found?.isDirectory() && recursive) return;
  if (found) throw systemError("EEXIST", path);
  if (recursive) mkdirSync(posix.dirname(absolute(path)), { recursive });
  link(path, new Inode(new Map()));
}

function rmSync(path: string, { force = false, recursive = false } = {}): void {
  if (force && !find(path)) return;
  if (existing(path).children?.size && !recursive) throw systemError("ENOTEMPTY", path);
  link(path, undefined);
}

function renameSync(from: string, to: string): void {
  const moved = existing(from);
  if (absolute(from) === absolute(to)) return;
  if (find(to)?.children?.size) throw systemError("ENOTEMPTY", to);
  link(to, moved);
  link(from, undefined);
}

const statSync = (path: string, { throwIfNoEntry = true } = {}): Inode | undefined =>
  (throwIfNoEntry ? existing(path) : find(path))?.snapshot();

const entriesOf = (path: string): Entry[] =>
  [...childrenOf(path)].map(([name, inode]) => Object.assign(inode.snapshot(), { name }));

const realpathSync = (path: string): string => (existing(path), absolute(path));

export const fs = {
  accessSync: (path: string): void => void existing(path),
  appendFileSync: (path: string, data: Data): void => writeFileSync(path, data, { flag: "a" }),
  chmodSync: (path: string): void => void existing(path),
  closeSync: (descriptor: number): void => void opened.delete(descriptor),
  existsSync: (path: string): boolean => find(path) !== undefined,
  fstatSync: (descriptor: number): Inode => opened.get(descriptor)!.file.snapshot(),
  fsyncSync: (): void => undefined,
  lstatSync: statSync,
  mkdirSync,
  mkdtempSync(prefix: string): string {
    const path = prefix + Math.random().toString(36).slice(2, 8).padEnd(6, "0");
    mkdirSync(path);
    return path;
  },
  opendirSync(path: string): { readSync(): Entry | null; closeSync(): void } {
    const entries = entriesOf(path);
    return { readSync: () => entries.shift() ?? null, closeSync: () => undefined };
  },
  openSync,
  readdirSync: (path: string, { withFileTypes = false } = {}): Entry[] | string[] =>
    withFileTypes ? entriesOf(path) : [...childrenOf(path).keys()].sort(),
  readFileSync,
  readlinkSync(path: string): never {
    throw systemError(find(path) ? "EINVAL" : "ENOENT", path);
  },
  readSync,
  realpathSync: Object.assign(realpathSync, { native: realpathSync }),
  renameSync,
  rmdirSync: rmSync,
  rmSync,
  statSync,
  unlinkSync: rmSync,
  utimesSync: (path: string): void => existing(path).touch(),
  writeFileSync,
  writeSync,
  writevSync: (descriptor: number, parts: readonly Uint8Array[], position?: number): number =>
    writeSync(descriptor, Buffer.concat(parts), 0, Infinity, position),
  ...withoutNode("Streaming a file", ["createReadStream"]),
  ...withoutNode("Asking about a disk", ["statfsSync"]),
};

const later =
  <A extends unknown[], R>(action: (...args: A) => R) =>
  async (...args: A): Promise<R> =>
    action(...args);

export const fsPromises = {
  appendFile: later(fs.appendFileSync),
  mkdir: later(mkdirSync),
  readFile: later(readFileSync),
  rename: later(renameSync),
  rm: later(rmSync),
  writeFile: later(writeFileSync),
  ...withoutNode("A file handle", ["open"]),
};
