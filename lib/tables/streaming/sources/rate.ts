/** Counts from 0 at a steady pace. An offset is a number of rows, and the checkpoint keeps the time at which they began. */
import * as t from "io-ts";
import { remote } from "../../../core/closure/remote.js";
import { fromSplits } from "../../../core/rdd/primitives.js";
import { BATCH_ROWS, type ColumnBatch } from "../../columns/batch.js";
import { field, LONG, TIMESTAMP } from "../../columns/types.js";
import { Query } from "../../dataframe/query.js";
import { count, Options } from "../../formats/options.js";
import type { TableSource } from "../../formats/table-source.js";
import { scanRelation } from "../../planner/analysis/relations.js";
import { refuseSchemaAndPath } from "./fixed-columns.js";
import type { OpenSource, SourceRun } from "./source.js";
import { settled } from "./stored.js";

const OPTIONS = { rowsPerSecond: count(1), numPartitions: count(1), maxRowsPerTrigger: count(1) };
const SCHEMA = [field("timestamp", TIMESTAMP, false), field("value", LONG, false)];
const DEFAULT_ROWS = 10_000_000;

const Start = t.type({ millis: t.number });

export const countedRows = remote(
  module,
  (startMillis: number, rowsPerSecond: number, columns: readonly number[]) =>
    function* ([from, to]: readonly [number, number]): Iterable<ColumnBatch[]> {
      const timeOf = (value: number): number => (startMillis + Math.round((value * 1000) / rowsPerSecond)) * 1000;
      for (let first = from; first < to; first += BATCH_ROWS) {
        const length = Math.min(BATCH_ROWS, to - first);
        const vectors = columns.map((column) => {
          const values = new Float64Array(length);
          for (let row = 0; row < length; row++) values[row] = column === 0 ? timeOf(first + row) : first + row;
          return { values, valid: null, dictionary: null };
        });
        yield [{ length, columns: vectors }];
      }
    },
);

export const openRate: OpenSource = async (host, request) => {
  refuseSchemaAndPath(request, SCHEMA);
  const { context } = host;
  const options = new Options("the rate source", request.options).decode(OPTIONS);
  const { rowsPerSecond = 1, numPartitions = context.defaultParallelism, maxRowsPerTrigger = DEFAULT_ROWS } = options;
  const description = `rate of ${rowsPerSecond} a second`;

  const between = (startMillis: number, from: number, to: number): TableSource => ({
    description,
    schema: SCHEMA,
    sizeInBytes: 16 * (to - from),
    scan({ columns }) {
      const edge = (partition: number): number => from + Math.floor((partition * (to - from)) / numPartitions);
      const splits = Array.from({ length: numPartitions }, (_, i) => [edge(i), edge(i + 1)] as const);
      return fromSplits(context, "rate", splits, countedRows(startMillis, rowsPerSecond, columns));
    },
  });

  return {
    description,
    identity: description,
    schema: SCHEMA,
    isTyped: false,
    async open({ store, planned, availableNow }: SourceRun<number>) {
      const { millis } = await settled(store, Start, planned !== undefined, async () => ({ millis: Date.now() }));
      // As in Spark, the rows of a second come together, when it has passed.
      const due = (): number => Math.floor((Date.now() - millis) / 1000) * rowsPerSecond;
      const last = availableNow ? due() : Infinity;
      return {
        async next(from: number = 0) {
          const to = Math.min(due(), last, from + maxRowsPerTrigger);
          return to > from ? to : undefined;
        },
        read: async (from: number = 0, to: number) => Query.of(host, scanRelation(between(millis, from, to))),
      };
    },
  };
};
