import { onDemand } from "../../on-demand.js";
import { ByteQueue } from "./byte-queue.js";

/** Gives the next bits as a number or, for `null`, skips to the next whole byte. */
type Bits = (count: number | null) => number;

interface Decoder {
  /** Gives the size of the stream's blocks, in units of 100,000 bytes. */
  header(bits: Bits): number;
  /** Decodes one block. Gives the stream's checksum so far, or `null` at its end. */
  decompress(bits: Bits, emit: (byte: number) => void, work: Int32Array, size: number, sum: number): number | null;
}

// The package's own stream decodes all that it holds in one go, which no limit on expansion could interrupt.
const decoder = onDemand<Decoder>(module, "unbzip2-stream/lib/bzip2.js");

const MAX_STORED_BLOCK = 2 ** 20;
const OUTPUT_BYTES = 2 ** 16;

/** Also reads several streams in a row, as pbzip2 writes them. */
export async function* expandBzip2(chunks: AsyncIterator<Buffer>): AsyncGenerator<Buffer> {
  const input = new ByteQueue(chunks);
  let bytes: Buffer;
  let bit = 0;
  const bits: Bits = (count) => {
    if (count === null) return (bit = (bit + 7) & ~7);
    if (bit + count > bytes.length * 8) throw new Error("it ends early");
    let value = 0;
    for (const end = bit + count; bit < end; bit++) value = (value << 1) | ((bytes[bit >> 3]! >> (~bit & 7)) & 1);
    return value;
  };
  const step = async <T>(decode: () => T): Promise<T> => {
    bytes = await input.peek(MAX_STORED_BLOCK);
    const result = decode();
    await input.take(bit >> 3);
    bit &= 7;
    return result;
  };

  const ready: Buffer[] = [];
  let [output, filled] = [Buffer.allocUnsafe(OUTPUT_BYTES), 0];
  const emit = (byte: number): void => {
    output[filled++] = byte;
    if (filled < OUTPUT_BYTES) return;
    ready.push(output);
    [output, filled] = [Buffer.allocUnsafe(OUTPUT_BYTES), 0];
  };

  while (!(await input.isEmpty())) {
    const work = new Int32Array(100_000 * (await step(() => decoder().header(bits))));
    for (let sum: number | null = 0; sum !== null; yield* ready.splice(0)) {
      const before: number = sum;
      sum = await step(() => decoder().decompress(bits, emit, work, work.length, before));
    }
  }
  if (filled > 0) yield output.subarray(0, filled);
}
