import { readFileSync } from "node:fs";
import { join } from "node:path";
import { parse } from "csv-parse/sync";
import { expect, test } from "vitest";
import { duckdb } from "../tables/formats/duckdb-values.js";
import { ownFolder } from "../support/backends.js";
import { corpusFiles, inCorpus } from "../support/corpus.js";
import { runExample, shownRows } from "./run-example.js";

const real = (pattern: RegExp) => inCorpus(corpusFiles(["real"], pattern)[0]!);
const [green, yellow, zones] = [real(/green.*parquet/), real(/yellow.*csv/), real(/zone_lookup/)];

const asked = async (sql: string) => (await duckdb.runAndReadAll(sql)).getRows().map((row) => row.map(String));

const revenue = (path: string, prefix: string) =>
  `(SELECT date_trunc('hour', ${prefix}_pickup_datetime) AS hour, PULocationID AS zone,
           sum(total_amount::decimal(12, 2)) AS amount, count(*) AS trips
    FROM '${path}' WHERE total_amount >= 0 GROUP BY ALL)`;

test("authors", async () => {
  const path = real(/^authors/);
  const authors: string[][] = parse(readFileSync(path), { from: 2 });
  const expected = authors.map(([last, first]) => [last, first, `${last}, ${first}`]);
  expect(shownRows(await runExample("authors", path)).sort()).toEqual(expected.sort());
});

test("vaccinations", async () => {
  const path = real(/Vaccinations/);
  const top = `SELECT Recip_State, sum(Series_Complete_Yes) FROM '${path}' GROUP BY 1 ORDER BY 2 DESC LIMIT 5`;
  expect(shownRows(await runExample("vaccinations", path))).toEqual(await asked(top));
});

test("taxi-revenue", async () => {
  const output = join(ownFolder(), "revenue");
  await runExample("taxi-revenue", green, yellow, zones, output);
  const written = await asked(`SELECT * REPLACE (epoch(hour) AS hour) FROM '${output}/*.parquet' ORDER BY ALL`);
  const expected = await asked(
    `SELECT r.zone, epoch(hour), r.* EXCLUDE (zone, hour), Borough, z.Zone
     FROM (SELECT hour, zone, g.amount AS a, g.trips AS b, y.amount AS c, y.trips AS d
           FROM ${revenue(green, "lpep")} g FULL JOIN ${revenue(yellow, "tpep")} y USING (hour, zone)) r
     LEFT JOIN '${zones}' z ON LocationID = r.zone ORDER BY ALL`,
  );
  expect(expected.length).toBeGreaterThan(20_000);
  expect(written.map(String)).toEqual(expected.map(String));
});

test.each([
  ["lpep", green],
  ["tpep", yellow],
])("taxi-revenue-rdd, %s", async (prefix, path) => {
  const [[rows]] = (await asked(`SELECT count(*) FROM ${revenue(path, prefix)}`)) as [[string]];
  expect(await runExample("taxi-revenue-rdd", path)).toContain(`\n${rows} rows, of which 0 differ`);
});

test("batch-prediction beats guessing", async () => {
  const [, trips, error, guessing] = /(\d+) trips. Mean error: (\S+) minutes, against (\S+)/
    .exec(await runExample("batch-prediction", green))!
    .map(Number);
  expect(trips).toBeGreaterThan(20_000);
  expect(error).toBeLessThan(guessing! * 0.7);
});
