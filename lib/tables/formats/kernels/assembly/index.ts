/**
 * The inner loops of the readers, in AssemblyScript. `../build.mjs` compiles them twice: to WebAssembly with SIMD
 * instructions, and without those to JavaScript, for where that cannot run.
 *
 * A kernel takes addresses and allocates nothing. It may read and write up to 64 bytes past the end of any area, which
 * lets it work in whole vectors. Whatever the bytes say, it touches nothing beyond that.
 */
export { gather32, gather64, gatherBytes, largest, selectByCode, sequence, splitNulls, spread, sum } from "./codes";
export { selectDoublesWithin, selectIntsWithin } from "./compare";
export { readNumbers } from "./csv-numbers";
export { findCells } from "./csv-records";
export { listStructure } from "./csv-structure";
export { decodeDeltas } from "./deltas";
export { expandLz4 } from "./lz4";
export { fromBigEndians, fromInt96, fromInts, fromLongs, fromNanos } from "./numbers";
export { unpackRuns } from "./runs";
export { expandSnappy } from "./snappy";
export { countUtf16, joinStrings } from "./strings";
export { xxHash64 } from "./xxhash";
export { expandZstd } from "./zstd";

/** Where the kernels' own tables end. */
export function firstFreeAddress(): usize {
  return __heap_base;
}
