/** Distances from rows to the centres of clusters. Every distance here is squared. */
import type { Block } from "../base/blocks.js";
import { badValue, type Place, type Vector } from "../base/vector.js";

export interface Centres {
  readonly count: number;
  readonly size: number;
  /** The centres, one after another. */
  readonly values: Float64Array;
  /** The squared length of each. */
  readonly norms: Float64Array;
}

export const centreAt = ({ values, size }: Pick<Centres, "values" | "size">, at: number): Float64Array =>
  values.subarray(at * size, (at + 1) * size);

export const squaredLength = (values: Float64Array): number => values.reduce((sum, value) => sum + value * value, 0);

export function centresOf(points: readonly Float64Array[], size: number): Centres {
  const values = new Float64Array(points.length * size);
  for (const [i, point] of points.entries()) values.set(point, i * size);
  return { count: points.length, size, values, norms: Float64Array.from(points, squaredLength) };
}

/** Writes the distance from one row to each centre. */
export function measure({ values, sparse }: Block, row: number, centres: Centres, into: Float64Array): void {
  const { count, size, values: points, norms } = centres;
  if (sparse) {
    for (let centre = 0; centre < count; centre++) {
      let sum = norms[centre]!;
      for (let i = sparse.starts[row]!; i < sparse.starts[row + 1]!; i++)
        sum += values[i]! * (values[i]! - 2 * points[centre * size + sparse.indices[i]!]!);
      into[centre] = Math.max(0, sum);
    }
    return;
  }
  // Two centres at a time read each value once, and give the CPU two sums to work on together.
  for (let first = 0, start = row * size; first < count; first += 2) {
    const second = first + 1 < count ? first + 1 : first;
    let toFirst = 0;
    let toSecond = 0;
    for (let i = 0, a = first * size, b = second * size; i < size; i++) {
      const value = values[start + i]!;
      const gap = value - points[a + i]!;
      const other = value - points[b + i]!;
      toFirst += gap * gap;
      toSecond += other * other;
    }
    into[first] = toFirst;
    into[second] = toSecond;
  }
}

/** The same for one vector, which is multiplied by `scale` first. */
export function measureVector(
  { indices, values }: Vector,
  scale: number,
  { size, values: points, norms }: Centres,
): number[] {
  return Array.from(norms, (norm, centre) => {
    let sum = indices === null ? 0 : norm;
    for (let i = 0; i < values.length; i++) {
      const value = values[i]! * scale;
      const point = points[centre * size + (indices === null ? i : indices[i]!)]!;
      sum += indices === null ? (value - point) * (value - point) : value * (value - 2 * point);
    }
    return sum;
  });
}

/** The place of the least distance, and of equals the first. */
export function nearest(distances: ArrayLike<number>): number {
  let best = 0;
  for (let i = 1; i < distances.length; i++) if (distances[i]! < distances[best]!) best = i;
  return best;
}

/** Adds a row, times `weight`, to the numbers from `offset` on. */
export function addRow(
  { size, values, sparse }: Block,
  row: number,
  weight: number,
  into: Float64Array,
  offset: number,
): void {
  if (!sparse) for (let i = 0; i < size; i++) into[offset + i]! += weight * values[row * size + i]!;
  else
    for (let i = sparse.starts[row]!; i < sparse.starts[row + 1]!; i++)
      into[offset + sparse.indices[i]!]! += weight * values[i]!;
}

/** What makes a vector of this squared length 1 long. */
export function unitScale(squared: number, place: Place): number {
  if (squared > 0) return 1 / Math.sqrt(squared);
  throw badValue(
    "ZERO_VECTOR",
    place,
    "a vector of zeros",
    "It has no direction for the cosine distance. Filter it out.",
  );
}

/** The block with each vector made 1 long. The distance between two of those is twice their cosine distance. */
export function directions(block: Block, place: Place): Block {
  const { rows, size, sparse } = block;
  const values = block.values.slice();
  for (let row = 0; row < rows; row++) {
    const vector = sparse
      ? values.subarray(sparse.starts[row], sparse.starts[row + 1])
      : centreAt({ values, size }, row);
    const scale = unitScale(squaredLength(vector), place);
    for (let i = 0; i < vector.length; i++) vector[i]! *= scale;
  }
  return { ...block, values };
}
