import type { Value } from "./value.js";

/** What an array takes for each of its elements, besides the element itself. */
export const ELEMENT_BYTES = 8;
const ARRAY_BYTES = 48;

/** Roughly what a value takes on the heap, beyond the slot that holds it. A part that it has twice counts twice. */
export function valueBytes(value: Value): number {
  if (typeof value === "string") return 20 + value.length;
  if (typeof value !== "object" || value === null) return 0;
  if (ArrayBuffer.isView(value)) return 100 + value.length;
  let bytes = ARRAY_BYTES;
  for (const element of value) bytes += ELEMENT_BYTES + valueBytes(element);
  return bytes;
}

const SAMPLES = 16;

/** A quicker `valueBytes`, for which a few elements of a long array stand for the rest. */
export function sampledBytes(value: Value): number {
  if (typeof value !== "object" || value === null || ArrayBuffer.isView(value)) return valueBytes(value);
  const step = Math.ceil(value.length / SAMPLES);
  let bytes = ARRAY_BYTES + value.length * ELEMENT_BYTES;
  for (let at = 0; at < value.length; at += step) bytes += sampledBytes(value[at]!) * Math.min(step, value.length - at);
  return bytes;
}
