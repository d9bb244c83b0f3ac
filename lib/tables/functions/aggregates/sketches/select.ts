/** Gives a function from a rank, counted from 0, to the value that sorting would put there. Reorders `values`. */
export function selectorOf(values: Float64Array, lookups: number): (rank: number) => number {
  if (lookups > MAX_SELECTIONS || needsTotalOrder(values)) {
    values.sort();
    return (rank) => values[rank]!;
  }
  let last = -2;
  // A median asks for two neighbours. After a selection, the next value is the least of those to the right.
  return (rank) => (rank === last + 1 ? least(values, rank) : select(values, (last = rank)));
}

function least(values: Float64Array, from: number): number {
  let found = values[from]!;
  for (let i = from + 1; i < values.length; i++) if (values[i]! < found) found = values[i]!;
  return found;
}

const MAX_SELECTIONS = 8;

/** `<` cannot place NaN, nor tell -0 from 0. */
function needsTotalOrder(values: Float64Array): boolean {
  for (let i = 0; i < values.length; i++) if (Number.isNaN(values[i]) || Object.is(values[i], -0)) return true;
  return false;
}

/** Quickselect. After too many poor pivots it sorts what is left, so no input takes quadratic time. */
function select(values: Float64Array, rank: number): number {
  let low = 0;
  let high = values.length - 1;
  for (let rounds = 0; low < high; rounds++) {
    if (rounds === 64) return values.subarray(low, high + 1).sort()[rank - low]!;
    const pivot = values[rank]!;
    let left = low;
    let right = high;
    while (left <= right) {
      while (values[left]! < pivot) left++;
      while (values[right]! > pivot) right--;
      if (left > right) break;
      const swapped = values[left]!;
      values[left++] = values[right]!;
      values[right--] = swapped;
    }
    if (right < rank) low = left;
    if (rank < left) high = right;
  }
  return values[rank]!;
}
