import { DataError } from "../../../base/errors/lineal-error.js";
import { BINARY } from "../../columns/types.js";
import type { Value } from "../../columns/value.js";
import type { AggregateCall } from "../../expressions/aggregate-call.js";
import { BITMAP_BITS } from "../scalar/bitmaps.js";
import type { Accumulator } from "./accumulators/accumulator.js";
import { BoxedAccumulator } from "./accumulators/boxed.js";
import type { AggregateDefinition } from "./definition.js";

const BITMAP_BYTES = BITMAP_BITS / 8;

function outOfBounds(position: Value): never {
  throw new DataError(
    "INVALID_BITMAP_POSITION",
    `A bitmap has no position ${position}. Use bitmap_bit_position to get one from 0 to ${BITMAP_BITS - 1}.`,
  );
}

function setBit(bitmap: Uint8Array, position: number): void {
  if (position < 0 || position >= BITMAP_BITS) outOfBounds(position);
  bitmap[position >> 3]! |= 1 << (position & 7);
}

function setAll(bitmap: Uint8Array, other: Uint8Array): void {
  if (other.length > BITMAP_BYTES) outOfBounds(other.length * 8 - 1);
  for (let i = 0; i < other.length; i++) bitmap[i]! |= other[i]!;
}

const filling =
  (add: (bitmap: Uint8Array, input: never) => void) =>
  ({ args }: AggregateCall): Accumulator =>
    new BoxedAccumulator<Uint8Array>({
      inputTypes: [args[0]!.type],
      stateType: BINARY,
      empty: () => new Uint8Array(BITMAP_BYTES),
      add: (bitmap, [input]) => add(bitmap, input as never), // `resolve` has seen to its type.
      merge: setAll,
      save: (bitmap) => bitmap.slice(),
      value: (bitmap) => bitmap.slice(),
      bytes: () => 100 + BITMAP_BYTES,
    });

const shared = { kind: "aggregate", arity: [1, 1], empty: new Uint8Array(BITMAP_BYTES) } as const;

export const bitmapAggregates: readonly AggregateDefinition[] = [
  {
    ...shared,
    name: "bitmap_construct_agg",
    doc: "A bitmap in which the given positions are set. With `bitmap_count`, it counts distinct whole numbers exactly.",
    resolve: (args) => ({ args: [args.long(0)], type: BINARY }),
    accumulator: filling(setBit),
  },
  {
    ...shared,
    name: "bitmap_or_agg",
    doc: "The union of bitmaps.",
    resolve: (args) => ({
      args: [args.at(0).type.kind === "binary" ? args.at(0) : args.mismatch(0, "binary")],
      type: BINARY,
    }),
    accumulator: filling(setAll),
  },
];
