/** Random programs as text, so that Node and a browser can each run the very same one. */
import * as fc from "fast-check";

const partitions = fc.integer({ min: 1, max: 4 });
const key = fc.constantFrom(
  "0",
  "1",
  "2",
  "-0",
  "NaN",
  '"a"',
  '"é😀"',
  '""',
  "null",
  "[1, 2]",
  "{ id: 1 }",
  "7n",
  "new Date(5)",
);
const pairs = fc.array(fc.tuple(key, fc.integer({ min: -5, max: 20 })), { minLength: 1, maxLength: 9 });
const source = fc
  .tuple(pairs, partitions)
  .map(([all, count]) => `session.parallelize([${all.map((pair) => `[${pair}]`)}], ${count})`);

/** Each takes pairs of a key and a number, and gives such pairs. */
const operator = fc.oneof(
  fc.constantFrom(
    "map(([k, v]) => [v % 3, v + offset])",
    "filter(([, v]) => v % 2 === 0)",
    "flatMap(([k, v]) => (v > 5 ? [[k, v], [k, 1]] : []))",
    "mapValues((v) => twice(v))",
    "flatMapValues((v) => [v, v + table.value.size])",
    "mapPartitions((all) => [...all].reverse())",
    "values().keyBy((v) => v % 2)",
    "zipWithIndex().map(([[k], i]) => [k, i])",
    "sortBy(([, v]) => -v)",
    "sample(false, 0.7, 3)",
    "distinct()",
    "cache()",
  ),
  fc
    .tuple(
      fc.constantFrom(
        "reduceByKey((a, b) => a + b, #)",
        "groupByKey(#).mapValues((all) => all.length)",
        "partitionBy(#)",
        "coalesce(#)",
        "repartition(#)",
      ),
      partitions,
    )
    .map(([text, count]) => text.replace("#", String(count))),
  fc
    .tuple(
      fc.constantFrom(
        "union(#)",
        "join(#).mapValues(([a, b]) => a - b)",
        "cogroup(#).mapValues(([a, b]) => a.length - b.length)",
        "subtractByKey(#)",
      ),
      source,
    )
    .map(([text, other]) => text.replace("#", other)),
);

const rddCase = fc
  .tuple(
    source,
    fc.array(operator, { minLength: 1, maxLength: 4 }),
    fc.constantFrom("glom().collect()", "collect()", "take(3)", "values().sum()"),
  )
  .map(([first, operators, action]) => [first, ...operators, action].join("."));

const sqlCase = fc
  .tuple(
    fc.constantFrom(
      "SELECT id % 3 AS g, count(*) AS n, avg(id) AS mean FROM # GROUP BY ALL ORDER BY g",
      "SELECT a.id, md5(string(b.id)) AS digest FROM # a JOIN # b ON a.id = b.id * 2 WHERE a.id < 9",
      "SELECT id, sum(id) OVER (PARTITION BY id % 2 ORDER BY id) AS total FROM #",
      "SELECT DISTINCT upper(concat('é', id % 4)) AS s, date_add(DATE '2024-02-27', int(id % 4)) AS day FROM #",
      "SELECT CAST(id / 7 AS DECIMAL(9, 3)) AS d, crc32(binary(string(id))) AS c FROM # WHERE id IN (SELECT id + 2 FROM #)",
    ),
    fc.nat(20),
    partitions,
  )
  .map(
    ([query, rows, count]) =>
      `session.sql(${JSON.stringify(query.replaceAll("#", `range(0, ${rows}, 1, ${count})`))}).collect()`,
  );

/** The body of a program that has `session`. It prints each action's records, and then the stages of its jobs. */
export const programs = (cases: number): fc.Arbitrary<string> =>
  fc
    .array(fc.oneof({ arbitrary: rddCase, weight: 4 }, { arbitrary: sqlCase, weight: 1 }), {
      minLength: cases,
      maxLength: cases,
    })
    .map(
      (actions) => `
      session.conf.set("sql.shuffle.partitions", 3);
      const [offset, table] = [4, session.broadcast(new Set(["x"]))];
      function twice(n) { return n * 2 + offset; }
      let reported = 0;
      function report(records) {
        console.log("%o", records);
        for (const { name, stages } of session.status.jobs().slice(reported)) {
          for (const { id, skipped, tasks, operators, shuffleWriteRecords } of stages)
            console.log(name, id, skipped, tasks.length, shuffleWriteRecords, operators.map((each) => each.name + each.partitions).join());
          reported++;
        }
      }
      ${actions.map((action) => `report(await ${action});`).join("\n")}`,
    );
