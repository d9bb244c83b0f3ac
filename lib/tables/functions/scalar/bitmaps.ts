import { add, divide, negate, remainder, subtract } from "../../columns/integer.js";
import { LONG } from "../../columns/types.js";
import { define, form, type FunctionDefinition } from "./definition.js";
import { binary, long } from "./parameters.js";

export const BITMAP_BITS = 32_768;

function bitsIn(byte: number): number {
  let count = 0;
  for (let rest = byte; rest !== 0; rest &= rest - 1) count++;
  return count;
}

export const bitmaps: FunctionDefinition[] = [
  define(
    "bitmap_bucket_number",
    "Which bitmap a whole number belongs in. Each holds 32,768 numbers.",
    form([long], LONG, (n) => (n > 0 ? add(divide(subtract(n, 1), BITMAP_BITS), 1) : divide(n, BITMAP_BITS))),
  ),
  define(
    "bitmap_bit_position",
    "The place of a whole number in its bitmap.",
    form([long], LONG, (n) => remainder(n > 0 ? subtract(n, 1) : negate(n), BITMAP_BITS)),
  ),
  define(
    "bitmap_count",
    "The number of bits that are set in a bitmap.",
    form([binary], LONG, (bytes) => bytes.reduce((count, byte) => count + bitsIn(byte), 0)),
  ),
];
