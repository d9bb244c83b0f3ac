import { remote } from "../../../core/closure/remote.js";
import type { Compute } from "../../../core/lineage/node.js";
import type { Workspace } from "../../../core/storage/memory.js";
import type { ColumnBatch } from "../../columns/batch.js";
import type { Environment } from "../../expressions/environment.js";
import type { Attribute } from "../../expressions/expression.js";
import type { AggregateOperator, Operator } from "../../planner/physical/plan.js";
import { Feed } from "../aggregate/feed.js";
import { finalAggregate } from "../aggregate/final.js";
import { partialAggregate } from "../aggregate/partial.js";
import { positionsIn, type Stream } from "../batches/views.js";
import { generate } from "../rows/generate.js";
import { project } from "../rows/project.js";
import { expand, filter, keyFilter, limit, sample } from "../rows/selections.js";
import { orderColumns } from "../sort/order.js";
import { sort } from "../sort/sort.js";
import { topK } from "../sort/top-k.js";
import { groupLimit } from "../window/group-limit.js";
import { window } from "../window/window.js";
import { counted, environmentOf, type Probe, streamOf } from "./streams.js";

type Columns = readonly Attribute[];

export const piping = remote(
  module,
  (operator: Operator, input: Columns, output: Columns, probe: Probe): Compute<ColumnBatch, ColumnBatch> =>
    ([source], task) =>
      counted(
        run(operator, streamOf(source!, task), input, output, environmentOf(probe, task), task.workspace),
        probe,
        task,
      ),
);

function run(
  operator: Operator,
  rows: Stream,
  input: Columns,
  output: Columns,
  environment: Environment,
  workspace: Workspace,
): Stream {
  switch (operator.kind) {
    case "project":
      return project(
        rows,
        operator.columns.map(({ value }) => value),
        input,
        environment,
      );
    case "filter":
      return filter(rows, operator.condition, input, output, environment);
    case "keyFilter":
      return keyFilter(rows, operator.keys, positionsIn(input, [operator.key])[0]!);
    case "expand":
      return expand(rows, operator.projections, input, environment);
    case "generate":
      return generate(rows, operator, input, output, environment);
    case "sample":
      return sample(rows, operator, environment);
    case "limit":
      return limit(rows, operator.count, operator.offset);
    case "aggregate":
      return aggregate(rows, operator, input, environment, workspace);
    case "window":
      return window(rows, input, operator, environment, workspace);
    case "groupLimit":
      return groupLimit(rows, operator, input);
    case "sort":
      return sort(rows, input, orderColumns(input, operator.keys), workspace);
    case "topK":
      return topK(rows, input, orderColumns(input, operator.keys), operator.count, workspace);
  }
}

function aggregate(
  rows: Stream,
  { phase, keys, aggregates }: AggregateOperator,
  input: Columns,
  environment: Environment,
  workspace: Workspace,
): Stream {
  const feeds = aggregates.map(({ value }) => new Feed(value));
  const aggregation = { keys: keys.map(({ attribute: { type } }, column) => ({ column, type })), feeds };
  if (phase === "final") return finalAggregate(rows, "states", aggregation, workspace);
  if (phase === "merge") return partialAggregate(rows, "states", input, aggregation, workspace);
  const expressions = [...keys.map(({ value }) => value), ...feeds.flatMap((feed) => feed.expressions)];
  const prepared = project(rows, expressions, input, environment);
  return phase === "partial"
    ? partialAggregate(prepared, "rows", expressions, aggregation, workspace)
    : finalAggregate(prepared, "rows", aggregation, workspace);
}
