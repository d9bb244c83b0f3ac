import type { ColumnBatch } from "../../columns/batch.js";
import { limit } from "../../operators/rows/selections.js";
import { ENTRIES, type Turn } from "./turn.js";

/** It has no keys, so all its rows meet in one partition. */
export interface LimitSpec {
  readonly kind: "limit";
  readonly keys: readonly [];
  readonly count: number;
}

const KEY = `${ENTRIES}\n`;

/** Stores the number of rows that have passed. */
export async function* firstRows({ count }: LimitSpec, { inputs, state }: Turn): AsyncGenerator<ColumnBatch> {
  const before = (await state.get<number>(KEY)) ?? 0;
  let passed = before;
  for await (const batch of limit(inputs[0]!, Math.max(0, count - before), 0)) {
    passed += batch.length;
    yield batch;
  }
  if (passed > before) state.put(KEY, passed, before === 0);
}
