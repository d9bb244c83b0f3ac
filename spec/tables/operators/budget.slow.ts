/** Jobs that once ended the process or took gigabytes, each in a process of its own. */
import { expect, it } from "vitest";
import { ownFolder } from "../../support/backends";
import { inOwnProcess } from "../../support/own-process";

const MEMORY = 64;
/** 1.25 times the budgets of two executors. */
const ALLOWED = 2.5 * MEMORY;
const WIDE = "(SELECT id AS k, concat(id, repeat('x', 4000)) AS s FROM range(100000))";

it.each([
  ["explode", "SELECT count(*) FROM (SELECT explode(sequence(id, id + 3999)) FROM range(0, 15000, 1, 1))", 6e7],
  [
    "explode where the long arrays come late",
    "SELECT count(*) FROM (SELECT explode(array_repeat(id, if(id < 15000, 0, 40000))) FROM range(0, 16000, 1, 1))",
    4e7,
  ],
  ["a misjudged broadcast", `SELECT sum(length(s)) FROM range(2000000) JOIN ${WIDE} ON id = k`, 400_488_890],
  ["a top-k of wide rows", `SELECT sum(length(s)) FROM (SELECT * FROM ${WIDE} ORDER BY -k LIMIT 50000)`, 200_250_000],
  [
    "a cross join that repeats an array",
    `SELECT sum(size(xs)) FROM (SELECT * FROM range(0, 10000, 1, 1) CROSS JOIN (SELECT sequence(id, 3999) AS xs FROM range(1))
     DISTRIBUTE BY id)`,
    4e7,
  ],
  [
    "grouping sets",
    `SELECT sum(n) FROM (SELECT max(size(xs)) AS n FROM (SELECT id, sequence(id, id + 3999) AS xs FROM range(0, 9000, 1, 1))
     GROUP BY CUBE (id % 2, id % 3))`,
    48_000,
  ],
  [
    "a running list",
    "SELECT sum(size(xs)) FROM (SELECT collect_list(id) OVER (ORDER BY id) AS xs FROM range(12000))",
    72_006_000,
  ],
])("stays within the budget in %s", async (_, query, answer) => {
  const { result, grewBy } = await inOwnProcess(
    { "executor.memory": `${MEMORY}m` },
    (session, text: string) => session.sql(text).collectArrays(),
    query,
  );
  expect(result).toEqual([[answer]]);
  expect(grewBy).toBeLessThan(ALLOWED);
});

it("keeps nothing for the empty buckets of a shuffle of 5,000 by 5,000", async () => {
  const { result, grewBy } = await inOwnProcess({ "executor.memory": `${MEMORY}m` }, (session) =>
    session
      .range(0, 50_000, 1, 5000)
      .map((n): [number, number] => [n % 40_000, n])
      .reduceByKey((a, b) => a + b, 5000)
      .count(),
  );
  expect(result).toBe(40_000);
  // An offset and a count for every pair of partitions would take 400 MB.
  expect(grewBy).toBeLessThan(250);
});

it("removes the files of RDDs that the program has dropped, though the driver makes little garbage", async () => {
  const folder = ownFolder();
  const { result } = await inOwnProcess(
    { "local.dir": folder },
    async (session, root: string) => {
      const { readdirSync } = process.getBuiltinModule("fs");
      const files = (): number =>
        readdirSync(root, { recursive: true }).filter((name) => name.includes("shuffle-")).length;
      let most = 0;
      for (let round = 0; round < 20; round++) {
        const noise = session.range(0, 10, 1, 1).map(() => process.getBuiltinModule("crypto").randomBytes(2 ** 20));
        await noise.repartition(2).count();
        most = Math.max(most, files());
      }
      return most;
    },
    folder,
  );
  expect(result).toBeLessThanOrEqual(8);
});
