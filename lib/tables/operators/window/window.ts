import type { Workspace } from "../../../core/storage/memory.js";
import type { ColumnBatch, Vector } from "../../columns/batch.js";
import type { DataType } from "../../columns/data-type.js";
import { DOUBLE, layoutOf } from "../../columns/types.js";
import { allocate } from "../../columns/vector-builder.js";
import type { Environment } from "../../expressions/environment.js";
import type { Attribute, Expression } from "../../expressions/expression.js";
import { definitionOf } from "../../functions/aggregates/registry.js";
import { compileColumn } from "../../functions/codegen/compile.js";
import type { WindowCall, WindowOperator } from "../../planner/physical/plan.js";
import { type ColumnSource, pieceBytes, sideBySide } from "../batches/pieces.js";
import { keyColumns, plainVector, type Stream, viewOf, withColumns } from "../batches/views.js";
import { BoundaryMarker, type Located, locator, placesOf } from "./boundaries.js";
import { FrameAggregator } from "./frame-aggregator.js";
import type { WindowTask } from "./frames.js";
import { offsetEvaluator } from "./offsets.js";
import { inPages, Pages } from "./pages.js";

/** Appends the window functions to rows that are sorted by partition and then by the window's order. */
export async function* window(
  input: Stream,
  columns: readonly Attribute[],
  { partitionBy, orderBy, functions }: WindowOperator,
  environment: Environment,
  workspace: Workspace,
): AsyncGenerator<ColumnBatch> {
  const pages = new Pages(workspace);
  /** Each gives one more column, from those before it. */
  const stored: Stored[] = [];
  const store = (expression: Expression): number => {
    const position = columns.findIndex(({ id }) => expression.kind === "attribute" && id === expression.id);
    if (position >= 0) return position;
    const column = compileColumn(expression, columns, environment);
    const compute = (batch: ColumnBatch): Vector => column(batch, pieceBytes(workspace.limit));
    return columns.length + stored.push({ type: expression.type, compute }) - 1;
  };
  const storeCount = (column: number): number =>
    columns.length + stored.push({ type: DOUBLE, compute: presentCounter(column) }) - 1;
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
    for await (const page of inPages(stored.reduce(withStored, input), [...columns, ...stored])) {
      pages.append(withColumns(page, marker.mark(page)));
    }
    const locate = locator(pages, columns.length + stored.length);
    for (let first = 0; first < pages.rows; first += pages.pageRows) {
      const located = locate(pages.at(pages.pageOf(first)), first);
      const { length, columns: all } = located.page;
      const given = all.slice(0, columns.length).map(whole);
      yield* sideBySide(length, [...given, ...evaluators.map((evaluate) => evaluate(located))]);
    }
  } finally {
    pages.close();
  }
}

interface Stored {
  readonly type: DataType;
  /** It may stop short of the batch's last row. */
  readonly compute: (batch: ColumnBatch) => Vector;
}

function withStored(stream: Stream, { compute }: Stored): Stream {
  return (async function* () {
    for await (const batch of stream) {
      const added: ColumnSource = (from) => compute(viewOf(batch, from, batch.length));
      yield* sideBySide(batch.length, [...batch.columns.map(whole), added]);
    }
  })();
}

/** A column that is there already, and so is asked for once. */
const whole =
  (vector: Vector): ColumnSource =>
  () =>
    vector;

function evaluator(task: WindowTask, call: WindowCall): (located: Located) => ColumnSource {
  const definition = definitionOf(call);
  switch (definition.kind) {
    case "offset": {
      const evaluate = offsetEvaluator(task, call, definition);
      return (located) => whole(evaluate(located));
    }
    case "aggregate": {
      const aggregator = new FrameAggregator(task, call);
      return (located) => aggregator.evaluate(located);
    }
    case "ranking":
      return (located) => {
        const rank = definition.rank(placesOf(located), call);
        const values = allocate(layoutOf(call.type), located.page.length);
        for (let row = 0; row < values.length; row++) values[row] = rank(row);
        return whole(plainVector(values));
      };
  }
}

function presentCounter(column: number): (page: ColumnBatch) => Vector {
  let count = 0;
  return ({ length, columns }) => {
    const { valid } = columns[column]!;
    const counts = new Float64Array(length);
    for (let row = 0; row < length; row++) counts[row] = count += valid === null ? 1 : valid[row]!;
    return plainVector(counts);
  };
}
