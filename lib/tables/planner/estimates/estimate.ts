/** The likely size of each operator's output, from the statistics of the sources or else from rules of thumb. */
import type { Attribute } from "../../expressions/expression.js";
import type { SourceStatistics } from "../../formats/table-source.js";
import type { Resolved } from "../logical/attributes.js";
import { conjuncts } from "../logical/build.js";
import type { Aggregate, Named, Scan } from "../logical/plan.js";
import type { AnalyzedPlan, Subquery } from "../logical/relation.js";
import { scanRows } from "../logical/size.js";
import { childrenOf, outputOf } from "../logical/tree.js";
import {
  type ColumnEstimate,
  columnFor,
  combinations,
  type Estimate,
  guessedColumn,
  isDiscrete,
  lazily,
  measuredColumn,
  within,
} from "./columns.js";
import { estimateJoin } from "./joins.js";
import { filtered } from "./selectivity.js";

/** Stands for a table of unknown size, so that estimates stay comparable. */
const MANY_ROWS = 1e9;
const GUESSED_ROWS_PER_GROUP = 4;
const GUESSED_ELEMENTS = 10;

const estimates = new WeakMap<AnalyzedPlan, Estimate>();

export function estimate(plan: AnalyzedPlan): Estimate {
  let known = estimates.get(plan);
  if (known === undefined) estimates.set(plan, (known = compute(plan)));
  return known;
}

function compute(plan: AnalyzedPlan): Estimate {
  const inputs = childrenOf(plan).map(estimate);
  const input = inputs[0]!;
  switch (plan.kind) {
    case "scan":
      return ofScan(plan);
    case "rows":
      return guessed(plan.rows.length, plan.output);
    case "range": {
      const { start, end, step, attribute } = plan;
      const rows = Math.max(0, Math.ceil((end - start) / step));
      const statistics = { min: Math.min(start, end), max: Math.max(start, end) };
      return byPosition(rows, [attribute], () => measuredColumn(statistics, attribute.type, { rows }));
    }
    case "shared":
      return byPosition(estimate(plan.plan).rows, plan.output, (i) => columnFor(plan.columns[i]!, estimate(plan.plan)));
    case "project":
      return byPosition(input.rows, outputOf(plan), (i) => columnFor(plan.columns[i]!.value, input));
    case "filter":
      return filtered(input, conjuncts(plan.condition));
    case "aggregate":
      return ofAggregate(plan, input);
    case "expand":
      return byPosition(input.rows * plan.projections.length, plan.output, (i) => {
        const columns = plan.projections.map((row) => columnFor(row[i]!, input));
        return plan.projections.every((row) => row[i]!.kind === "literal") ? together(columns) : widest(columns);
      });
    case "join": {
      const joined = estimateJoin(plan.type, input, inputs[1]!, conjuncts(plan.condition));
      return guessed(joined.rows, outputOf(plan), joined);
    }
    case "union":
      return byPosition(total(inputs.map(({ rows }) => rows)), plan.output, (i) =>
        together(plan.children.map((child) => columnFor(outputOf(child)[i]!, estimate(child)))),
      );
    case "generate":
      return guessed(input.rows * GUESSED_ELEMENTS, outputOf(plan), input);
    case "sample":
      return fewer(input, input.rows * plan.fraction);
    case "limit":
      return fewer(input, Math.min(plan.count, input.rows));
    case "sort":
      return fewer(input, Math.min(plan.limit ?? Infinity, input.rows));
    default:
      return guessed(input?.rows ?? MANY_ROWS, outputOf(plan), input);
  }
}

function ofScan(scan: Scan): Estimate {
  const statistics = scan.source.statistics?.();
  const rows = scanRows(scan);
  const table = { rows: Number.isFinite(rows) ? rows : MANY_ROWS };
  return byPosition(table.rows, scan.output, (i) =>
    measuredColumn(statistics?.columns[scan.columns[i]!] ?? {}, scan.output[i]!.type, table),
  );
}

/** What is believed of a plan's columns, for a source that holds its rows. */
export function statisticsOf(plan: AnalyzedPlan, rows: number): SourceStatistics | undefined {
  if (!Number.isFinite(rows)) return undefined;
  const columns = outputOf(plan).map((attribute) => {
    const { isGuess, present, nulls, bounds } = columnFor(attribute, estimate(plan));
    return isGuess ? undefined : { distinct: present, nulls: nulls * rows, ...(isDiscrete(attribute.type) && bounds) };
  });
  return { rows, columns };
}

function ofAggregate(plan: Aggregate<Subquery>, input: Estimate): Estimate {
  const rows = countGroups(plan.keys, input);
  const table = { rows };
  return byPosition(rows, outputOf(plan), (i) => {
    const key = plan.keys[i];
    return key ? { ...within(columnFor(key.value, input), rows), table } : guessedColumn(table);
  });
}

export function countGroups(keys: readonly Pick<Named<Resolved>, "value">[], input: Estimate): number {
  const columns = keys.map(({ value }) => columnFor(value, input));
  const most = input.rows / (columns.some(({ isGuess }) => isGuess) ? GUESSED_ROWS_PER_GROUP : 1);
  return Math.max(1, Math.min(most, combinations(columns)));
}

const total = (numbers: readonly number[]): number => numbers.reduce((sum, n) => sum + n, 0);

const widest = (columns: readonly ColumnEstimate[]): ColumnEstimate =>
  columns.reduce((a, b) => (b.values > a.values ? b : a));

/** The branches of a union mostly draw on the same values, unless each holds a constant that names it. */
function together(columns: readonly ColumnEstimate[]): ColumnEstimate {
  const table = { rows: total(columns.map((column) => column.table.rows)) };
  const values = Math.max(widest(columns).values, columns.length);
  return { ...widest(columns), values, present: Math.min(values, total(columns.map(({ present }) => present))), table };
}

function byPosition(rows: number, output: readonly Attribute[], column: (at: number) => ColumnEstimate): Estimate {
  return lazily(rows, (id) => {
    const at = output.findIndex((attribute) => attribute.id === id);
    return at < 0 ? undefined : column(at);
  });
}

/** Rows whose columns are those of `input`, where it has them. */
function guessed(rows: number, output: readonly Attribute[], input?: Estimate): Estimate {
  const table = { rows };
  return byPosition(rows, output, (i) => input?.column(output[i]!.id) ?? guessedColumn(table));
}

const fewer = (input: Estimate, rows: number): Estimate =>
  lazily(rows, (id) => {
    const column = input.column(id);
    return column && within(column, rows);
  });
