import { decodeFrame, encodeFrames } from "../../core/storage/frames.js";

/** Copies of records, as a shuffle would make them: unlike `structuredClone`, it keeps their classes. */
export const copies = <T>(records: readonly T[]): T[] =>
  encodeFrames(records, { compress: false }).flatMap((frame) => decodeFrame(frame) as T[]);

export const copy = <T>(value: T): T => copies([value])[0] as T;
