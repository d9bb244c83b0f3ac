import { join } from "node:path";
import fc from "fast-check";
import { LinealError } from "lineal";
import { expect, it } from "vitest";
import { goldenFiles } from "../spec/tables/sql/golden/files.js";
import { ownSession } from "../spec/support/backends.js";

const statements = goldenFiles(join(import.meta.dirname, "../spec/tables/sql/recorded")).flatMap(({ cases }) =>
  cases.map(({ sql }) => sql),
);
const queries = statements.filter((sql) => !sql.startsWith("CREATE")).map((sql) => sql.match(/'[^']*'|[\w.]+|\S/g)!);
const ODDITIES = [
  "'",
  '"',
  "`",
  "/*",
  "*/",
  "/*+",
  "--",
  "\\",
  "\0",
  "😀",
  "\ud800",
  "?",
  ":",
  "=>",
  "1e999",
  "__proto__",
  "constructor",
  ";",
];
const anyToken = fc.oneof({ weight: 5, arbitrary: fc.constantFrom(...queries.flat()) }, fc.constantFrom(...ODDITIES));

/** A valid query with a few tokens added, dropped or replaced, which gets far deeper than noise does. */
const anyMutant = fc
  .tuple(
    fc.constantFrom(...queries),
    fc.array(fc.tuple(fc.nat(), fc.nat(2), fc.array(anyToken, { maxLength: 2 })), { minLength: 1, maxLength: 2 }),
  )
  .map(([tokens, edits]) =>
    edits
      .reduce((edited, [at, dropped, added]) => edited.toSpliced(at % (edited.length + 1), dropped, ...added), tokens)
      .join(" "),
  );

const anyStart = fc.constantFrom(
  "",
  "SELECT",
  "EXPLAIN",
  "DESCRIBE",
  "SHOW",
  "CREATE TEMP VIEW v",
  "DROP VIEW",
  "IDENTIFIER(",
);
const anyNoise = fc.oneof(
  fc.string({ unit: "binary" }),
  fc.tuple(anyStart, fc.array(anyToken)).map(([start, tokens]) => [start, ...tokens].join(" ")),
);

it.each([
  ["mutants of valid queries", anyMutant, 100],
  ["noise", anyNoise, 1],
])("ends in a plan or a LinealError for %s", (_, texts, leastPlans) => {
  const session = ownSession("inline");
  for (const sql of new Set(statements)) if (sql.startsWith("CREATE")) session.sql(sql);
  let plans = 0;
  fc.assert(
    fc.property(texts, (text) => {
      try {
        session.sql(text).explainString(true);
        plans++;
      } catch (error) {
        if (!(error instanceof LinealError)) throw error;
      }
    }),
    { seed: 6, numRuns: 2500 },
  );
  expect(plans).toBeGreaterThanOrEqual(leastPlans);
});
