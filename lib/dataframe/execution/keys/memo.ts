/** A table of notes by dictionary position, with room for this many. A dictionary that is being received may grow. */
export function widened(notes: Int32Array | undefined, length: number): Int32Array {
  if (notes === undefined) return new Int32Array(length);
  if (notes.length >= length) return notes;
  const larger = new Int32Array(Math.max(length, notes.length * 2));
  larger.set(notes);
  return larger;
}
