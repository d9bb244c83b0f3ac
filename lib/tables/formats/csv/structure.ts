import { LF } from "../textual/byte-window.js";
import { type Dialect, NONE } from "./record-parser.js";
import { STRUCTURE_WASM } from "./structure-binary.js";

/** The most that is listed at once. Positions then fit in 16 bits, and everything in the processor's cache. */
export const BLOCK_BYTES = 60 * 1024;

const [MARKS_ADDRESS, SPECIALS_ADDRESS, ENTRIES] = [2 ** 16, 3 * 2 ** 16, 2 ** 16];

interface Kernel {
  readonly memory: { readonly buffer: ArrayBuffer };
  list(length: number, delimiter: number, quote: number, escape: number, marks: number, specials: number): void;
}

/** The part that is used here. Node's types leave it out, and so does `node --jitless`. */
declare const WebAssembly:
  undefined | { Module: new (binary: Uint8Array) => object; Instance: new (module: object) => { exports: Kernel } };

/** Where the delimiters, quotes, escapes and line ends are in a block of text. SIMD instructions find them. */
export class Structure {
  /** A copy of the block, with a line feed after it. That is the last entry that counts in both lists. */
  readonly text: Uint8Array;
  /** The positions of all those bytes. */
  readonly marks: Uint16Array;
  /** The places in `marks` of those that are not delimiters. */
  readonly specials: Uint16Array;

  constructor(private readonly kernel: Kernel) {
    const { buffer } = kernel.memory;
    this.text = new Uint8Array(buffer, 0, MARKS_ADDRESS);
    this.marks = new Uint16Array(buffer, MARKS_ADDRESS, ENTRIES);
    this.specials = new Uint16Array(buffer, SPECIALS_ADDRESS, ENTRIES);
  }

  list(block: Uint8Array, { delimiter, quote, escape }: Dialect): void {
    const sought = (byte: number): number => (byte === NONE ? LF : byte);
    this.text.set(block);
    this.text[block.length] = LF;
    this.kernel.list(block.length + 1, delimiter[0]!, sought(quote), sought(escape), MARKS_ADDRESS, SPECIALS_ADDRESS);
  }
}

let shared: Structure | null | undefined;

/** One for all the scans of a thread, so its lists do not outlast an `await`. Null where WebAssembly cannot run. */
export function threadStructure(): Structure | null {
  if (shared !== undefined) return shared;
  try {
    const module = new WebAssembly!.Module(Buffer.from(STRUCTURE_WASM, "base64"));
    return (shared = new Structure(new WebAssembly!.Instance(module).exports));
  } catch {
    return (shared = null); // It may also lack SIMD, or the address space that it reserves.
  }
}
