import type { Monoid } from "fp-ts/lib/Monoid.js";
import { remote } from "../../../core/closure/remote.js";
import type { Compute } from "../../../core/lineage/node.js";
import type { Accumulator } from "../../../core/scheduler/shared-variables.js";
import type { ColumnBatch } from "../../columns/batch.js";
import { compactBatch } from "../../columns/rows.js";
import type { AggregateCall } from "../../expressions/aggregate-call.js";
import type { Attribute } from "../../expressions/expression.js";
import { Feed } from "../aggregate/feed.js";
import { checkState, Groups } from "../aggregate/groups.js";
import { project } from "../rows/project.js";
import { environmentOf, type Moment, streamOf } from "./streams.js";

/** The states of some aggregates over the whole of one partition. */
export type PartitionStates = readonly [partition: number, states: readonly ColumnBatch[]];

export const listingStates = remote(module, (): Monoid<readonly PartitionStates[]> => ({
  empty: [],
  concat: (a, b) => [...a, ...b],
}));

/** Passes on the `kept` columns, and aggregates on the way. A partition that is not read to its end reports nothing. */
export const observing = remote(
  module,
  (
    calls: readonly AggregateCall[],
    columns: { readonly input: readonly Attribute[]; readonly kept: readonly Attribute[] },
    moment: Moment,
    report: Accumulator<readonly PartitionStates[]>,
  ): Compute<ColumnBatch, ColumnBatch> =>
    async function* ([source], task) {
      const feeds = calls.map((call) => new Feed(call));
      const groups = new Groups({ keys: [], feeds });
      const fed = feeds.flatMap(({ expressions }) => expressions);
      const rows = project(
        streamOf(source!, task),
        [...fed, ...columns.kept],
        columns.input,
        environmentOf(moment, task),
      );
      for await (const batch of rows) {
        groups.add(batch, "rows");
        checkState(groups.bytes, task.workspace.limit);
        yield [{ length: batch.length, columns: batch.columns.slice(fed.length) }];
      }
      report.add([[task.partitionId, [...groups.batches("states")].map(compactBatch)]]);
    },
);
