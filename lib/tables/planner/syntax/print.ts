import { quoteName, sqlTypeName } from "../../columns/type-names.js";
import { literal } from "../../expressions/constructors.js";
import { formatExpression } from "../../functions/calls/format.js";
import { drawTree } from "../logical/draw-tree.js";
import type { CallSyntax, Grouping, ParsedPlan, Select, SortSyntax, Syntax, WindowSyntax } from "./tree.js";

/** The plan as it was written, one line an operator. */
export function printParsed(plan: ParsedPlan): string {
  return drawTree(unwrap(plan), describe, (node) => inputsOf(node).map(unwrap));
}

const unwrap = (plan: ParsedPlan): ParsedPlan => (plan.kind === "analyzed" && plan.parsed ? unwrap(plan.parsed) : plan);

function inputsOf(plan: ParsedPlan): readonly ParsedPlan[] {
  if (plan.kind === "with") return [...plan.tables.map(({ query }) => query), plan.child];
  if ("left" in plan) return [plan.left, plan.right];
  return "child" in plan ? [plan.child] : [];
}

function describe(plan: ParsedPlan): string {
  switch (plan.kind) {
    case "analyzed":
      return `Relation [${plan.relation.columns.flatMap(({ name, hidden }) => (hidden ? [] : name)).join(", ")}]`;
    case "table":
      return `Table ${dotted(plan.name)}`;
    case "values":
      return `Values ${plan.rows.length}`;
    case "tableFunction":
      return `TableFunction ${plan.name}(${list(plan.args)})`;
    case "select":
      return describeSelect(plan);
    case "pivot":
      return `Pivot [${list(plan.aggregates)}] FOR ${printSyntax(plan.column)} IN [${list(plan.values)}]`;
    case "unpivot":
      return `Unpivot ${plan.valueColumns.join(", ")} FOR ${plan.nameColumn} IN [${plan.values ? list(plan.values) : "*"}]`;
    case "lateralView":
      return `LateralView ${printSyntax(plan.generator)}`;
    case "alias":
      return `Alias ${plan.name ?? ""}${plan.columns ? `(${plan.columns.join(", ")})` : ""}`;
    case "filter":
      return `Filter ${printSyntax(plan.condition)}`;
    case "sort":
      return `Sort [${plan.keys.map(sortKey).join(", ")}]`;
    case "limit":
      return `Limit ${plan.count ? printSyntax(plan.count) : "all"}${plan.offset ? ` offset ${printSyntax(plan.offset)}` : ""}`;
    case "with":
      return `With [${plan.tables.map(({ name }) => name).join(", ")}]`;
    case "withColumns":
      return `WithColumns [${plan.columns.map(([name, value]) => `${printSyntax(value)} AS ${name}`).join(", ")}]`;
    case "drop":
      return `Drop [${plan.columns.map((name) => (typeof name === "string" ? name : printSyntax(name))).join(", ")}]`;
    case "rename":
      return `Rename [${plan.names.map(([from, to]) => `${from} AS ${to}`).join(", ")}]`;
    case "distinct":
      return plan.columns ? `Distinct [${plan.columns.join(", ")}]` : "Distinct";
    case "sample":
      return `Sample ${plan.fraction}`;
    case "repartition":
      return `${plan.ranges ? "RepartitionByRange" : plan.shuffle ? "Repartition" : "Coalesce"} ${plan.partitions ?? "default"} [${list(plan.keys)}]`;
    case "hint":
      return `Hint ${plan.name}(${list(plan.args)})`;
    case "join": {
      const using = plan.using === "natural" ? " NATURAL" : plan.using ? ` USING (${plan.using.join(", ")})` : "";
      return `Join ${plan.type}${plan.on ? ` ON ${printSyntax(plan.on)}` : using}`;
    }
    case "setOperation":
      return `${plan.operator.toUpperCase()}${plan.all ? " ALL" : ""}${plan.byName ? " BY NAME" : ""}`;
  }
}

function describeSelect({ columns, distinct, groupBy, having, qualify }: Select): string {
  const grouping = (item: Grouping | readonly Syntax[]): string => {
    if (!("kind" in item)) return `(${list(item)})`;
    return item.kind === "key" ? printSyntax(item.value) : `${item.kind}(${item.members.map(grouping).join(", ")})`;
  };
  const keys = groupBy === "all" ? "ALL" : groupBy && `[${groupBy.map(grouping).join(", ")}]`;
  const clauses =
    (keys ? ` GROUP BY ${keys}` : "") +
    (having ? ` HAVING ${printSyntax(having)}` : "") +
    (qualify ? ` QUALIFY ${printSyntax(qualify)}` : "");
  return `Select ${distinct ? "DISTINCT " : ""}[${list(columns)}]${clauses}`;
}

export function printSyntax(syntax: Syntax): string {
  switch (syntax.kind) {
    case "name":
      return dotted(syntax.parts);
    case "star":
      return (
        [...syntax.qualifier.map(quoteName), "*"].join(".") + (syntax.except ? ` EXCEPT (${list(syntax.except)})` : "")
      );
    case "bound":
      return quoteName(syntax.column.name);
    case "literal":
      return formatExpression(literal(syntax.value, syntax.type));
    case "typedText":
      return `${sqlTypeName(syntax.type)} '${syntax.text}'`;
    case "parameter":
      return typeof syntax.key === "string" ? `:${syntax.key}` : "?";
    case "cast":
      return `${syntax.lenient ? "TRY_CAST" : "CAST"}(${printSyntax(syntax.child)} AS ${sqlTypeName(syntax.type)})`;
    case "extract":
      return `${printSyntax(syntax.child)}[${printSyntax(syntax.key)}]`;
    case "outer":
      return `outer(${printSyntax(syntax.child)})`;
    case "lambda":
      return `(${syntax.parameters.join(", ")}) -> ${printSyntax(syntax.body)}`;
    case "udf":
      return `${syntax.definition.name}(${list(syntax.args)})`;
    case "alias":
      return `${printSyntax(syntax.child)} AS ${syntax.names.map(quoteName).join(", ")}`;
    case "subquery":
      return syntax.test === "in" ? `(${list(syntax.values)} IN (subquery))` : `${syntax.test}(subquery)`;
    case "call":
      return printCall(syntax);
  }
}

function printCall({ name, args, distinct, filter, over }: CallSyntax): string {
  if (args.length === 2 && /^(\W+|and|or)$/.test(name)) {
    return `(${printSyntax(args[0]!)} ${name.toUpperCase()} ${printSyntax(args[1]!)})`;
  }
  const clauses = (filter ? ` FILTER (WHERE ${printSyntax(filter)})` : "") + (over ? ` OVER ${window(over)}` : "");
  return `${name}(${distinct ? "DISTINCT " : ""}${list(args)})${clauses}`;
}

function window({ name, partitionBy, orderBy }: WindowSyntax): string {
  const clauses = [
    ...(partitionBy.length > 0 ? [`PARTITION BY ${list(partitionBy)}`] : []),
    ...(orderBy.length > 0 ? [`ORDER BY ${orderBy.map(sortKey).join(", ")}`] : []),
  ];
  return name ?? `(${clauses.join(" ")})`;
}

const dotted = (parts: readonly string[]): string => parts.map(quoteName).join(".");
const list = (items: readonly Syntax[]): string => items.map(printSyntax).join(", ");
const sortKey = ({ value, descending }: SortSyntax): string => `${printSyntax(value)} ${descending ? "DESC" : "ASC"}`;
