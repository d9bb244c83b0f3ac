import { viewOf } from "../../binary/bytes.js";
import { thriftReader } from "../libraries.js";
import { bitsAt } from "./hybrid.js";

/**
 * Decodes DELTA_BINARY_PACKED to integers of one or two 32-bit words, low word first, and says where the input ends.
 * The sums wrap around, as the format requires.
 */
export function decodeDeltas(bytes: Buffer, words: 1 | 2, most: number): { values: Int32Array; end: number } {
  const { readVarInt, readZigZagBigInt } = thriftReader();
  const reader = { view: viewOf(bytes), offset: 0 };
  const readWords = (): [low: number, high: number] => {
    const value = readZigZagBigInt(reader);
    return [Number(BigInt.asUintN(32, value)), Number(BigInt.asIntN(32, value >> 32n))];
  };
  const [blockSize, miniblocks, count] = [readVarInt(reader), readVarInt(reader), readVarInt(reader)];
  const perMiniblock = blockSize / miniblocks;
  if (count > most || (count > 1 && !(perMiniblock > 0 && perMiniblock % 8 === 0))) throw new Error("bad delta header");

  const values = new Int32Array(count * words);
  let [low, high] = readWords();
  values.set([low, high].slice(0, Math.min(words, values.length)));
  for (let done = 1; done < count;) {
    const [leastLow, leastHigh] = readWords();
    const widths = bytes.subarray(reader.offset, (reader.offset += miniblocks));
    for (let miniblock = 0; miniblock < miniblocks && done < count; miniblock++) {
      const [start, width] = [reader.offset, widths[miniblock] ?? Infinity];
      const end = Math.min(count, done + perMiniblock);
      if (width > 64 || start + ((end - done) * width) / 8 > bytes.length) throw new Error("a page ends early");
      for (let bit = 0; done < end; done++, bit += width) {
        const sum = low + leastLow + (bitsAt(bytes, start, bit, Math.min(width, 32)) >>> 0);
        low = sum >>> 0;
        values[done * words] = low;
        if (words === 1) continue;
        high =
          (high +
            leastHigh +
            Math.floor(sum / 2 ** 32) +
            (width > 32 ? bitsAt(bytes, start, bit + 32, width - 32) : 0)) |
          0;
        values[done * 2 + 1] = high;
      }
      reader.offset += (perMiniblock * width) / 8;
    }
  }
  return { values, end: reader.offset };
}
