import { readFileSync } from "node:fs";
import { expect, it } from "vitest";
import { corpusFolder } from "./golden/corpus.js";
import { goldenFiles, sparkFailed } from "./golden/files.js";
import { type Result, runGoldenFile } from "./golden/run.js";

/** Raise this, and the figure in docs/sql.md, whenever more queries match. */
const MATCHED = 1551;
/** Of the queries that Spark rejects, Lineal answers a few, by the standard's rules. No more may join them unnoticed. */
const ACCEPTED = 11;

it.each([
  ["optimized", true],
  ["as written", false],
])("matches Spark's golden files with plans run %s, and gives no wrong answer", async (_, optimize) => {
  const results: Result[] = [];
  for (const { cases } of goldenFiles(corpusFolder("spark-sql")))
    results.push(...(await runGoldenFile(cases, optimize)));
  const withOutcome = (wanted: Result["outcome"]) => results.filter(({ outcome }) => outcome === wanted);
  const answered = results.filter(
    (result) => result.outcome !== "fixture" && result.schema !== "struct<>" && !sparkFailed(result),
  );

  expect(withOutcome("wrong").map(({ sql, detail }) => `${sql}\n${detail}`)).toEqual([]);
  expect(withOutcome("matched").length).toBeGreaterThanOrEqual(MATCHED);
  expect(withOutcome("accepted").length).toBeLessThanOrEqual(ACCEPTED);
  const figure = `${MATCHED.toLocaleString("en")} of the ${answered.length.toLocaleString("en")} queries`;

  expect(/[\d,]+ of the [\d,]+ queries/.exec(readFileSync("docs/sql.md", "utf8"))?.[0]).toBe(figure);
});
