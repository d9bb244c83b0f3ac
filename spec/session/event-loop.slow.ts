import { expect, it } from "vitest";
import { startDriver } from "../support/driver-script";

/** Linux tells how long the driver's thread has really run, so a busy machine does not count against it. */
const CLOCK =
  process.platform === "linux"
    ? `parseInt(require("fs").readFileSync("/proc/thread-self/schedstat", "utf8")) / 1e6`
    : "performance.now()";

const QUERIES = [
  "SELECT size(array_distinct(sequence(1, 3000000)))",
  "SELECT length(regexp_replace(repeat('ab', 200000), 'a', 'cc')), levenshtein(repeat('a', 6000), repeat('b', 6000))",
  "SELECT count(*) FROM (SELECT id % 5000, count(*) FROM range(0, 60000, 1, 200) GROUP BY 1)",
];

it("large constants and a shuffle of many partitions never hold the event loop for 100 ms", async () => {
  const body = `
    await session.sql("SELECT size(array_distinct(sequence(1, 3))), count(*) FROM range(9) GROUP BY id % 2").collect();
    const now = () => ${CLOCK};
    let [last, longest] = [now(), 0];
    const look = () => ([last, longest] = [now(), Math.max(longest, now() - last)]);
    setInterval(look, 1).unref();
    for (const query of ${JSON.stringify(QUERIES)}) await session.sql(query).collect();
    look();
    console.log(longest);`;
  const settings = { master: "local[2]", "executor.memory": "256m", "sql.shuffle.partitions": 1000 };
  const { code, stdout, stderr } = await startDriver(body, { settings }).ended;
  expect({ code, stderr }).toEqual({ code: 0, stderr: "" });
  expect(parseFloat(stdout)).toBeLessThan(100);
});
