import * as t from "io-ts";
import { codecs } from "../../index.js";
import { invalid, wholeNumber } from "../arguments.js";
import { dense, shapedVector, toArray, type Vector, type VectorLike } from "./base/vector.js";

function numbers(caller: string, given: Iterable<number>): number[] {
  const all = typeof given?.[Symbol.iterator] === "function" ? [...given] : undefined;
  if (all?.every((value) => typeof value === "number")) return all;
  throw invalid(caller, "a list of numbers", given);
}

/**
 * Makes and reads vectors.
 *
 * @example
 * import { Vectors } from "lineal/ml";
 * Vectors.toArray(Vectors.sparse(4, [1, 3], [5, 7])); // [0, 5, 0, 7]
 */
export const Vectors = {
  /** A vector that lists every value. */
  dense: (values: Iterable<number>): Vector => dense(numbers("Vectors.dense", values)),

  /** A vector of `size` values, which are zero except at `indices`. Those may come in any order. */
  sparse(size: number, indices: Iterable<number>, values: Iterable<number>): Vector {
    const caller = "Vectors.sparse";
    wholeNumber(caller, "a size", size, 0);
    const [at, given] = [numbers(caller, indices), numbers(caller, values)];
    if (at.length !== given.length) throw invalid(caller, `${at.length} values, one for each index`, given);
    if (new Set(at).size < at.length || !at.every((index) => Number.isInteger(index) && index >= 0 && index < size))
      throw invalid(caller, `distinct whole indices from 0 to ${size - 1}`, at);
    const order = [...at.keys()].sort((a, b) => at[a]! - at[b]!);
    return { size, indices: order.map((i) => at[i]!), values: order.map((i) => given[i]!) };
  },

  /** All the values of a vector, zeros included, in a new array. */
  toArray: (vector: VectorLike): number[] =>
    toArray(shapedVector(vector, { stage: "Vectors.toArray", column: "vector" })),

  /** The codec of a column of vectors, for `createDataFrame`, `read.schema` and `udf`. */
  codec: t.type({
    size: codecs.int,
    indices: codecs.nullable(t.array(codecs.int)),
    values: t.array(codecs.double),
  }) as t.Type<Vector>,
} as const;
