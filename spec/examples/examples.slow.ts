import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { startPostgres } from "../../docs/examples/support/postgres.mts";
import { saved } from "../tables/formats/saved-files.js";
import { runExample, shownRows } from "./run-example.js";

test("authors", async () => {
  expect(shownRows(await runExample("authors"))).toContainEqual(["O'Brien", "Flann", "O'Brien, Flann"]);
});

test("authors, from a file and into a database of one's own", async () => {
  const server = await startPostgres();
  onTestFinished(() => server.stop());
  await server.query("CREATE TABLE authors AS SELECT 'Old' AS lname, 'Row' AS fname, '' AS name");
  const { user, password } = server.credentials;
  await runExample(
    "authors",
    saved("FNAME;born;lname\r\nÉmile;1840;Zola\r\n"),
    server.url.replace("//", `//${user}:${password}@`),
  );
  expect(await server.query("TABLE authors")).toEqual([{ lname: "Zola", fname: "Émile", name: "Zola, Émile" }]);
});

test("vaccinations", async () => {
  const output = await runExample("vaccinations");
  const totals = shownRows(output).map(([, total]) => Number(total));
  expect(totals).toHaveLength(5);
  expect(totals).toEqual(totals.toSorted((a, b) => b - a));
  expect(output).toContain(": 0 more bytes were read");
});

test("a file without the columns ends in a message", () =>
  expect(runExample("vaccinations", join("docs", "examples", "data", "authors.csv"))).rejects.toMatchObject({
    code: 1,
    stderr: 'There is no column "Recip_State". The columns are: lname, fname.\n',
  }));

test("taxi-revenue has a row for each hour of a week in six zones", async () => {
  expect(await runExample("taxi-revenue")).toContain(`Wrote ${7 * 24 * 6} rows`);
});

test("taxi-revenue-rdd", async () => {
  expect(await runExample("taxi-revenue-rdd")).toMatch(/^\d{3} rows, of which 0 differ/m);
});

test("batch-prediction is as good as the sample's noise allows", async () => {
  expect(await runExample("batch-prediction")).toContain("Mean error: 1.5 minutes");
});

test("live-counts writes the hours that are over, and counts the trips that came too late", async () => {
  const output = await runExample("live-counts");
  expect(shownRows(output).map(([, zone, trips]) => `${zone} ${trips}`)).toEqual([
    "north 2",
    "south 1",
    "north 2",
    "south 1",
  ]);
  expect(output).toContain("read 3 trips, of which 3 came too late");
});
