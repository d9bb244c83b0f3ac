/** The build side of a broadcast join, as it goes to the executors: one batch, whose arrays they need not decode. */
import { decodeFrame, encodeFrames } from "../../../core/storage/frames.js";
import type { ColumnBatch, Vector } from "../../columns/batch.js";
import {
  hashIndex,
  type IntegerIndex,
  integerIndex,
  type Join,
  type JoinIndex,
  withIntegerIndex,
} from "./join-index.js";

type Numbers = Exclude<Vector["values"], readonly unknown[]>;

export type PackedSide = {
  readonly length: number;
  readonly columns: readonly { readonly numbers: Numbers | null; readonly valid: Vector["valid"] }[];
  /** For each column, what is not a typed array, and so is each thread's own. */
  readonly frames: readonly Uint8Array[];
  readonly index: IntegerIndex | undefined;
};

type Objects = readonly [values: Exclude<Vector["values"], Numbers> | null, dictionary: Vector["dictionary"]];

/** An index is worth bringing along only where the executors will share it. */
export function packSide(join: Join, batch: ColumnBatch, withIndex: boolean): PackedSide {
  const objects = batch.columns.map(({ values, dictionary }): Objects => [
    ArrayBuffer.isView(values) ? null : values,
    dictionary,
  ]);
  return {
    length: batch.length,
    columns: batch.columns.map(({ values, valid }) => ({ numbers: ArrayBuffer.isView(values) ? values : null, valid })),
    frames: encodeFrames(objects, { compress: false }),
    index: withIndex ? integerIndex(join, batch) : undefined,
  };
}

export function indexPacked(join: Join, { length, columns, frames, index }: PackedSide): JoinIndex {
  const objects = frames.flatMap((frame) => decodeFrame(frame) as Objects[]); // As they were packed.
  const vectors = columns.map(({ numbers, valid }, column): Vector => {
    const [values, dictionary] = objects[column]!;
    return { values: numbers ?? values!, valid, dictionary };
  });
  const batch = { length, columns: vectors };
  return index ? withIntegerIndex(join, batch, index) : hashIndex(join, batch);
}
