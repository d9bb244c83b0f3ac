import { isDeepStrictEqual } from "node:util";
import { UsageError } from "../../base/errors/lineal-error.js";
import { isNumeric } from "../columns/types.js";
import type { Grouping, Syntax } from "../planner/syntax/tree.js";
import { columnList, columnSyntax, nameList } from "./arguments.js";
import type { Column } from "./column.js";
import type { DataFrame, Framing } from "./dataframe.js";
import type { StateFunction, StateOptions } from "./group-state.js";
import { invalidArgument } from "./invalid-argument.js";
import type { Query } from "./query.js";
import { alias, bound, call, named, STAR } from "./syntax.js";
import type { AllValid, Valid } from "./types/checks.js";
import type { AllAggregates, Brief, Briefly, Pivoting, Summarized } from "./types/grouping.js";
import type { ColumnName, ColumnOrName, Many, Operand } from "./types/operands.js";
import type { RowOf } from "./types/row.js";
import { pivoted } from "./verbs/pivot.js";

/** Rows of type `T` in groups, waiting for aggregates. `By` and `Pivot` record the columns that will result. */
export class GroupedData<T, By, Pivot = never> {
  /** @internal */
  constructor(
    private readonly query: Query,
    private readonly keys: readonly Syntax[],
    private readonly finish: (aggregates: () => Syntax[]) => Query,
    private readonly pivotable: boolean,
    private readonly frame: Framing,
  ) {}

  /**
   * Gives one row for each group, with its keys and then the aggregates. It shuffles, after aggregating within each
   * partition.
   *
   * @example
   * await trips.groupBy("zone").agg(avg("fare").as("mean")).orderBy("zone").first(); // { zone: "north", mean: 15 }
   */
  agg<const C extends Many<Column>>(...aggregates: AllAggregates<T, By, C>): DataFrame<Summarized<T, By, Pivot, C>> {
    const columns = aggregateList(aggregates);
    return this.frame(this.finish(() => columns));
  }

  /** Gives the number of rows in each group, in a column named `count`. It shuffles. */
  count(): DataFrame<Summarized<T, By, Pivot, [Column<number, "count", never>]>> {
    return this.frame(this.finish(() => [alias(call("count", [STAR]), "count")]));
  }

  /** Gives each group's sums of the named columns, or of every column of numbers if none is named. It shuffles. */
  sum<const C extends readonly ColumnName<T>[]>(
    ...names: Brief<T, C, "sum">
  ): DataFrame<Briefly<T, By, Pivot, C, "sum">> {
    return this.#each("sum", names);
  }

  /** Gives each group's means of the named columns, or of every column of numbers if none is named. It shuffles. */
  avg<const C extends readonly ColumnName<T>[]>(
    ...names: Brief<T, C, "avg">
  ): DataFrame<Briefly<T, By, Pivot, C, "avg">> {
    return this.#each("avg", names);
  }

  /** The same as `avg`. */
  mean<const C extends readonly ColumnName<T>[]>(
    ...names: Brief<T, C, "avg">
  ): DataFrame<Briefly<T, By, Pivot, C, "avg">> {
    return this.#each("avg", names);
  }

  /** Gives each group's least values of the named columns, or of every column of numbers. It shuffles. */
  min<const C extends readonly ColumnName<T>[]>(...names: AllValid<T, C>): DataFrame<Briefly<T, By, Pivot, C, "min">> {
    return this.#each("min", names);
  }

  /** Gives each group's greatest values of the named columns, or of every column of numbers. It shuffles. */
  max<const C extends readonly ColumnName<T>[]>(...names: AllValid<T, C>): DataFrame<Briefly<T, By, Pivot, C, "max">> {
    return this.#each("max", names);
  }

  /**
   * Spreads the aggregates over one column for each of the `values` of a column. Without `values` it takes a job to
   * find them, so the result's columns are known only after `ready` or its first action.
   *
   * @example
   * await trips.groupBy().pivot("zone", ["north", "south"]).agg(sum("fare")).first(); // { north: 30, south: 5 }
   */
  pivot<C extends ColumnOrName<T>, const Values extends readonly Operand[] = readonly Operand[]>(
    column: Valid<T, C>,
    values?: Values,
  ): GroupedData<T, By, Pivoting<Values>> {
    if (!this.pivotable) throw new UsageError("UNSUPPORTED_PIVOT", "pivot goes once, straight after groupBy.");
    const finish = pivoted(this.query, this.keys, columnSyntax(column, "pivot"), values);
    return new GroupedData(this.query, this.keys, finish, false, this.frame);
  }

