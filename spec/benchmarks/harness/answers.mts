/** Decides whether two engines gave the same answer. */
import type { Answer, Cell, Reply, Rows } from "./protocol.mts";

/** Engines add floating-point numbers in different orders. */
const TOLERANCE = 1e-6;
/** Spark's rules round a quotient of decimals to six places, where other engines give a double. */
const LAST_PLACE = 1e-6;

/** Says how `actual` differs from `expected`, or gives undefined. A fraction may also be out by `slack`. */
export function difference(actual: Reply["answer"], expected: Reply["answer"], slack = 0): string | undefined {
  if ("rows" in actual && "rows" in expected) return rowsDifference(actual, expected, LAST_PLACE + slack);
  const agree = !("rows" in actual || "rows" in expected) && actual.length > 0 && same(actual, expected, slack);
  return agree ? undefined : `${JSON.stringify(actual)}, and not ${JSON.stringify(expected)}`;
}

/** The order is not compared, because a query's ORDER BY may leave ties. */
function rowsDifference({ rows }: Rows, expected: Rows, slack: number): string | undefined {
  if (rows.length !== expected.rows.length) return `${rows.length} rows, and not ${expected.rows.length}`;
  const unmatched = expected.rows.toReversed();
  for (const row of rows) {
    const at = unmatched.findLastIndex((other) => same(row, other, slack));
    if (at < 0) return `the row ${JSON.stringify(row)}, and not ${JSON.stringify(unmatched.at(-1))}`;
    unmatched.splice(at, 1);
  }
  return undefined;
}

const same = (a: Answer | readonly Cell[], b: Answer | readonly Cell[], slack: number): boolean =>
  a.length === b.length && a.every((cell, i) => near(cell, b[i]!, slack));

function near(a: Cell, b: Cell, slack: number): boolean {
  if (typeof a !== "number" || typeof b !== "number") return a === b;
  const areCounts = Number.isSafeInteger(a) && Number.isSafeInteger(b) && Math.abs(a) < 1e12;
  return areCounts ? a === b : Math.abs(a - b) <= TOLERANCE * Math.abs(b) + slack;
}
