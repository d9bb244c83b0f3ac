/**
 * Keeps what V8 has compiled of a file, so that the next thread or process need not parse it. The entries are in
 * `node_modules/.cache/lineal`, where only someone who could change Lineal's code can write. They are only ever a
 * shortcut: one that is stale, torn or missing is made again, and nothing fails if the folder cannot be written.
 */
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { cachedDataVersionTag } from "node:v8";
import { Script } from "node:vm";
import { isMainThread } from "node:worker_threads";
import { crc32 } from "node:zlib";

const PACKAGE = join(__dirname, "../../..");
const NODE_MODULES = basename(dirname(PACKAGE)) === "node_modules" ? dirname(PACKAGE) : join(PACKAGE, "node_modules");
/** The driver and the executors call different functions of the same files. */
const FOLDER = join(NODE_MODULES, ".cache", "lineal", `${isMainThread ? "main" : "worker"}-${cachedDataVersionTag()}`);
/** A checksum of what was compiled, and one of the rest of the entry. V8 itself checks only the length of the source. */
const HEADER_BYTES = 8;

interface Unsaved {
  readonly script: Script;
  readonly entry: string;
  readonly checksum: number;
  savesLeft: number;
}

const unsaved = new Set<Unsaved>();
let isWritable = true;

export function compile(file: string, source: string): Script {
  // The name counts too, because V8 keeps it in the entry and shows it in stack traces.
  const name = crc32(file);
  const [entry, checksum] = [join(FOLDER, `${basename(file, ".js")}-${name}`), crc32(source, name)];
  const cachedData = read(entry, checksum);
  const script = new Script(source, { filename: file, cachedData });
  if (isWritable && (!cachedData || script.cachedDataRejected)) unsaved.add({ script, entry, checksum, savesLeft: 2 });
  return script;
}

function read(entry: string, checksum: number): Buffer | undefined {
  try {
    const bytes = readFileSync(entry);
    const data = bytes.subarray(HEADER_BYTES);
    return bytes.readUInt32LE(0) === checksum && bytes.readUInt32LE(4) === crc32(data) ? data : undefined;
  } catch {
    return undefined;
  }
}

/**
 * Writes the entries that were missing. V8 compiles a function when it is first called, so call this after some work.
 * An entry is written twice, which lets it cover both sides of a shuffle.
 */
export function saveCompiledCode(): void {
  if (unsaved.size === 0) return;
  try {
    mkdirSync(FOLDER, { recursive: true });
    for (const one of unsaved) {
      const [header, data] = [Buffer.alloc(HEADER_BYTES), one.script.createCachedData()];
      header.writeUInt32LE(one.checksum, 0);
      header.writeUInt32LE(crc32(data), 4);
      writeFileSync(one.entry, Buffer.concat([header, data]));
      if (--one.savesLeft === 0) unsaved.delete(one);
    }
  } catch {
    isWritable = false;
    unsaved.clear();
  }
}
