import { execFile } from "node:child_process";
import { join } from "node:path";
import { promisify } from "node:util";
import { expect, test } from "vitest";
import { pythonTools } from "../../../cluster/python.mts";
import { ownFolder, ownSession } from "../../../support/backends.js";

/** For each column: two values as SQL, its type in pyarrow, and the two as `other_readers.py` prints them. */
const COLUMNS: Record<string, [first: string, second: string, arrow: string, printed: unknown[]]> = {
  flag: ["true", "false", "bool", [true, false]],
  tiny: ["tinyint(-128)", "127Y", "int8", ["-128", "127"]],
  small: ["smallint(-32768)", "1S", "int16", ["-32768", "1"]],
  big: ["9007199254740993", "-9223372036854775807", "int64", ["9007199254740993", "-9223372036854775807"]],
  single: ["float(0.5)", "float('-inf')", "float", ["0.5", "-inf"]],
  real: ["double('NaN')", "0.1D", "double", ["nan", "0.1"]],
  price: ["-12.34", "0.01", "decimal128(4, 2)", ["-12.34", "0.01"]],
  total: ["123456789012.345", "-1.000", "decimal128(15, 3)", ["123456789012.345", "-1.000"]],
  huge: [`-${"9".repeat(30)}.00000001`, "1.5", "decimal128(38, 8)", [`-${"9".repeat(30)}.00000001`, "1.50000000"]],
  text: ["'é😀'", "''", "string", ["é😀", ""]],
  bytes: ["X'00ff'", "X''", "binary", ["00ff", ""]],
  day: ["DATE '2024-02-29'", "DATE '1969-12-31'", "date32[day]", ["19782", "-1"]],
  at: [
    "TIMESTAMP '2024-01-02 03:04:05.123456'",
    "TIMESTAMP '1969-12-31 23:59:59.999999'",
    "timestamp[us, tz=UTC]",
    ["1704164645123456", "-1"],
  ],
  wall: [
    "TIMESTAMP_NTZ '1970-01-01 00:00:00.000001'",
    "TIMESTAMP_NTZ '9999-12-31 23:59:59.999999'",
    "timestamp[us]",
    ["1", "253402300799999999"],
  ],
  lists: ["array(array(1, NULL), NULL)", "array()", "list<element: list<element: int32>>", [[["1", null], null], []]],
  scores: ["map('a', 1)", "map('b', NULL)", "map<string, int32 ('scores')>", [[["a", "1"]], [["b", null]]]],
  point: [
    "named_struct('x', 1, 'y', 'a')",
    "named_struct('x', NULL, 'y', 'b')",
    "struct<x: int32, y: string>",
    [
      ["1", "a"],
      [null, "b"],
    ],
  ],
};

test("pyarrow and Spark read the same values, and Lineal reads what Spark writes of them", async () => {
  const [session, folder] = [ownSession("inline"), ownFolder()];
  const columns = Object.entries(COLUMNS);
  const cases = columns.map(
    ([name, [first, second]]) => `CASE id % 3 WHEN 0 THEN ${first} WHEN 1 THEN ${second} END AS ${name}`,
  );
  const table = session.sql(`SELECT id, ${cases.join(", ")} FROM range(90)`);
  await table.write.parquet(join(folder, "snappy"));
  await table.write.parquet(join(folder, "gzip"), { compression: "gzip", rowGroupRows: 2 });
  await table.limit(0).write.parquet(join(folder, "empty"));
  // Partition folders after each kind of commit, and after an overwrite with no rows.
  const parted = (where: string) => table.selectExpr("*", "int(id % 2) AS part").where(where).write.partitionBy("part");
  await parted("false").parquet(join(folder, "parted"));
  await parted("id < 9 OR part = 0").mode("append").parquet(join(folder, "parted"));
  await parted("part = 1").mode("overwrite").parquet(join(folder, "parted"), { partitionOverwriteMode: "dynamic" });
  for (const where of ["true", "false"]) await parted(where).mode("overwrite").parquet(join(folder, "emptied"));

  const bin = pythonTools();
  const env = { ...process.env, PATH: `${bin}:${process.env["PATH"]}`, SPARK_LOCAL_IP: "127.0.0.1" };
  const script = join(__dirname, "other_readers.py");
  const { stdout } = await promisify(execFile)(`${bin}/python`, [script, folder], { env, cwd: ownFolder() });
  const seen = JSON.parse(stdout);

  const printed = Array.from({ length: 90 }, (_, id) => [
    `${id}`,
    ...columns.map(([, column]) => column[3][id % 3] ?? null),
  ]);
  for (const [name, rows] of [
    ["parted", printed.map((row, id) => [...row, `${id % 2}`])],
    ["emptied", []],
  ] as const) {
    expect(seen[name].pyarrow.rows).toEqual(rows);
    expect(seen[name].spark).toEqual({ types: [...table.dtypes, ["part", "int"]], rows });
  }
  for (const name of ["snappy", "gzip", "empty"]) {
    const rows = name === "empty" ? [] : printed;
    expect(seen[name].pyarrow).toEqual({ types: ["int64", ...columns.map(([, column]) => column[2])], rows });
    expect(seen[name].spark).toEqual({ types: table.dtypes, rows });

    const back = await session.read.parquet(join(folder, "spark", name));
    const text = (df: typeof back) => df.orderBy("id").selectExpr("string(struct(*))").collectArrays();
    expect(back.dtypes).toEqual(table.dtypes);
    expect(await text(back)).toEqual(await text(table.limit(rows.length)));
  }
});
