import { createRequire } from "node:module";
import { portableLz4 } from "./lz4-portable.js";

/** LZ4's block format, with no framing. */
export interface BlockCodec {
  /** Gives the compressed size, or 0 if that would not fit in `output`. */
  compress(input: Uint8Array, output: Uint8Array): number;
  /** Gives the restored size, or a negative number if the block is malformed or does not fit in `output`. */
  uncompress(input: Uint8Array, output: Uint8Array): number;
}

/**
 * The addon of the optional `lz4` package, if it was built. Its `encodeBlock` and `decodeBlock` are these two
 * functions; loading the addon alone spares every thread the package's streams.
 */
export function nativeLz4(): BlockCodec | undefined {
  try {
    return createRequire(__filename)("lz4/build/Release/lz4.node") as BlockCodec;
  } catch {
    return undefined;
  }
}

let chosen: BlockCodec | undefined;

/** The fastest codec at hand. Each reads the other's blocks. */
export function lz4(): BlockCodec {
  return (chosen ??= nativeLz4() ?? portableLz4);
}
