import { AnalysisError, LimitError } from "../../../base/errors/lineal-error.js";
import { batchToRows } from "../../columns/rows.js";
import { sqlTypeName } from "../../columns/type-names.js";
import { field, isNested, STRING } from "../../columns/types.js";
import { commonType } from "../../expressions/coercion.js";
import { rowsRelation } from "../../planner/analysis/relations.js";
import type { Syntax } from "../../planner/syntax/tree.js";
import { columnSyntax } from "../arguments.js";
import { collectBatches } from "../execution.js";
import { Later } from "../later.js";
import { Query } from "../query.js";
import { alias, bound, call, literalOf } from "../syntax.js";

const MAX_ROWS = 500;

export function transpose(query: Query, given: unknown): Query {
  const chosen = given === undefined ? undefined : columnSyntax(given, "transpose");
  const rows = query.derive((child) => {
    const index =
      chosen ?? bound(query.columns[0] ?? refuse("TRANSPOSE_INVALID_INDEX_COLUMN", "There is no column to transpose."));
    const key = query.derive(() => ({ kind: "select", child, columns: [index] })).columns[0]!.attribute;
    if (isNested(key.type))
      refuse("TRANSPOSE_INVALID_INDEX_COLUMN", `Values of type ${sqlTypeName(key.type)} cannot name columns.`);
    const others = query.columns.filter(({ attribute }) => attribute.id !== key.id);
    const types = others.map(({ attribute }) => attribute.type).filter(({ kind }) => kind !== "null");
    const isMixed = new Set(types.map(({ kind }) => kind === "string")).size > 1;
    const type =
      (isMixed ? undefined : commonType(types)) ??
      refuse(
        "TRANSPOSE_NO_LEAST_COMMON_TYPE",
        `One column cannot hold ${[...new Set(types.map(sqlTypeName))].join(" and ")}. Cast them to one type.`,
      );
    const columns: Syntax[] = [
      { kind: "cast", child: index, type: STRING, lenient: false },
      ...others.map((column) =>
        alias(
          { kind: "cast", child: bound(column), type: type.kind === "null" ? STRING : type, lenient: false },
          column.name,
        ),
      ),
    ];
    const present = { kind: "filter", child, condition: call("isnotnull", [index]) } as const;
    const sorted = { kind: "sort", child: present, keys: [{ value: index, descending: false }], global: true } as const;
    return { kind: "select", child: { kind: "limit", child: sorted, count: literalOf(MAX_ROWS + 1) }, columns };
  });

  const turned = new Later("the rows that transpose turns into columns", async (options) => {
    const cells = (await collectBatches(rows, "transpose", options)).flatMap((batch) =>
      batchToRows(rows.schema, batch),
    );
    if (cells.length > MAX_ROWS) {
      throw new LimitError(
        "TRANSPOSE_EXCEED_ROW_LIMIT",
        `transpose makes a column of each row, and takes at most ${MAX_ROWS}.`,
      );
    }
    const others = rows.schema.slice(1);
    const schema = [
      field("key", STRING, false),
      ...cells.map(([name]) => field(String(name), others[0]?.type ?? STRING)),
    ];
    return rowsRelation(
      schema,
      others.map(({ name }, i) => [name, ...cells.map((row) => row[i + 1] ?? null)]),
    );
  });
  return new Query(query.host, () => ({ kind: "analyzed", relation: turned.value }));
}

function refuse(code: string, message: string): never {
  throw new AnalysisError(code, message);
}