  /**
   * Calls a function for each key that has new rows, with a state that lasts from batch to batch, and gives the rows that
   * it gives. It shuffles. Outside a stream, the function is called once for each key.
   *
   * @example
   * const Total = t.type({ zone: t.string, rides: codecs.int });
   * const totals = trips.groupBy("zone").flatMapGroupsWithState({ state: codecs.int, output: Total }, (key, rows, state) => {
   *   state.update((state.getOption() ?? 0) + rows.length);
   *   return [{ zone: key.zone, rides: state.get() }];
   * });
   * await totals.orderBy("zone").first(); // { zone: "north", rides: 2 }
   */
  flatMapGroupsWithState<S, U>(
    options: StateOptions<S, U>,
    f: StateFunction<Summarized<T, By, never, []>, T, NoInfer<S>, NoInfer<U>>,
  ): DataFrame<RowOf<U>> {
    if (!this.pivotable) {
      throw new UsageError("UNSUPPORTED_FEATURE", "flatMapGroupsWithState goes straight after groupBy.");
    }
    return this.frame(this.query.host.streams.verbs.flatMapGroupsWithState(this.query, this.keys, options, f));
  }

  #each(name: string, given: readonly unknown[]): DataFrame<never> {
    const chosen = nameList(given, name).map(named);
    const numbers = (): Syntax[] => this.query.columns.filter(({ attribute }) => isNumeric(attribute.type)).map(bound);
    return this.frame(this.finish(() => (chosen.length > 0 ? chosen : numbers()).map((value) => call(name, [value]))));
  }
}

function aggregateList(given: readonly unknown[]): Syntax[] {
  const columns = columnList(given, "agg");
  if (columns.length === 0) throw invalidArgument("agg", 'at least one aggregate, such as sum("x")', given);
  return columns;
}

const aggregated = (query: Query, groupBy: readonly Grouping[], columns: () => Syntax[]): Query =>
  query.derive((child) => ({ kind: "select", child, columns: columns(), groupBy, withKeys: true }));

/** @internal */
export function aggregateAll(query: Query, given: readonly unknown[]): Query {
  const columns = aggregateList(given);
  return aggregated(query, [], () => columns);
}

/** @internal */
export function groupBySets<T, By>(
  query: Query,
  sets: unknown,
  given: readonly unknown[],
  frame: Framing,
): GroupedData<T, By> {
  if (!Array.isArray(sets) || sets.length === 0 || !sets.every(Array.isArray)) {
    throw invalidArgument("groupingSets", "an array of arrays of columns", sets);
  }
  const keys = columnList(given, "groupingSets");
  query.derive((child) => ({ kind: "select", child, columns: keys })); // So that a wrong key fails at this call.
  const asKey = (member: Syntax): Syntax => {
    const key = keys.find((one) => isDeepStrictEqual(one, member));
    if (key) return key;
    throw new UsageError(
      "INVALID_ARGUMENT",
      "Each column in a set of groupingSets must also be listed after the sets.",
    );
  };
  const members = sets.map((set) => columnList(set, "groupingSets").map(asKey));
  const groupBy: Grouping[] = [{ kind: "sets", members, over: keys }];
  return new GroupedData(query, keys, (columns) => aggregated(query, groupBy, columns), false, frame);
}

/** @internal */
export function group<T, By>(
  query: Query,
  kind: "groupBy" | "rollup" | "cube",
  given: readonly unknown[],
  frame: Framing,
): GroupedData<T, By> {
  const keys = columnList(given, kind);
  query.derive((child) => ({ kind: "select", child, columns: keys })); // So that a wrong key fails at this call.
  const groupBy: Grouping[] =
    kind === "groupBy" ? keys.map((value) => ({ kind: "key", value })) : [{ kind, members: keys.map((key) => [key]) }];
  return new GroupedData(query, keys, (columns) => aggregated(query, groupBy, columns), kind === "groupBy", frame);
}
