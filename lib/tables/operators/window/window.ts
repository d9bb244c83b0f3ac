import type { Workspace } from "../../../core/storage/memory.js";
import type { ColumnBatch, Vector } from "../../columns/batch.js";
import { layoutOf } from "../../columns/types.js";
import { allocate } from "../../columns/vector-builder.js";
import type { Environment } from "../../expressions/environment.js";
import type { Attribute, Expression } from "../../expressions/expression.js";
import { definitionOf } from "../../functions/aggregates/registry.js";
import { compileProjection } from "../../functions/codegen/compile.js";
import type { WindowCall, WindowOperator } from "../../planner/physical/plan.js";
import { concat } from "../batches/concat.js";
import { inRuns, keyColumns, plainVector, type Stream, withColumns } from "../batches/views.js";
import { BoundaryMarker, type Located, locator, placesOf } from "./boundaries.js";
import { FrameAggregator } from "./frame-aggregator.js";
import type { WindowTask } from "./frames.js";
import { offsetEvaluator } from "./offsets.js";
import { PAGE_ROWS, Pages } from "./pages.js";

/** Appends the window functions to rows that are sorted by partition and then by the window's order. */
export async function* window(
  input: Stream,
  columns: readonly Attribute[],
  { partitionBy, orderBy, functions }: WindowOperator,
  environment: Environment,
  workspace: Workspace,
): AsyncGenerator<ColumnBatch> {
  const pages = new Pages(workspace);
  /** Each gives one more column of a page, from those before it. */
  const stored: ((page: ColumnBatch) => Vector)[] = [];
  const store = (expression: Expression): number => {
    const position = columns.findIndex(({ id }) => expression.kind === "attribute" && id === expression.id);
    if (position >= 0) return position;
    const compute = compileProjection([expression], columns, environment);
    return columns.length + stored.push((page) => compute(page).columns[0]!) - 1;
  };
  const storeCount = (column: number): number => columns.length + stored.push(presentCounter(column)) - 1;
  const task: WindowTask = { pages, orderBy, environment, store, storeCount };
  const evaluators = functions.map(({ value }) => evaluator(task, value));
  const marker = new BoundaryMarker(
    keyColumns(columns, partitionBy),
    keyColumns(
      columns,
      orderBy.map(({ value }) => value),
    ),
  );
  try {
    for await (const run of inRuns(input, PAGE_ROWS)) {
      const page = stored.reduce((page, compute) => withColumns(page, [compute(page)]), concat(columns, run));
      pages.append(withColumns(page, marker.mark(page)));
    }
    const locate = locator(pages, columns.length + stored.length);
    for (let first = 0; first < pages.rows; first += PAGE_ROWS) {
      const located = locate(pages.at(first / PAGE_ROWS), first);
      const { length, columns: all } = located.page;
      yield { length, columns: [...all.slice(0, columns.length), ...evaluators.map((evaluate) => evaluate(located))] };
    }
  } finally {
    pages.close();
  }
}

function evaluator(task: WindowTask, call: WindowCall): (located: Located) => Vector {
  const definition = definitionOf(call);
  switch (definition.kind) {
    case "offset":
      return offsetEvaluator(task, call, definition);
    case "aggregate": {
      const aggregator = new FrameAggregator(task, call);
      return (located) => aggregator.evaluate(located);
    }
    case "ranking":
      return (located) => {
        const rank = definition.rank(placesOf(located), call);
        const values = allocate(layoutOf(call.type), located.page.length);
        for (let row = 0; row < values.length; row++) values[row] = rank(row);
        return plainVector(values);
      };
  }
}

function presentCounter(column: number): (page: ColumnBatch) => Vector {
  let count = 0;
  return ({ length, columns }) => {
    const { valid } = columns[column]!;
    return plainVector(new Float64Array(length).map((_, row) => (count += valid?.[row] ?? 1)));
  };
}
