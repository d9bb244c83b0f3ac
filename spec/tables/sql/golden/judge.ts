import { type DataFrame, LinealError, type Session } from "lineal";
import { typeName } from "#lib/tables/columns/type-names";
import type { ParsedPlan } from "#lib/tables/planner/syntax/tree";
import { parseStatement } from "#lib/tables/sql/parser/parse";
import { type GoldenCase, sparkFailed } from "./files.js";
import { hiveRows } from "./hive-text.js";

export interface Verdict {
  /**
   * For a query that Spark answers: `matched`, `refused` or `wrong`. For one that Spark rejects: `rejected` or `accepted`.
   * For a command that Spark runs: `done` or `refused`.
   */
  readonly outcome: "matched" | "refused" | "wrong" | "rejected" | "accepted" | "done";
  readonly detail?: string;
  readonly sameNames?: boolean;
}

export async function judge(session: Session, golden: GoldenCase): Promise<Verdict> {
  let frame: DataFrame;
  let cells: string[][];
  try {
    frame = await session.sql(golden.sql).ready();
    cells = await hiveRows(frame);
  } catch (error) {
    if (!(error instanceof LinealError) || error.name === "TaskError")
      return { outcome: "wrong", detail: (error as Error).stack };
    return { outcome: sparkFailed(golden) ? "rejected" : "refused", detail: `${error.code}: ${error.message}` };
  }
  if (sparkFailed(golden)) return { outcome: "accepted", detail: golden.output.replace(/\s+/g, " ").slice(0, 300) };
  if (golden.schema === "struct<>") return { outcome: "done" };

  const { schema } = frame;
  const described = `struct<${schema.map(({ name, type }) => `${name}:${typeName(type)}`)}>`;
  const anyNames = new RegExp(
    `^struct<${schema.map(({ type }) => `.*:${escape(typeName(type).replaceAll("`", ""))}`)}>$`,
    "s",
  );

  const lines = cells.map((row) => row.join("\t"));
  const sameRows = inSomeValidOrder(cells, golden, frame.columns);
  if (sameRows && anyNames.test(golden.schema))
    return { outcome: "matched", sameNames: described === golden.schema, detail: described };
  return {
    outcome: "wrong",
    detail: `${described}\n${lines.join("\n")}\n-- expected\n${golden.schema}\n${golden.output}`,
  };
}

const escape = (text: string): string => text.replace(/[^\w]/g, "\\$&");

/** Rows may come in any order, but under ORDER BY only rows that tie may change places. */
function inSomeValidOrder(rows: string[][], { sql, output }: GoldenCase, names: readonly string[]): boolean {
  const text = (lines: string[]): string => lines.join("\n").trimEnd();
  const lines = rows.map((row) => row.join("\t"));
  if (text(lines) === output) return true;
  const statement = parseStatement(sql);
  const keys = statement.kind === "query" ? sortColumns(statement.query, names) : [];
  if (keys.length === 0 && text(lines.toSorted()) === output) return true;
  const expected = output.split("\n");
  if (text(lines.toSorted()) !== text(expected.toSorted()) || keys.includes(-1)) return false;
  return rows.every((row, i) => keys.every((key) => row[key] === expected[i]!.split("\t")[key]));
}

/** The positions of the output columns that the query is sorted by; -1 for a key that is not one of them. */
function sortColumns(plan: ParsedPlan, names: readonly string[]): number[] {
  if (plan.kind === "limit" || plan.kind === "with") return sortColumns(plan.child, names);
  if (plan.kind !== "sort" || !plan.global) return [];
  return plan.keys.map(({ value }) => {
    if (value.kind === "literal") return Number(value.value) - 1;
    return value.kind === "name"
      ? names.findIndex((name) => name.toLowerCase() === value.parts.at(-1)!.toLowerCase())
      : -1;
  });
}
