import { didYouMean } from "../../../base/errors/suggestion.js";
import { sqlTypeName } from "../../columns/type-names.js";
import { isIntegral, LONG } from "../../columns/types.js";
import { commonType } from "../../expressions/coercion.js";
import { attribute } from "../../expressions/constructors.js";
import { someNode } from "../../expressions/traversal.js";
import { coerce } from "../../functions/calls/call.js";
import { attributesIn, type Resolved } from "../logical/attributes.js";
import { named } from "../logical/build.js";
import { at, fail } from "../logical/failure.js";
import { checkSize } from "../logical/limits.js";
import type { AnalyzedPlan, Relation, Subquery } from "../logical/relation.js";
import { outputOf } from "../logical/tree.js";
import type { Syntax } from "../syntax/tree.js";
import { analyzeAlias, analyzeLateralView } from "./column-verbs.js";
import { constantValue, resolve } from "./expressions.js";
import { GENERATOR_NAMES } from "./generators.js";
import { copyRelation, relationOf, rowsRelation } from "./relations.js";
import { type Context, scopeOver } from "./scope.js";

const oneRow = (): Relation => rowsRelation([], [[]]);

export function analyzeTable(name: readonly string[], { commonTables, environment: { catalog } }: Context): Relation {
  const [first, second] = name as [string, ...string[]];
  const found =
    second === undefined
      ? (commonTables.get(first.toLowerCase())?.() ?? catalog.table(first))
      : /^(spark_catalog\.)?default$/i.test(name.slice(0, -1).join("."))
        ? catalog.table(`default.${name.at(-1)}`)
        : name.length === 2
          ? catalog.file(first, second)
          : undefined;
  if (found === undefined) {
    const text = name.join(".");
    const advice = didYouMean(text, [...commonTables.keys(), ...catalog.tableNames()]);
    return fail("TABLE_OR_VIEW_NOT_FOUND", `There is no table or view "${text}".${advice}`);
  }
  checkSize(found.plan);
  return analyzeAlias(name.at(-1), undefined, copyRelation(found));
}

export function analyzeValues(written: readonly (readonly Syntax[])[], context: Context): Relation {
  const scope = scopeOver([], "VALUES", context);
  const [first = []] = written;
  const cells = written.map((row) => {
    if (row.length !== first.length) {
      const message = `The first row of VALUES has ${first.length} columns, but this one has ${row.length}.`;
      at(row[0] ?? {}, () => fail("INVALID_INLINE_TABLE", message));
    }
    return row.map((cell) => resolve(cell, scope));
  });
  const schema = first.map((cell, i) => {
    const name = cell.kind === "alias" ? cell.names[0]! : `col${i + 1}`;
    const types = cells.map((row) => row[i]!.type);
    const mixed = (): string => [...new Set(types.map(sqlTypeName))].join(" and ");
    const type = commonType(types) ?? fail("INVALID_INLINE_TABLE", `Column ${i + 1} of VALUES mixes ${mixed()}.`);
    return { name, type, nullable: cells.some((row) => row[i]!.nullable) };
  });
  const rows = cells.map((row) => row.map((cell, i) => coerce<Subquery>(cell, schema[i]!.type)));
  if (rows.some((row) => row.some(isLate)))
    return relationOf(
      unionOfRows(
        rows,
        schema.map(({ name }) => name),
      ),
    );
  const values = rows.map((row, r) =>
    row.map((cell, i) => at(written[r]![i]!, () => constantValue(cell, "A cell of VALUES", context))),
  );
  return rowsRelation(schema, values);
}

const CLOCKS = new Set(["current_date", "curdate", "current_timestamp", "now", "localtimestamp", "unix_timestamp"]);

/** Whether a cell can only be computed when the query runs: it reads the clock or an outer query. */
const isLate = (cell: Resolved): boolean =>
  attributesIn(cell).length > 0 || someNode<Subquery>(cell, (node) => node.kind === "call" && CLOCKS.has(node.name));

function unionOfRows(rows: readonly (readonly Resolved[])[], names: readonly string[]): AnalyzedPlan {
  const children = rows.map((row): AnalyzedPlan => {
    return { kind: "project", child: oneRow().plan, columns: row.map((cell, i) => named(names[i]!, cell)) };
  });
  return { kind: "union", children, output: outputOf(children[0]!).map(({ name, type }) => attribute(name, type)) };
}

export function analyzeTableFunction(written: string, args: readonly Syntax[], context: Context): Relation {
  const name = written.toLowerCase();
  if (name === "range") return analyzeRange(args, context);
  if (!GENERATOR_NAMES.includes(name)) {
    const advice = didYouMean(name, ["range", ...GENERATOR_NAMES]);
    fail("UNRESOLVABLE_TABLE_VALUED_FUNCTION", `There is no table function "${written}".${advice}`);
  }
  const generator: Syntax = { kind: "call", name, args };
  return analyzeLateralView({ kind: "lateralView", generator, outer: false, columns: [] }, oneRow(), context);
}

function analyzeRange(args: readonly Syntax[], context: Context): Relation {
  if (args.length < 1 || args.length > 4) {
    fail("WRONG_NUM_ARGS", "range takes (end), or (start, end), and then perhaps a step and a number of partitions.");
  }
  const numbers = args.map((arg) =>
    at(arg, () => {
      const given = resolve(arg, scopeOver([], "range", context));
      const expression = given.type.kind === "string" ? coerce<Subquery>(given, LONG) : given;
      const value = constantValue(expression, "An argument of range", context);
      if (isIntegral(expression.type) && typeof value === "number") return value;
      return fail("DATATYPE_MISMATCH", "range takes whole numbers whose size is below 2^53.");
    }),
  );
  const [start, end, step = 1, partitions] = (numbers.length === 1 ? [0, ...numbers] : numbers) as [
    number,
    number,
    ...number[],
  ];
  if (step === 0) fail("INVALID_PARAMETER_VALUE", "The step of range cannot be 0.");
  if (partitions !== undefined && partitions < 1)
    fail("INVALID_PARAMETER_VALUE", "range needs at least one partition.");
  return relationOf({ kind: "range", attribute: attribute("id", LONG, false), start, end, step, partitions });
}
