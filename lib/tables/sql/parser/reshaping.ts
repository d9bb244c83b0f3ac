import type { ParsedPlan, Syntax } from "../../planner/syntax/tree.js";
import type { Parser } from "./parser.js";
import { parseNamed, parseNames } from "./select-items.js";

/** After `LATERAL VIEW`: `[OUTER] explode(x) [name] [AS] columns`. */
export function parseLateralView(parser: Parser, child: ParsedPlan): ParsedPlan {
  const outer = parser.accept("OUTER");
  const generator = parser.value();
  const name = parser.atBareAlias() ? parser.name() : undefined;
  const columns = parser.accept("AS") || parser.atBareAlias() ? parser.list(() => parser.anyName()) : [];
  return { kind: "lateralView", child, generator, outer, name, columns, origin: generator.origin };
}

/** After `PIVOT`: `(aggregates FOR column IN (values))`. */
export function parsePivot(parser: Parser, child: ParsedPlan): ParsedPlan {
  return parser.parenthesized(() => {
    const aggregates = parser.list(() => parseNamed(parser));
    parser.expect("FOR");
    const column = parser.value();
    return { kind: "pivot", child, aggregates, column, values: parseInList(parser) };
  });
}

/** After `UNPIVOT`: `[INCLUDE NULLS] (value FOR name IN (columns))`. */
export function parseUnpivot(parser: Parser, child: ParsedPlan): ParsedPlan {
  const keepNulls = !parser.accept("EXCLUDE", "NULLS") && parser.accept("INCLUDE", "NULLS");
  return parser.parenthesized(() => {
    const valueColumns = parser.at("(") ? parseNames(parser) : [parser.name()];
    parser.expect("FOR");
    const nameColumn = parser.name();
    return { kind: "unpivot", child, valueColumns, nameColumn, values: parseInList(parser), keepNulls };
  });
}

function parseInList(parser: Parser): Syntax[] {
  parser.expect("IN");
  return parser.parenthesized(() => parser.list(() => parseNamed(parser)));
}

/** After `TABLESAMPLE`: `(n PERCENT | n ROWS | BUCKET x OUT OF y) [REPEATABLE (seed)]`. */
export function parseSample(parser: Parser, child: ParsedPlan): ParsedPlan {
  const first = parser.peek();
  const number = (): number =>
    parser.peek().kind === "number" ? parseFloat(parser.next().text) : parser.unexpected("a number");
  const amount = parser.parenthesized((): number | Syntax => {
    if (parser.accept("BUCKET")) return number() / (parser.expect("OUT", "OF"), number());
    if (parser.peek(1).key !== "PERCENT") {
      const count = parser.value();
      parser.expect("ROWS");
      return count;
    }
    const percent = number();
    parser.next();
    return percent / 100;
  });
  const seed = parser.accept("REPEATABLE") ? parser.parenthesized(number) : Math.floor(Math.random() * 2 ** 31);
  if (typeof amount !== "number") return { kind: "limit", child, count: amount };
  return { kind: "sample", child, fraction: amount, withReplacement: false, seed, origin: parser.since(first) };
}
