/** Vectors, and how the values of a row are read as numbers. */
import { DataError } from "../../../index.js";
import { described } from "../../arguments.js";

/**
 * A list of numbers, as plain data. In a DataFrame it is an ordinary struct, so it can be collected, queried and written.
 * A dense vector lists every value. A sparse one lists only some, and the others are zero.
 */
export interface Vector {
  size: number;
  /** The position of each of `values`, in rising order. It is null in a dense vector. */
  indices: number[] | null;
  values: number[];
}

/** A vector, or an array of numbers in its place. */
export type VectorLike = Vector | readonly (number | null)[];

export const VECTOR_TYPE = "struct<size: int, indices: array<int>, values: array<double>>";

export const dense = (values: number[]): Vector => ({ size: values.length, indices: null, values });

export function toArray({ size, indices, values }: Vector): number[] {
  if (indices === null) return [...values];
  const all = new Array<number>(size).fill(0);
  for (let i = 0; i < indices.length; i++) all[indices[i]!] = values[i]!;
  return all;
}

/** The same values as a sparse vector if that is smaller, and otherwise as a dense one. */
export function compressed(vector: Vector): Vector {
  const { size, indices, values } = vector;
  let nonZero = 0;
  for (let i = 0; i < values.length; i++) if (values[i] !== 0) nonZero++;
  if (1.5 * (nonZero + 1) >= size) return indices === null ? vector : dense(toArray(vector));
  const kept = [...values.keys()].filter((i) => values[i] !== 0);
  return { size, indices: indices ? kept.map((i) => indices[i]!) : kept, values: kept.map((i) => values[i]!) };
}

/** Each listed value times the factor at its position. */
export const scaled = ({ size, indices, values }: Vector, factors: ArrayLike<number>): Vector => ({
  size,
  indices: indices && [...indices],
  values: values.map((value, i) => value * factors[indices ? indices[i]! : i]!),
});

/** The sum of the vector's values, each times the weight at its position, counted from `offset`. */
export function dot({ indices, values }: Vector, weights: ArrayLike<number>, offset = 0): number {
  let sum = 0;
  if (indices === null) for (let i = 0; i < values.length; i++) sum += values[i]! * weights[offset + i]!;
  else for (let i = 0; i < values.length; i++) sum += values[i]! * weights[offset + indices[i]!]!;
  return sum;
}

/** Who reads which column, for an error. */
export interface Place {
  readonly stage: string;
  readonly column: string;
}

export const badValue = (code: string, { stage, column }: Place, found: string, advice: string): DataError =>
  new DataError(code, `${stage} found ${found} in the column "${column}". ${advice}`);

export const missingValue = (place: Place, value: unknown, advice?: string): DataError =>
  badValue(
    "MISSING_VALUE",
    place,
    String(value ?? null),
    advice ?? "Drop such rows with na.drop(), or fill them in with na.fill() or an Imputer.",
  );

const DECIMAL = /^-?\d+(\.\d+)?$/;

/** A number, bigint, boolean or decimal as a number. Null becomes NaN. */
export function numberOrNaN(value: unknown, place: Place): number {
  if (typeof value === "number") return value;
  if (value === null || value === undefined) return NaN;
  if (typeof value === "boolean" || typeof value === "bigint" || (typeof value === "string" && DECIMAL.test(value)))
    return Number(value);
  throw badValue("DATATYPE_MISMATCH", place, described(value), "It needs a number there.");
}

/** The same, but it refuses null, NaN and the infinities. */
export function finiteNumber(value: unknown, place: Place): number {
  const number = numberOrNaN(value, place);
  if (Number.isFinite(number)) return number;
  if (Number.isNaN(number)) throw missingValue(place, value);
  throw badValue("INFINITE_VALUE", place, String(number), "Filter out such rows, or give them a finite value.");
}

function isWellFormed({ size, indices, values }: Vector): boolean {
  if (!Array.isArray(values)) return false;
  if (indices === null) return size === values.length;
  if (!Number.isInteger(size) || size < 0 || !Array.isArray(indices) || indices.length !== values.length) return false;
  return indices.every((index, i) => Number.isInteger(index) && index < size && index > (i > 0 ? indices[i - 1]! : -1));
}

/** Checks the shape of a vector or an array, but not the values in it. */
export function shapedVector(value: unknown, place: Place): Vector {
  if (value === null || value === undefined) throw missingValue(place, value, "Drop such rows with na.drop().");
  if (Array.isArray(value)) return dense(value as number[]);
  if (value instanceof Float64Array || value instanceof Float32Array) return dense(Array.from(value));
  const given = value as Vector;
  // Spark writes no size for a dense vector.
  const vector = given.size === null && given.indices === null && given.values ? dense(given.values) : given;
  if (isWellFormed(vector)) return vector;
  const advice = "It needs a vector there. Make one with a VectorAssembler, Vectors.dense or Vectors.sparse.";
  throw badValue("DATATYPE_MISMATCH", place, described(value), advice);
}

export const wrongSize = (place: Place, found: number, expected: number): DataError =>
  badValue(
    "VECTOR_SIZE_MISMATCH",
    place,
    `a vector of ${found} values`,
    `It needs ${expected}, since all the vectors that it learns from and is used on must be equally long.`,
  );

/** A vector of finite numbers, which must have `size` of them if that is given. */
export function finiteVector(value: unknown, place: Place, size?: number): Vector {
  const vector = shapedVector(value, place);
  if (size !== undefined && vector.size !== size) throw wrongSize(place, vector.size, size);
  const { values } = vector;
  for (let i = 0; i < values.length; i++)
    if (!Number.isFinite(values[i])) return { ...vector, values: values.map((one) => finiteNumber(one, place)) };
  return vector;
}
