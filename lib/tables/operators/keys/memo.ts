/** A table of notes by dictionary position, with room for this many. A dictionary that is being received may grow. */
export function widened(notes: Int32Array | undefined, length: number): Int32Array {
  if (notes === undefined) return new Int32Array(length);
  if (notes.length >= length) return notes;
  const larger = new Int32Array(Math.max(length, notes.length * 2));
  larger.set(notes);
  return larger;
}

/**
 * Writes each code's note, less `bias`, and tells whether all had one. A note of 0 is none. With no calls in it, this
 * loop waits for many cache misses at once.
 */
export function recall(notes: Int32Array, codes: Int32Array, into: Int32Array, bias: number): boolean {
  const { length } = codes;
  let row = 0;
  for (; row + 4 <= length; row += 4) {
    const a = notes[codes[row]!]!;
    const b = notes[codes[row + 1]!]!;
    const c = notes[codes[row + 2]!]!;
    const d = notes[codes[row + 3]!]!;
    if (a === 0 || b === 0 || c === 0 || d === 0) return false;
    into[row] = a - bias;
    into[row + 1] = b - bias;
    into[row + 2] = c - bias;
    into[row + 3] = d - bias;
  }
  for (; row < length; row++) if ((into[row] = notes[codes[row]!]! - bias) === -bias) return false;
  return true;
}
