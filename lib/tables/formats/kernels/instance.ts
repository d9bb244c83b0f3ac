/**
 * A thread's copy of the kernels, and the memory that they work in. All its scans share that memory, so nothing in it
 * outlasts an `await`. It has a few lists at fixed addresses, and after them a free area that each call lays out anew.
 *
 * The memory never grows, because that would detach a buffer and so halve the speed of every typed array in the thread.
 * A larger instance takes its place instead.
 */
import { onDemand } from "../../../base/on-demand.js";
import type { KernelExports } from "./signatures.js";

type Imports = { readonly env: { readonly memory: { readonly buffer: ArrayBuffer } } };

// build.mjs writes these two.
const builtWasm = onDemand<{ base64: string }>(module, "./built-wasm.js");
const builtPlain = onDemand<{ instantiate(imports: Imports): KernelExports }>(module, "./built-plain.js");

/** The part that is used here. Node's types leave it out, and so does `node --jitless`. */
declare const WebAssembly: {
  Module: new (binary: Uint8Array) => object;
  Memory: new (pages: { initial: number; maximum: number }) => Imports["env"]["memory"];
  Instance: new (module: object, imports: Imports) => { exports: KernelExports };
};

/** How far past the end of an area a kernel may reach, with room to align the next. */
const SLACK = 80;
const PAGE_BYTES = 2 ** 16;
const FIRST_BYTES = 2 * 2 ** 20;
/** An instance that is larger than this serves one call only. */
const MOST_KEPT_BYTES = 32 * 2 ** 20;

/** How many 32-bit integers a list holds. */
export const LIST_LENGTH = 2 ** 15;
const LIST_BYTES = 4 * LIST_LENGTH + SLACK;
/** The kernels' own tables lie below this. */
const FIRST_LIST = 3 * PAGE_BYTES;
export const [CODES, LEVELS, SPARE] = [FIRST_LIST, FIRST_LIST + LIST_BYTES, FIRST_LIST + 2 * LIST_BYTES];
const FREE = FIRST_LIST + 3 * LIST_BYTES;

export class Kernels {
  readonly bytes: Buffer;
  readonly ints: Int32Array;

  constructor(
    readonly run: KernelExports,
    readonly buffer: ArrayBuffer,
    readonly usesSimd: boolean,
  ) {
    if (run.firstFreeAddress() > FIRST_LIST) throw new Error("The kernels' tables have outgrown their place.");
    this.bytes = Buffer.from(buffer);
    this.ints = new Int32Array(buffer);
  }

  bytesAt(address: number, length: number): Buffer {
    return Buffer.from(this.buffer, address, length);
  }

  intsAt(address: number, length: number): Int32Array {
    return new Int32Array(this.buffer, address, length);
  }
}

let compiled: object | undefined;
let current: Kernels | undefined;

function instantiate(bytes: number): Kernels {
  const pages = Math.ceil(bytes / PAGE_BYTES);
  if (bytes >= 2 ** 31) throw new Error("it needs more than 2 GB at once");
  try {
    compiled ??= new WebAssembly.Module(Buffer.from(builtWasm().base64, "base64"));
    const memory = new WebAssembly.Memory({ initial: pages, maximum: pages });
    return new Kernels(new WebAssembly.Instance(compiled, { env: { memory } }).exports, memory.buffer, true);
  } catch {
    // WebAssembly may be missing, or lack SIMD, or the address space that it reserves.
    const memory = { buffer: new ArrayBuffer(pages * PAGE_BYTES) };
    return new Kernels(builtPlain().instantiate({ env: { memory } }), memory.buffer, false);
  }
}

/** The thread's instance. Any call of `lay` may replace it, with the same contents in its lists. */
export const kernels = (): Kernels => (current ??= instantiate(FIRST_BYTES));

/** Whether an array lies in the kernels' memory, so that the next call may overwrite it. */
export const isFleeting = (array: ArrayBufferView): boolean => array.buffer === current?.buffer;

let layouts = 0;

/** How often the free area has been laid out. While this stays the same, so does what lies there. */
export const layoutCount = (): number => layouts;

type Part = ArrayBufferView | number;

const roomFor = (bytes: number): number => (bytes + SLACK) & ~15;
const sizeOf = (part: Part): number => (typeof part === "number" ? part : part.byteLength);

/**
 * Gives an instance, and an address in it for each part. An array is copied there unless it is there already, and a
 * number asks for so many bytes.
 */
export function lay<const P extends readonly Part[]>(...parts: P): [Kernels, ...{ [I in keyof P]: number }] {
  layouts++;
  let instance = kernels();
  let next = FREE;
  let needed = 0;
  for (const part of parts) {
    const isInside = typeof part !== "number" && part.buffer === instance.buffer;
    if (isInside) next = Math.max(next, roomFor(part.byteOffset + part.byteLength));
    needed += sizeOf(part) + SLACK;
  }
  if (next + needed > instance.bytes.length) instance = enlarged(next + needed);

  const laid: unknown[] = [instance];
  for (const part of parts) {
    if (typeof part !== "number" && part.buffer === instance.buffer) {
      laid.push(part.byteOffset);
      continue;
    }
    const size = sizeOf(part);
    if (typeof part !== "number") instance.bytes.set(new Uint8Array(part.buffer, part.byteOffset, size), next);
    laid.push(next);
    next += roomFor(size);
  }
  return laid as ReturnType<typeof lay<P>>; // It has one address for each part.
}

function enlarged(bytes: number): Kernels {
  const instance = instantiate(bytes + Math.min(bytes / 2, MOST_KEPT_BYTES / 4));
  instance.bytes.set(kernels().bytes.subarray(FIRST_LIST, FREE), FIRST_LIST);
  if (instance.bytes.length <= MOST_KEPT_BYTES) current = instance;
  return instance;
}
