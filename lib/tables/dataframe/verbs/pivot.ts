import { LimitError } from "../../../base/errors/lineal-error.js";
import { batchToRows } from "../../columns/rows.js";
import type { Syntax } from "../../planner/syntax/tree.js";
import { valueSyntax } from "../column.js";
import { collectBatches } from "../execution.js";
import { invalidArgument } from "../invalid-argument.js";
import { Later } from "../later.js";
import type { Query } from "../query.js";
import { alias, literalOf } from "../syntax.js";

const MAX_VALUES = 10_000;

/** Gives the function that finishes a pivot, once its aggregates are known. */
export function pivoted(
  query: Query,
  groupBy: readonly Syntax[],
  column: Syntax,
  given: unknown,
): (aggregates: () => Syntax[]) => Query {
  if (given !== undefined && !Array.isArray(given)) throw invalidArgument("pivot", "an array of values", given);
  const values = given === undefined ? distinctValues(query, column) : { value: given.map(valueSyntax) };
  return (aggregates) => {
    // The aggregates can be checked now, even if the values must wait.
    query.derive((child) => ({ kind: "select", child, columns: aggregates(), groupBy: [] }));
    return query.derive((child) => ({
      kind: "pivot",
      child,
      groupBy,
      column,
      values: values.value,
      aggregates: aggregates(),
    }));
  };
}

function distinctValues(query: Query, column: Syntax): Later<Syntax[]> {
  const found = query.derive((child) => ({
    kind: "limit",
    count: literalOf(MAX_VALUES + 1),
    child: {
      kind: "sort",
      global: true,
      keys: [{ value: { kind: "name", parts: ["value"] }, descending: false }],
      child: { kind: "select", child, columns: [alias(column, "value")], distinct: true },
    },
  }));
  return new Later("the values that the pivot finds", async (options) => {
    const batches = await collectBatches(found, "pivot", options);
    const { schema } = found;
    const rows = batches.flatMap((batch) => batchToRows(schema, batch));
    if (rows.length > MAX_VALUES) {
      throw new LimitError(
        "TOO_MANY_PIVOT_VALUES",
        `The pivot column has more than ${MAX_VALUES} values, and each would become a column. List those you want.`,
      );
    }
    return rows.map(([value = null]): Syntax => ({ kind: "literal", value, type: schema[0]!.type }));
  });
}
