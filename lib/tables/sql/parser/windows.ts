import type { BoundSyntax, WindowSyntax } from "../../planner/syntax/tree.js";
import type { Parser } from "./parser.js";
import { parseSortKeys } from "./select-items.js";

/** What follows OVER: a window in parentheses, or the name of one. */
export function parseWindow(parser: Parser): WindowSyntax {
  const reference = (): WindowSyntax => ({ name: parser.name(), partitionBy: [], orderBy: [] });
  if (!parser.at("(")) return reference();
  return parser.parenthesized(() => {
    if (parser.atName() && parser.peek(1).key === ")") return reference();
    const partitioned =
      parser.accept("PARTITION", "BY") || parser.accept("DISTRIBUTE", "BY") || parser.accept("CLUSTER", "BY");
    const partitionBy = partitioned ? parser.list(() => parser.expression()) : [];
    const orderBy = parser.accept("ORDER", "BY") || parser.accept("SORT", "BY") ? parseSortKeys(parser) : [];
    const frame = parseFrame(parser);
    if (parser.at("EXCLUDE")) parser.unsupported("EXCLUDE in a window frame");
    return { partitionBy, orderBy, frame };
  });
}

function parseFrame(parser: Parser): WindowSyntax["frame"] {
  if (parser.at("GROUPS")) parser.unsupported("A GROUPS frame", "Use ROWS or RANGE.");
  const word = parser.acceptOneOf("ROWS", "RANGE");
  if (word === undefined) return undefined;
  const unit = word === "ROWS" ? "rows" : "range";
  const between = parser.accept("BETWEEN");
  const start = parseBound(parser, "PRECEDING");
  if (!between) return { unit, start, end: { kind: "current" } };
  parser.expect("AND");
  return { unit, start, end: parseBound(parser, "FOLLOWING") };
}

function parseBound(parser: Parser, unboundedSide: "PRECEDING" | "FOLLOWING"): BoundSyntax {
  if (parser.accept("CURRENT", "ROW")) return { kind: "current" };
  if (parser.accept("UNBOUNDED")) {
    parser.expect(unboundedSide);
    return { kind: "unbounded" };
  }
  const offset = parser.value();
  const side = parser.acceptOneOf("PRECEDING", "FOLLOWING") ?? parser.unexpected("PRECEDING or FOLLOWING");
  return { kind: side === "PRECEDING" ? "preceding" : "following", offset };
}

export function parseWindowClause(parser: Parser): [string, WindowSyntax][] {
  if (!parser.accept("WINDOW")) return [];
  return parser.list(() => {
    const name = parser.name();
    parser.expect("AS");
    return [name, parseWindow(parser)];
  });
}
