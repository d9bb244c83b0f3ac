import type { SortSyntax, Syntax } from "../../planner/syntax/tree.js";
import type { Parser } from "./parser.js";

/** An expression and perhaps its alias, or the aliases of a generator's columns. */
export function parseNamed(parser: Parser): Syntax {
  const first = parser.peek();
  const child = parser.expression();
  const explicit = parser.accept("AS");
  // A word such as LIMIT begins no clause if the item ends right after it.
  const endsItem = parser.atName() && (parser.peek(1).kind === "end" || /^[,);]$/.test(parser.peek(1).key));
  if (!explicit && !endsItem && !parser.atBareAlias()) return child;
  if (child.kind === "star") parser.fail("INVALID_USAGE_OF_STAR", "* cannot have an alias.");
  const names = parser.at("(") ? parseNames(parser) : [parser.anyName()];
  return { kind: "alias", child, names, origin: parser.since(first) };
}

/** `(a, b, c)`. */
export const parseNames = (parser: Parser): string[] => parser.parenthesized(() => parser.list(() => parser.anyName()));

export function parseSortKeys(parser: Parser): SortSyntax[] {
  return parser.list(() => {
    const value = parser.expression();
    const descending = parser.acceptOneOf("ASC", "DESC") === "DESC";
    if (!parser.accept("NULLS")) return { value, descending };
    const place = parser.acceptOneOf("FIRST", "LAST") ?? parser.unexpected("FIRST or LAST");
    return { value, descending, nullsFirst: place === "FIRST" };
  });
}
