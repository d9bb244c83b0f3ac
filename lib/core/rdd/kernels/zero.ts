import { decodeFrame, encodeFrames } from "../../storage/frames.js";

const isPrimitive = (value: unknown): boolean => Object(value) !== value;

/** Makes copies of a zero value, so that a function which adds to it in place cannot mix up two keys. */
export function copier<Z>(zero: Z): () => Z {
  if (isPrimitive(zero)) return () => zero;
  const isFlat = Object.values(zero as object).every(isPrimitive);
  if (isFlat && Array.isArray(zero)) return () => zero.slice() as Z;
  if (isFlat && Object.getPrototypeOf(zero) === Object.prototype) return () => ({ ...zero });
  const [frame] = encodeFrames([zero], { compress: false });
  return () => decodeFrame(frame!)[0] as Z;
}
