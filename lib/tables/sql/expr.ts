import { onDemand } from "../../base/on-demand.js";
import { text } from "../dataframe/arguments.js";
import { column, type Column } from "../dataframe/column.js";

const parser = onDemand<typeof import("./parser/parse.js")>(module, "./parser/parse.js");

/** A column written in SQL: `expr("price * (1 - discount) AS net")`. Its names are checked at run time. */
export function expr(sql: string): Column {
  return column(parser().parseExpression(text(sql, "expr", "SQL text")));
}
