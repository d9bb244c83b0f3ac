import type { DataType as ArrowType, Field as ArrowField } from "@uwdata/flechette";

export type { ArrowField, ArrowType };

/** One column of one record batch, as Arrow lays it out in memory. Flechette's batches have this shape. */
export interface ArrowArray {
  readonly length: number;
  readonly nullCount: number;
  /** A bit for each row, 0 for null. It counts only if there are nulls. */
  readonly validity?: Uint8Array | undefined;
  /** How many bits of `validity`, and of the values of booleans, come before the first row. */
  readonly firstBit?: number;
  readonly values?: ArrayBufferView | undefined;
  readonly offsets?: Int32Array | BigInt64Array | undefined;
  /** The lengths of a list view's lists. */
  readonly sizes?: Int32Array | BigInt64Array | undefined;
  /** The buffers that a string view's long values lie in. */
  readonly data?: readonly Uint8Array[] | undefined;
  readonly children?: readonly ArrowArray[] | undefined;
  readonly dictionary?: { readonly data: readonly ArrowArray[] } | undefined;
}

/** The entry in a field's metadata that holds an interval's exact type, for which Arrow has no spelling. */
export const TYPE_KEY = "lineal:type";

export const MAGIC = Buffer.from("ARROW1");
