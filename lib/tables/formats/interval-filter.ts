import { isFloat64Array, isInt32Array } from "node:util/types";
import type { Vector } from "../columns/batch.js";
import { copyTo, intsIn, newRoom } from "./binary/bytes.js";
import { keepValid } from "./key-filter.js";
import { lay } from "./kernels/instance.js";

/** The numbers from `min` to `max`. NaN is the greatest of all, as it is in SQL. */
export interface Interval {
  readonly min: number;
  readonly max: number;
}

/** The rows whose value lies in an interval, in ascending order. Undefined unless the values are in a typed array. */
export function selectWithin({ min, max }: Interval, { values, valid }: Vector): Int32Array | undefined {
  if (!(isInt32Array(values) || isFloat64Array(values))) return undefined;
  const [instance, from, to] = lay(values, 4 * values.length);
  const [least, greatest] = [Math.max(Math.ceil(min), -(2 ** 31)), max < 2 ** 31 ? Math.floor(max) : 2 ** 31 - 1];
  let count = 0;
  if (isFloat64Array(values)) count = instance.run.selectDoublesWithin(from, values.length, min, max, to);
  else if (least <= greatest) count = instance.run.selectIntsWithin(from, values.length, least, greatest, to);
  const rows = intsIn(copyTo(newRoom, instance.bytesAt(to, 4 * count)));
  return valid === null ? rows : rows.subarray(0, keepValid(rows, count, valid));
}
