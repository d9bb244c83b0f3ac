import { AnalysisError } from "../../../base/errors/lineal-error.js";
import { didYouMean } from "../../../base/errors/suggestion.js";
import { answeringTo } from "../../columns/name-matching.js";
import { bindColumn } from "../../planner/analysis/names.js";
import type { RelationColumn } from "../../planner/logical/relation.js";
import type { Syntax } from "../../planner/syntax/tree.js";
import { columnList, columnSyntax, nameList, text } from "../arguments.js";
import { Column } from "../column.js";
import { invalidArgument } from "../invalid-argument.js";
import type { Query } from "../query.js";
import { named } from "../syntax.js";

type Pairs = readonly (readonly [unknown, unknown])[];

/** The columns that answer to this whole name. There is always one at least. */
export function columnsNamed(query: Query, name: string): RelationColumn[] {
  const { columns } = query;
  const found = answeringTo(columns, name);
  if (found.length > 0) return found;
  const names = columns.map((column) => column.name);
  throw new AnalysisError(
    "UNRESOLVED_COLUMN",
    `There is no column "${name}".${didYouMean(name, names)} The columns are ${names.join(", ")}.`,
  );
}

export function bind(query: Query, given: unknown): Syntax {
  const name = text(given, "col");
  return query.isReady ? bindColumn(query.relation, name) : named(name);
}

export function select(query: Query, selection: readonly unknown[]): Query {
  const columns = columnList(selection, "select");
  return query.derive((child) => ({ kind: "select", child, columns }));
}

export function selectExpr(query: Query, expressions: readonly unknown[]): Query {
  const columns = expressions.flat().map((one) => query.host.parseExpression(text(one, "selectExpr", "SQL text")));
  return query.derive((child) => ({ kind: "select", child, columns }), false);
}

export function withColumns(query: Query, values: Pairs): Query {
  const columns = values.map(([name, value]) => {
    if (value instanceof Column) return [text(name, "withColumn"), value.syntax] as const;
    throw invalidArgument("withColumn", "a column", value, " Use lit() for a constant, or col() for a column.");
  });
  return query.derive((child) => ({ kind: "withColumns", child, columns }));
}

export function rename(query: Query, pairs: Pairs): Query {
  const names = pairs.map(([from, to]) => [text(from, "withColumnRenamed"), text(to, "withColumnRenamed")] as const);
  return query.derive((child) => {
    for (const [from] of names) columnsNamed(query, from);
    return { kind: "rename", child, names };
  });
}

export function drop(query: Query, unwanted: readonly unknown[]): Query {
  const columns = unwanted.flat().map((one) => (typeof one === "string" ? one : columnSyntax(one, "drop")));
  return query.derive((child) => {
    // The analyzer passes over a column that is not there, as Spark does, and that would hide a slip.
    for (const one of columns) {
      if (typeof one === "string") columnsNamed(query, one);
      else query.derive(() => ({ kind: "select", child, columns: [one] }));
    }
    return { kind: "drop", child, columns };
  });
}

export function toDF(query: Query, names: readonly unknown[]): Query {
  const columns = nameList(names, "toDF");
  return columns.length === 0 ? query : query.derive((child) => ({ kind: "alias", child, columns }));
}

export function qualify(query: Query, given: unknown): Query {
  const name = text(given, "alias");
  return query.derive((child) => ({ kind: "alias", child, name }));
}

export function unpivot(query: Query, ids: unknown, values: unknown, nameColumn: unknown, valueColumn: unknown): Query {
  const step = {
    ids: columnList([ids], "unpivot"),
    values: values === undefined ? undefined : columnList([values], "unpivot"),
    nameColumn: text(nameColumn, "unpivot"),
    valueColumns: [text(valueColumn, "unpivot")],
  };
  return query.derive((child) => ({ kind: "unpivot", child, keepNulls: true, ...step }));
}
