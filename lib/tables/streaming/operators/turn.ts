import type { Workspace } from "../../../core/storage/memory.js";
import type { ColumnBatch } from "../../columns/batch.js";
import type { Value } from "../../columns/value.js";
import { valueAt } from "../../columns/vector.js";
import type { Environment } from "../../expressions/environment.js";
import type { Stream } from "../../operators/batches/views.js";
import type { KeyColumn } from "../../operators/keys/key-column.js";
import type { PlannedBatch } from "../checkpoint/records.js";
import type { KeyedState } from "../state/keyed-state.js";

export type Row = readonly Value[];

/** The times of a batch, as one operator sees them. */
export type Clock = Omit<PlannedBatch, "offsets">;

/** What an operator is given for one partition of one batch. */
export interface Turn {
  /** The rows whose keys belong to the partition. The keys are their first columns. */
  readonly inputs: readonly Stream[];
  readonly state: KeyedState;
  readonly clock: Clock;
  readonly environment: Environment;
  readonly workspace: Workspace;
  lateRows: number;
}

/** The letter of the keys of an operator that keeps one kind of entry. */
export const ENTRIES = "e";

/** The event time in a timestamp or a window, which counts by its end. */
export function timeOf(value: Value): number | null {
  const time = Array.isArray(value) ? (value[1] as Value) : value;
  return time === null ? null : Number(time);
}

export const timeAt = (batch: ColumnBatch, time: KeyColumn | undefined, row: number): number | null =>
  time ? timeOf(valueAt(batch.columns[time.column]!, time.type, row)) : null;

/** Whether rows of this time must be dropped. If so, it counts them. A row with no time is never late. */
export function dropsAsLate(turn: Turn, time: number | null, rows = 1): boolean {
  const { lateMark } = turn.clock;
  if (time === null || lateMark === null || time > lateMark) return false;
  turn.lateRows += rows;
  return true;
}
