import type { TableSource } from "../../formats/table-source.js";
import { relationOf } from "../../planner/analysis/relations.js";
import { distinctAttributes, keepOnly } from "../../planner/logical/build.js";
import { outputOf } from "../../planner/logical/tree.js";
import { Query } from "../query.js";

/**
 * A query that reads a source in place of the plan of `query`. `sourceFor` is given that plan, and makes a source of
 * the same rows. The columns stay as they are, so an alias and a `df.col(name)` from before still find them.
 */
export function standIn(query: Query, sourceFor: (rows: Query) => TableSource): Query {
  const { host, isTyped } = query;
  return Query.typedIf(isTyped, host, () => {
    const { plan, columns } = query.relation;
    const rows = keepOnly(plan, distinctAttributes(columns.map(({ attribute }) => attribute)));
    const [source, output] = [sourceFor(Query.of(host, relationOf(rows))), outputOf(rows)];
    const scan = { kind: "scan", source, output, columns: output.map((_, i) => i), filters: [] } as const;
    return { kind: "analyzed", relation: { plan: scan, columns } };
  });
}
