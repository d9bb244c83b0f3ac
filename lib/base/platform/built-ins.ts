/**
 * The seam between Node and a browser. Lineal's code asks Node's built-in modules for what it needs from its platform.
 * In a browser the same code is loaded by `loader.ts`, which gives it these modules instead. Node never loads this folder.
 *
 * Only what Lineal uses is here. The playground's build fails if a file uses anything else, unless `node-only.ts` lists it.
 */
import { inspect } from "node-inspect-extracted";
import { posix } from "pathe";
import { buffer } from "./buffer.js";
import { crc32, crypto } from "./hashes.js";
import { fs, fsPromises } from "./memory-fs.js";
import { needsNode, withoutNode } from "./node-only.js";
import { HOME, process } from "./process.js";
import { timers, timersPromises } from "./timers.js";
import { isDeepStrictEqual, types } from "./types.js";

const MEMORY = 2 ** 30;
const evaluateGlobally: (code: string) => unknown = eval;

/** No bytes ever leave the worker, so they need only say which of these copies they stand for. */
const serialized: unknown[] = [];
const serialize = (value: unknown): Uint8Array => Buffer.from(String(serialized.push(structuredClone(value)) - 1));
const deserialize = (bytes: Uint8Array): unknown => structuredClone(serialized[Number(Buffer.from(bytes).toString())]);

/** A browser cannot follow a chain of promises, so the store holds for all code until the function has settled. */
class AsyncLocalStorage<T> {
  #store: T | undefined;

  getStore(): T | undefined {
    return this.#store;
  }

  async run<R>(store: T, action: () => R): Promise<R> {
    this.#store = store;
    try {
      return await action();
    } finally {
      this.disable();
    }
  }

  disable(): void {
    this.#store = undefined;
  }
}

class AssertionError extends Error {
  override readonly name = "AssertionError";

  constructor({ message, ...details }: { message?: string }) {
    super(message);
    Object.assign(this, { code: "ERR_ASSERTION", ...details });
  }
}

export const BUILT_INS: Readonly<Record<string, object>> = {
  assert: { AssertionError },
  async_hooks: { AsyncLocalStorage },
  buffer,
  child_process: withoutNode("Starting another program", ["spawn"]),
  crypto,
  fs,
  "fs/promises": fsPromises,
  module: {
    isBuiltin: (name: string) => name.startsWith("node:"),
    createRequire: () => (name: string) => needsNode(`Loading "${name}"`),
  },
  os: {
    availableParallelism: () => 2,
    homedir: () => HOME,
    hostname: () => "browser",
    tmpdir: () => "/tmp",
    totalmem: () => MEMORY,
    userInfo: () => ({ username: "student" }),
  },
  path: { ...posix, sep: "/", posix },
  process,
  stream: withoutNode("Reading a compressed file", ["pipeline"]),
  timers,
  "timers/promises": timersPromises,
  url: {
    fileURLToPath: (url: string | URL) => decodeURIComponent(new URL(url).pathname),
    pathToFileURL: (path: string) => new URL(path.split("/").map(encodeURIComponent).join("/"), "file:///"),
  },
  util: { inspect, isDeepStrictEqual, types },
  "util/types": types,
  v8: {
    serialize,
    deserialize,
    getHeapStatistics: () => ({ heap_size_limit: MEMORY, used_heap_size: 0, external_memory: 0 }),
    setFlagsFromString: () => undefined,
  },
  vm: {
    runInThisContext: evaluateGlobally,
    ...withoutNode("A second context", ["runInNewContext", "compileFunction"]),
  },
  worker_threads: { threadId: 0 },
  zlib: {
    crc32,
    ...withoutNode("Compression", ["createGunzip", "createGzip"]),
    createZstdCompress: undefined,
    zstdCompressSync: undefined,
  },
};

/** What Node puts on the global object. A page cannot collect garbage, so `gc` does nothing. */
export const GLOBALS: object = { Buffer: buffer.Buffer, process, gc: (): void => undefined, ...timers };
