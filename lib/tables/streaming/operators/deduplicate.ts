import type { ColumnBatch } from "../../columns/batch.js";
import { gatherBatch } from "../../columns/gather.js";
import type { Columns } from "../../columns/rows.js";
import type { KeyColumn } from "../../operators/keys/key-column.js";
import { groupsFor } from "../state/keys.js";
import { dropsAsLate, ENTRIES, timeAt, type Turn } from "./turn.js";

/** Its output has the columns of its input. */
export interface DeduplicateSpec {
  readonly kind: "deduplicate";
  readonly keys: Columns;
  readonly time: KeyColumn | undefined;
  /** How many microseconds after its first row's time a key is forgotten, if it ever is. */
  readonly keepsFor: number | undefined;
}

/** Stores one entry for each key that it has seen. */
export async function* deduplicate({ keys, time, keepsFor }: DeduplicateSpec, turn: Turn): AsyncGenerator<ColumnBatch> {
  const { state, clock } = turn;
  const groupsOf = groupsFor(keys);
  for await (const batch of turn.inputs[0]!) {
    const firsts: number[] = [];
    for (const [row, group] of groupsOf(batch).entries()) {
      const [key, at] = [ENTRIES + group, timeAt(batch, time, row)];
      if (dropsAsLate(turn, at) || (await state.get(key))) continue;
      firsts.push(row);
      state.put(key, true, true);
      if (keepsFor !== undefined && at !== null) state.setTimer(key, at + keepsFor);
    }
    yield gatherBatch(batch, firsts);
    await state.relieve();
  }
  for await (const due of state.takeDue(clock.watermark)) {
    for (const key of due) state.delete(key);
    await state.relieve();
  }
}
