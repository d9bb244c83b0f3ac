/** Each of these expands a block to at most `size` bytes. The result may lie in the kernels' memory. */
import { lay } from "./instance.js";

function expand(kernel: "expandSnappy" | "expandLz4" | "expandZstd", input: Uint8Array, size: number) {
  const [instance, to, from] = lay(size, input);
  const length = instance.run[kernel](from, from + input.length, to, to + size);
  return length < 0 ? undefined : instance.bytesAt(to, length);
}

function damaged(codec: string): never {
  throw new Error(`a page is not valid ${codec}`);
}

export const expandSnappy = (input: Uint8Array, size: number): Buffer =>
  expand("expandSnappy", input, size) ?? damaged("Snappy");

export const expandZstd = (input: Uint8Array, size: number): Buffer =>
  expand("expandZstd", input, size) ?? damaged("Zstandard");

export const expandLz4 = (input: Uint8Array, size: number): Buffer =>
  expand("expandLz4", input, size) ?? damaged("LZ4");

/** Hadoop puts two sizes before each LZ4 block. Other writers have used the same name for a bare block. */
export function expandHadoopLz4(input: Buffer, size: number): Buffer {
  const blocks: Buffer[] = [];
  let [at, left] = [0, size];
  while (at + 8 <= input.length) {
    const [length, end] = [input.readUInt32BE(at), at + 8 + input.readUInt32BE(at + 4)];
    const block = length <= left && end <= input.length && expand("expandLz4", input.subarray(at + 8, end), length);
    if (!block || block.length !== length) break;
    blocks.push(Buffer.from(block));
    [at, left] = [end, left - length];
  }
  return at === input.length && left === 0 ? Buffer.concat(blocks) : expandLz4(input, size);
}

/** XXH64, as two unsigned halves. */
export function xxHash64(bytes: Uint8Array): [low: number, high: number] {
  const [instance, from, to] = lay(bytes, 8);
  instance.run.xxHash64(from, bytes.length, to);
  return [instance.bytes.readUInt32LE(to), instance.bytes.readUInt32LE(to + 4)];
}
