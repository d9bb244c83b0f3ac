import type { DataType } from "../../../columns/data-type.js";
import { keyTextFor } from "../../../columns/key-text.js";
import { arrayType, DOUBLE, field, structType } from "../../../columns/types.js";
import { valueBytes } from "../../../columns/value-bytes.js";
import type { Value } from "../../../columns/value.js";
import type { Accumulator } from "./accumulator.js";
import { BoxedAccumulator } from "./boxed.js";

export type Counted = readonly [value: Value, count: number];

interface Tally {
  readonly entries: Map<Value, [Value, number]>;
  bytes: number;
}

/**
 * Counts each distinct value of the first input. A second input says how often its row counts.
 * `finish` gets the values in the order in which they first came.
 */
export function tally(inputTypes: readonly DataType[], finish: (counted: Counted[]) => Value): Accumulator {
  const type = inputTypes[0]!;
  const keyText = keyTextFor(type);
  const count = (state: Tally, value: Value, times: number): void => {
    const key = typeof value === "object" ? keyText(value) : value;
    const entry = state.entries.get(key);
    if (entry !== undefined) entry[1] += times;
    else {
      state.entries.set(key, [value === 0 ? 0 : value, times]);
      state.bytes += 120 + valueBytes(value);
    }
  };
  return new BoxedAccumulator<Tally>({
    inputTypes,
    stateType: arrayType(structType([field("value", type), field("count", DOUBLE)])),
    empty: () => ({ entries: new Map(), bytes: 200 }),
    add: (state, [value, times = 1]) => count(state, value!, Number(times)),
    merge: (state, saved: readonly Counted[]) => saved.forEach(([value, times]) => count(state, value, times)),
    save: (state) => Array.from(state.entries.values(), (entry) => [...entry]),
    value: (state) => finish([...state.entries.values()]),
    bytes: (state) => state.bytes,
  });
}
