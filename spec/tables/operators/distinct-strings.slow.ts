/** A cache joins strings that do not repeat. Nothing that reads it may notice. */
import { join } from "node:path";
import { afterAll, describe, expect, it } from "vitest";
import { builderFor, ownFolder } from "../../support/backends";

/** Five batches: with fewer, their dictionaries would stay as they are. */
const ROWS = 66_000;
const TABLE = `SELECT id, if(id % 97 = 0, NULL, concat('n', id * 7919 % ${ROWS})) AS plain,
  concat(id, if(id % 5000 = 0, ' 😀', ' é'), ' and a longer tail') AS wide FROM range(0, ${ROWS}, 1, 1)`;

const QUERIES = {
  expressions: "SELECT upper(plain), length(wide) FROM $ WHERE wide LIKE '%77 é%' OR plain IS NULL",
  "group-by": "SELECT plain, max(wide), count(*) FROM $ GROUP BY plain ORDER BY plain LIMIT 500",
  sort: "SELECT * FROM (SELECT wide, rank() OVER (ORDER BY wide DESC) AS place FROM $) WHERE place % 999 = 0",
  join: "SELECT /*+ SHUFFLE_HASH(b) */ sum(hash(a.wide, b.wide, b.plain)) FROM $ a FULL JOIN $ b ON a.plain = b.plain",
  broadcast: "SELECT a.id, b.wide FROM $ a JOIN (SELECT * FROM $ WHERE id % 900 = 1) b USING (plain) ORDER BY 1",
};

const session = builderFor("inline").config("default.parallelism", 2).create();
afterAll(() => session.stop());
// The condition keeps the cache from standing in for this one.
session.sql(`${TABLE} WHERE id >= 0`).createOrReplaceTempView("fresh");
const answer = (query: string, table: string) => session.sql(query.replaceAll("$", table)).collectArrays();
const known: Record<string, unknown> = {};
const expected = async (query: string) => (known[query] ??= await answer(query, "fresh"));

describe.each(["MEMORY_ONLY", "DISK_ONLY"] as const)("distinct strings in a cache at %s", (level) => {
  const table = `at_${level}`;
  const cached = session
    .sql(TABLE.replace("SELECT id,", `SELECT '${level}' AS level, id,`))
    .persist(level)
    .drop("level");
  cached.createOrReplaceTempView(table);

  it.each(Object.entries(QUERIES))("give the same answer to %s", async (_, query) => {
    expect(await answer(query, table)).toEqual(await expected(query));
  });

  it.each(["parquet", "json"] as const)("are written to %s whole", async (format) => {
    const path = join(ownFolder(), "t");
    await cached.write[format](path);
    (await session.read[format](path)).createOrReplaceTempView("written");
    const digest = "SELECT count(plain), sum(hash(plain, wide)) FROM $";
    expect(await answer(digest, "written")).toEqual(await expected(digest));
  });

  it("take less than 100 bytes a row", () => {
    const sizes = session.status.storage().map(({ bytes }) => bytes);
    expect(Math.max(...sizes) / ROWS).toBeGreaterThan(10);
    expect(Math.max(...sizes) / ROWS).toBeLessThan(100);
  });
});
