/** What the planner believes about a column. Estimates choose between plans that give the same rows, and nothing else. */
import type { DataType } from "../../columns/data-type.js";
import { isIntegral, isNumeric, isTimestamp } from "../../columns/types.js";
import type { Value } from "../../columns/value.js";
import type { ColumnStatistics } from "../../formats/table-source.js";
import { attributesIn, type Resolved } from "../logical/attributes.js";

export interface ColumnEstimate {
  /** How many different values it may take. Only a test on the column itself lowers this. */
  readonly values: number;
  /** How many of those are still in some row, after the tests on other columns. */
  readonly present: number;
  /** Set when `values` is only an upper bound. */
  readonly isGuess: boolean;
  /** The share of rows in which it is null. */
  readonly nulls: number;
  readonly bounds?: Bounds | undefined;
  /** Where it comes from. The columns of one table share this object. */
  readonly table: { readonly rows: number };
}

export interface Bounds {
  readonly min: number;
  readonly max: number;
}

export interface Estimate {
  readonly rows: number;
  /** Nothing for a column that the plan does not give. */
  readonly column: (id: number) => ColumnEstimate | undefined;
}

export const guessedColumn = (table: ColumnEstimate["table"]): ColumnEstimate => ({
  values: Math.max(1, table.rows),
  present: Math.max(1, table.rows),
  isGuess: true,
  nulls: 0,
  table,
});

const CONSTANT: ColumnEstimate = { ...guessedColumn({ rows: 1 }), isGuess: false };

export function measuredColumn(
  { distinct, nulls = 0, min, max }: ColumnStatistics,
  type: DataType,
  table: ColumnEstimate["table"],
): ColumnEstimate {
  const [low, high] = [onScale(min, type), onScale(max, type)];
  const bounds = low === undefined || high === undefined ? undefined : { min: low, max: high };
  const span = bounds && isDiscrete(type) ? bounds.max - bounds.min + 1 : undefined;
  const values = Math.max(1, Math.min(table.rows - nulls, distinct ?? Infinity, span ?? Infinity));
  const isGuess = distinct === undefined && span === undefined;
  return { values, present: values, isGuess, nulls: nulls / Math.max(1, table.rows), bounds, table };
}

export const isDiscrete = (type: DataType): boolean => isIntegral(type) || type.kind === "date";

/** A value as a point on a line, if it is a finite number or a time. */
export function onScale(value: Value | undefined, type: DataType): number | undefined {
  if (value == null || !(isNumeric(type) || isTimestamp(type) || type.kind === "date")) return undefined;
  const point = Number(value) / (type.kind === "decimal" ? 10 ** type.scale : 1);
  return Number.isFinite(point) ? point : undefined;
}

const DAYS_IN_YEAR = 365.25;

/** The values of an expression over some rows. */
export function columnFor(value: Resolved, input: Estimate): ColumnEstimate {
  if (value.kind === "attribute") return input.column(value.id) ?? guessedColumn({ rows: input.rows });
  if (value.kind === "literal") return value.value === null ? { ...CONSTANT, nulls: 1 } : CONSTANT;
  if (value.kind === "cast") {
    const column = columnFor(value.child, input);
    return isNumeric(value.type) && isNumeric(value.child.type) ? column : { ...column, bounds: undefined };
  }
  const read = attributesIn(value).map((attribute) => columnFor(attribute, input));
  if (read.length !== 1) return guessedColumn({ rows: input.rows });
  const column = { ...read[0]!, bounds: undefined, isGuess: true };
  const { bounds } = read[0]!;
  if (bounds && value.kind === "call" && value.name === "year" && value.args[0]!.type.kind === "date")
    return { ...atMost(column, Math.ceil((bounds.max - bounds.min + 1) / DAYS_IN_YEAR)), isGuess: false };
  return column;
}

export const atMost = (column: ColumnEstimate, values: number): ColumnEstimate => ({
  ...column,
  values: Math.max(1, Math.min(column.values, values)),
  present: Math.max(1, Math.min(column.present, values)),
});

/** The column when only this many rows are left. */
export const within = (column: ColumnEstimate, rows: number): ColumnEstimate =>
  column.present <= rows ? column : { ...column, present: Math.max(1, rows) };

/** How many different combinations these columns have. Those of one table have no more than it has rows. */
export function combinations(columns: readonly ColumnEstimate[]): number {
  const byTable = new Map<object, number>();
  for (const { table, present } of columns)
    byTable.set(table, Math.max(1, Math.min(table.rows, present * (byTable.get(table) ?? 1))));
  return [...byTable.values()].reduce((product, count) => product * count, 1);
}

/** The estimate with each column worked out once, when it is first asked for. */
export function lazily(rows: number, column: Estimate["column"]): Estimate {
  const known = new Map<number, ColumnEstimate | undefined>();
  return { rows, column: (id) => (known.has(id) ? known : known.set(id, column(id))).get(id) };
}
