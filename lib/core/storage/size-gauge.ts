import { estimateSize, SLOT, STRING_HEADER } from "./size.js";

const MAX_SKIPPED = 256;
const SKIPPED_BYTES = 32 * 1024;

/** Sizes a stream of values at a few nanoseconds each: it measures some objects, and takes the rest to be alike. */
export class SizeGauge {
  private typical = 0;
  private measured = 0;
  private skip = 0;

  sizeOf(value: unknown): number {
    if (typeof value === "number") return SLOT;
    if (typeof value === "string") return STRING_HEADER + value.length;
    if (typeof value !== "object" || value === null) return SLOT;
    const conspicuous = Array.isArray(value) ? value.length > MAX_SKIPPED : ArrayBuffer.isView(value);
    if (conspicuous) return estimateSize(value);
    return this.skip-- > 0 ? this.typical : this.measure(value);
  }

  private measure(value: object): number {
    const size = estimateSize(value);
    this.typical += Math.ceil((size - this.typical) / Math.min(++this.measured, 8));
    this.skip = Math.min(this.measured >> 2, MAX_SKIPPED, Math.floor(SKIPPED_BYTES / this.typical));
    return size;
  }
}
