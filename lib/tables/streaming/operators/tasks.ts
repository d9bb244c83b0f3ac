// What executors run for a streaming query.
import type { Monoid } from "fp-ts/lib/Monoid.js";
import { remote } from "../../../core/closure/remote.js";
import { flatMapBatches } from "../../../core/lineage/batches.js";
import type { Compute } from "../../../core/lineage/node.js";
import type { Accumulator } from "../../../core/scheduler/shared-variables.js";
import type { ColumnBatch } from "../../columns/batch.js";
import { gatherBatch } from "../../columns/gather.js";
import { add } from "../../columns/integer.js";
import { batchFromRows, type Columns, compactBatch } from "../../columns/rows.js";
import type { Integer } from "../../columns/value.js";
import type { AggregateCall } from "../../expressions/aggregate-call.js";
import { Feed } from "../../operators/aggregate/feed.js";
import { partialAggregate } from "../../operators/aggregate/partial.js";
import { pick } from "../../operators/batches/views.js";
import type { KeyColumn } from "../../operators/keys/key-column.js";
import { environmentOf, type Moment, streamOf } from "../../operators/tasks/streams.js";
import type { Place } from "../checkpoint/folder.js";
import type { PartitionState } from "../checkpoint/records.js";
import { EMPTY_STATE, KeyedState } from "../state/keyed-state.js";
import { groupsFor, hashOf } from "../state/keys.js";
import { aggregate } from "./aggregate.js";
import { deduplicate } from "./deduplicate.js";
import { joinStreams } from "./join.js";
import { firstRows } from "./limit.js";
import { sessions } from "./sessions.js";
import type { OperatorSpec } from "./spec.js";
import { stateFunction, type UserCode } from "./state-function.js";
import type { Clock, Turn } from "./turn.js";

export const greatest = remote(module, (): Monoid<number> => ({ empty: -Infinity, concat: (a, b) => Math.max(a, b) }));

export const countingRows = remote(
  module,
  (rows: Accumulator<number>): Compute<ColumnBatch, ColumnBatch> =>
    async function* ([input], task) {
      for await (const batch of streamOf(input!, task)) {
        rows.add(batch.length);
        yield [batch];
      }
    },
);

/** Notes the latest time in the last column, and passes on the columns that are `kept`. */
export const watchingTimes = remote(
  module,
  (kept: readonly number[], latest: Accumulator<number>): Compute<ColumnBatch, ColumnBatch> =>
    async function* ([input], task) {
      for await (const batch of streamOf(input!, task)) {
        const { values, valid } = batch.columns.at(-1)!;
        let most = -Infinity;
        for (let row = 0; row < batch.length; row++) if (valid?.[row] !== 0) most = Math.max(most, Number(values[row]));
        latest.add(most);
        yield [pick(batch, kept)];
      }
    },
);

/** A key that holds the starts of windows, and is to come out as the windows. */
export interface StartKey extends KeyColumn {
  readonly length: number;
}

/** An aggregation whose input has so many keys, and then what the calls read. */
export interface Reduction {
  readonly keyCount: number;
  readonly calls: readonly AggregateCall[];
  readonly startKey: StartKey | undefined;
}

function withWindows(batch: ColumnBatch, { column, length, type }: StartKey): ColumnBatch {
  const starts = Array.from(batch.columns[column]!.values as ArrayLike<Integer>);
  const windows = batchFromRows(
    [{ type }],
    starts.map((start) => [[start, add(start, length)]]),
  );
  return { ...batch, columns: batch.columns.with(column, windows.columns[0]!) };
}

/** Aggregates within a partition. */
export const reducing = remote(
  module,
  (columns: Columns, { keyCount, calls, startKey }: Reduction): Compute<ColumnBatch, ColumnBatch> =>
    async function* ([input], task) {
      const keys = columns.slice(0, keyCount).map(({ type }, column) => ({ column, type }));
      const aggregation = { keys, feeds: calls.map((call) => new Feed(call)) };
      const states = partialAggregate(streamOf(input!, task), "rows", columns, aggregation, task.workspace);
      for await (const batch of states) yield [startKey ? withWindows(batch, startKey) : batch];
    },
);

/** Sends each row to the partition that has its key's state. That must be the same one in every version. */
export const routing = remote(
  module,
  (keys: Columns, partitions: number): Compute<ColumnBatch, readonly [number, ColumnBatch]> =>
    async function* ([input], task) {
      const groupsOf = groupsFor(keys);
      for await (const batch of streamOf(input!, task)) {
        const rows = Array.from({ length: partitions }, (): number[] => []);
        groupsOf(batch).forEach((group, row) => rows[hashOf(group) % partitions]!.push(row));
        for (const [partition, own] of rows.entries()) {
          if (own.length > 0) yield [[partition, compactBatch(gatherBatch(batch, own))]];
        }
      }
    },
);

/** The last record of each partition of an operator. */
export interface Report {
  readonly state: PartitionState;
  readonly updated: number;
  readonly removed: number;
  readonly late: number;
}

/** Where an operator stands when a batch begins. */
export interface Standing {
  readonly place: Place;
  readonly operator: number;
  /** By partition, or none before the first batch. */
  readonly states: readonly PartitionState[];
  readonly clock: Clock;
  readonly moment: Moment;
}

function run(spec: OperatorSpec, code: UserCode | undefined, turn: Turn): AsyncGenerator<ColumnBatch> {
  switch (spec.kind) {
    case "aggregate":
      return aggregate(spec, turn);
    case "sessions":
      return sessions(spec, turn);
    case "deduplicate":
      return deduplicate(spec, turn);
    case "join":
      return joinStreams(spec, turn);
    case "limit":
      return firstRows(spec, turn);
    case "stateFunction":
      return stateFunction(spec, code!, turn);
  }
}

export const operating = remote(
  module,
  (spec: OperatorSpec, code: UserCode | undefined, standing: Standing): Compute<ColumnBatch, ColumnBatch | Report> =>
    async function* (sources, task) {
      const { place, operator, states, clock, moment } = standing;
      const { partitionId, workspace } = task;
      const state = new KeyedState(place, `${operator}/${partitionId}`, states[partitionId] ?? EMPTY_STATE, workspace);
      const inputs = sources.map((source) => streamOf(source, task));
      const turn = { inputs, state, clock, environment: environmentOf(moment, task), workspace, lateRows: 0 };
      for await (const batch of run(spec, code, turn)) yield batch.length > 0 ? [compactBatch(batch)] : [];
      yield [{ state: await state.finish(), ...state.counts, late: turn.lateRows }];
    },
);

export const takingReports = remote(
  module,
  (): Compute<ColumnBatch | Report, Report> =>
    async ([input]) =>
      flatMapBatches(await input!.open(), (records) => [records.filter((record) => "state" in record)]),
);

export const takingRows = remote(
  module,
  (columns: readonly number[]): Compute<ColumnBatch | Report, ColumnBatch> =>
    async ([input]) =>
      flatMapBatches(await input!.open(), (records) => [
        records.flatMap((record) => ("state" in record ? [] : [pick(record, columns)])),
      ]),
);
