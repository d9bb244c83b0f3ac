import { expect, it } from "vitest";
import { lastJob, ownSession } from "../../support/backends";

it("gives up a partial aggregation whose keys do not repeat, tries again later, and keeps each group's order", async () => {
  const session = ownSession("inline", { "sql.adaptive.enabled": false });
  const rows = await session
    .sql(
      `SELECT count(*), sum(n), count_if(earliest = a + b * 1000), count_if(latest >= 1030000) FROM
       (SELECT id % 1000 AS a, id % 70000 DIV 1000 AS b, count(*) AS n, first(id) AS earliest, last(id) AS latest
        FROM range(0, 1100000, 1, 1) GROUP BY a, b)`,
    )
    .collectArrays();
  expect(rows).toEqual([[70_000, 1_100_000, 70_000, 70_000]]);
  // A trial of 2^16 rows, eight times as many that pass through, and one table for the rest.
  expect(lastJob(session).stages[0]!.shuffleWriteRecords).toBe(9 * 2 ** 16 + 70_000);
});
