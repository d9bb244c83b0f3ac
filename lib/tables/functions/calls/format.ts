import type { DataType } from "../../columns/data-type.js";
import { UTC } from "../../columns/time-zone.js";
import { sqlTypeName } from "../../columns/type-names.js";
import { formatterFor } from "../../columns/value-text.js";
import type { Value } from "../../columns/value.js";
import { isDatetime } from "../../expressions/coercion.js";
import type { Call, Expression, Extension } from "../../expressions/expression.js";
import { coreNode } from "../../expressions/traversal.js";
import { labelOf } from "./evaluate.js";

/** An expression as `explain` shows it, with the ids of its attributes and every cast. */
export function formatExpression<X extends Extension = never>(
  expression: Expression<X>,
  other?: (node: X) => string,
): string {
  return format(expression, true, other);
}

/** The name that Spark gives to the column of an expression that has no alias. */
export function columnName<X extends Extension = never>(
  expression: Expression<X>,
  other?: (node: X) => string,
): string {
  let node = coreNode(expression);
  while (node?.kind === "cast") node = coreNode(node.child);
  const label = node && (node === expression || node.kind === "attribute") ? labelOf(node) : undefined;
  return label ?? format(expression, false, other);
}

/** An expression as it stands inside a column's name, such as the argument of an aggregate. */
export function nameInside<X extends Extension = never>(
  expression: Expression<X>,
  other?: (node: X) => string,
): string {
  return format(expression, false, other);
}

function format<X extends Extension>(
  root: Expression<X>,
  exact: boolean,
  other: (node: X) => string = ({ kind }) => kind,
): string {
  const text = (visited: Expression<X>): string => {
    const node = coreNode(visited);
    switch (node?.kind) {
      case undefined:
        return other(visited as X); // What is not a core node is an X.
      case "attribute":
        return exact ? `${node.name}#${node.id}` : node.name;
      case "literal":
        return formatLiteral(node.value, node.type, exact);
      case "cast":
        if (node.implicit && !exact) return text(node.child);
        return `${node.lenient ? "TRY_CAST" : "CAST"}(${text(node.child)} AS ${sqlTypeName(node.type)})`;
      case "lambda":
        return `(${node.parameters.map(text).join(", ")}) -> ${text(node.body)}`;
      case "udf":
        return `${node.name}(${node.args.map(text).join(", ")})`;
      case "call":
        return formatCall(node, node.args.map(text), exact);
    }
  };
  return text(root);
}

function formatLiteral(value: Value, type: DataType, exact: boolean): string {
  if (value === null) return "NULL";
  if (typeof value === "string") return exact ? `'${value.replaceAll("'", "\\'")}'` : value;
  if (ArrayBuffer.isView(value)) return `X'${Buffer.from(value).toString("hex").toUpperCase()}'`;
  const text = formatterFor(type, UTC)(value);
  return isDatetime(type) ? `${sqlTypeName(type)} '${text}'` : text;
}

const INFIX = new Set("+ - * / % div & | ^ << >> >>> = <=> < <= > >= and or".split(" "));
/** Spark names these in capitals. */
const CAPITALS = new Set(
  (
    "acos acosh asin asinh atan atan2 atanh cbrt ceil cos cosh cot csc degrees e exp expm1 floor hypot log log10 log1p " +
    "log2 pi power radians sec signum sin sinh sqrt tan tanh"
  ).split(" "),
);
const SEEDED = new Set(["rand", "random", "randn", "uuid", "shuffle"]);
const TRIMMED_SIDES = { trim: "BOTH", ltrim: "LEADING", rtrim: "TRAILING" };
const MAX_LISTED = 25;

function formatCall(node: Call, args: string[], exact: boolean): string {
  const { name } = node;
  const [a, b, c] = args;
  if (INFIX.has(name)) return `(${a} ${name === "div" ? name : name.toUpperCase()} ${b})`;
  switch (name) {
    case "!=":
      return `(NOT (${a} = ${b}))`;
    case "not":
      return `(NOT ${a})`;
    case "~":
      return `~${a}`;
    case "negative":
      return `(- ${a})`;
    case "positive":
      return `(+ ${a})`;
    case "isnull":
      return `(${a} IS NULL)`;
    case "isnotnull":
      return `(${a} IS NOT NULL)`;
    case "like":
      return `${a} LIKE ${b}${c === undefined ? "" : ` ESCAPE ${c}`}`;
    case "in":
      return `(${a} IN (${(exact ? shortened(args.slice(1)) : args.slice(1)).join(", ")}))`;
    case "if":
      return `(IF(${args.join(", ")}))`;
    case "case":
      return `CASE ${args.map((arg, i) => `${i % 2 ? "THEN" : i === args.length - 1 ? "ELSE" : "WHEN"} ${arg}`).join(" ")} END`;
    case "trim":
    case "ltrim":
    case "rtrim":
      return b === undefined ? `${name}(${a})` : `TRIM(${TRIMMED_SIDES[name]} ${a} FROM ${b})`;
    case "getitem":
      return `${a}[${b}]`;
    case "getfield":
      return `${a}.${labelOf(node) ?? b}`;
    case "extract":
      return `extract(${a} FROM ${b})`;
  }
  // A seed that was drawn for the user is the only one of type double.
  const shown = !exact && SEEDED.has(name) && node.args.at(-1)?.type.kind === "double" ? args.slice(0, -1) : args;
  return `${CAPITALS.has(name) ? name.toUpperCase() : name}(${shown.join(", ")})`;
}

const shortened = (items: string[]): string[] =>
  items.length <= MAX_LISTED ? items : [...items.slice(0, MAX_LISTED), `... ${items.length - MAX_LISTED} more`];
