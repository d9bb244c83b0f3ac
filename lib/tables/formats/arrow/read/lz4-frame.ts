import { portableLz4 } from "../../../../core/storage/lz4-portable.js";

const MAGIC = 0x184d2204;
const [HAS_BLOCK_CHECKSUMS, HAS_SIZE, HAS_DICTIONARY] = [0x10, 0x08, 0x01];
const IS_STORED = 2 ** 31;

/** Undoes LZ4's frame format, in which a block may copy from the blocks before it. */
export function expandLz4Frame(input: Buffer, size: number): Buffer {
  const flags = input.readUInt8(4);
  if (input.readUInt32LE(0) !== MAGIC || flags & HAS_DICTIONARY) throw new Error("a buffer is not valid LZ4");
  const output = Buffer.allocUnsafeSlow(size);
  let written = 0;
  for (let at = flags & HAS_SIZE ? 15 : 7, header; (header = input.readUInt32LE(at)) !== 0;) {
    const block = input.subarray(at + 4, (at += 4 + (header % IS_STORED)));
    if (header >= IS_STORED) output.set(block, written);
    written = header >= IS_STORED ? written + block.length : portableLz4.uncompress(block, output, written);
    if (written < 0) throw new Error("a buffer is not valid LZ4");
    if (flags & HAS_BLOCK_CHECKSUMS) at += 4;
  }
  return output.subarray(0, written);
}
