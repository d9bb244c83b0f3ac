import { mkdirSync, readdirSync, renameSync, rmSync, statSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { afterAll, expect, test } from "vitest";
import { builderFor, ownFolder } from "../../../support/backends.js";
import { failure, folderWith, typesOf } from "../saved-files.js";

const session = builderFor("inline").config("sql.session.timeZone", "Asia/Tokyo").create();
afterAll(() => session.stop());

async function parquetAt(path: string, select: string): Promise<void> {
  const folder = join(ownFolder(), "rows");
  await session.sql(select).coalesce(1).write.parquet(folder);
  mkdirSync(dirname(path), { recursive: true });
  renameSync(
    join(
      folder,
      readdirSync(folder).find((name) => name.endsWith(".parquet"))!,
    ),
    path,
  );
}

const logFile = (root: string, version: number, ending = "json") =>
  join(root, "_delta_log", `${String(version).padStart(20, "0")}.${ending}`);

async function table(files: Record<string, string>, ...commits: object[][]): Promise<string> {
  const root = join(ownFolder(), "table");
  mkdirSync(join(root, "_delta_log"), { recursive: true });
  for (const [name, select] of Object.entries(files)) await parquetAt(join(root, name), select);
  commits.forEach((actions, i) =>
    writeFileSync(logFile(root, i), actions.map((one) => JSON.stringify(one)).join("\n")),
  );
  return root;
}

const column = (name: string, type: unknown, stored?: string) => ({
  name,
  type,
  metadata: { "delta.columnMapping.physicalName": stored },
});
const struct = (...fields: object[]) => ({ type: "struct", fields });
const start = (fields: object[], more = {}, protocol: object = { minReaderVersion: 1 }) => [
  { protocol },
  { metaData: { format: { provider: "parquet" }, schemaString: JSON.stringify(struct(...fields)), ...more } },
];
const add = (path: string, more = {}) => ({ add: { path, ...more } });
const N = [column("n", "integer")];
const rows = async (df: ReturnType<typeof session.read.delta>) => (await df).collectArrays();

const partitioned = () =>
  table(
    {
      "k=a b/1.parquet": "SELECT 1 n",
      "k=a b/2.parquet": "SELECT 2 n",
      "k=c/3.parquet": "SELECT 3 n",
      "k=c/stray.parquet": "SELECT 9 n",
    },
    [
      ...start([column("k", "string"), ...N], { partitionColumns: ["k"] }),
      add("k=a%20b/1.parquet", { partitionValues: { k: "a b" } }),
    ],
    [add("k=a%20b/2.parquet", { partitionValues: { k: "a b" } }), { remove: { path: "k%3Da%20b/1.parquet" } }],
    [add("k=c/3.parquet", { partitionValues: { k: "c" } })],
  );

test.each([
  ["Hudi", ".hoodie/hoodie.properties", "city=Ulm/1.parquet"],
  ["Hudi", ".hoodie/hoodie.properties", "europe/germany/ulm/5f1c-0_1-24-36_20240131100000123.parquet"],
  ["Iceberg", "metadata/00001-5f1c.metadata.json", "data/1.parquet"],
  ["Iceberg", "metadata/v1.metadata.json", "data/city=Ulm/1.parquet"],
])("a table of %s, with %s and %s, is refused by name", async (format, marker, file) => {
  const root = folderWith({ [marker]: "{}" });
  await parquetAt(join(root, file), "SELECT 1 AS n");
  for (const path of [root, dirname(join(root, file)), join(root, "**/*.parquet")]) {
    expect(await failure(session.read.parquet(path))).toContain(
      `UNSUPPORTED_TABLE: ${root} is an Apache ${format} table`,
    );
  }
  expect(await rows(session.read.parquet([join(root, file)]))).toEqual([[1]]);
});

const [EARLY, LATE] = ["20240131100000123", "20240201100000123"];

test.each<[timeline: string[], secondGroup: string, isRead: boolean]>([
  [[`${EARLY}.commit`, `${LATE}.inflight`, `${LATE}.commit`, `metadata/${LATE}.deltacommit`], "b", true],
  [[`timeline/${EARLY}_${EARLY}.commit`, `timeline/${LATE}_${LATE}.commit`], "b", true],
  [[`${EARLY}.commit`, `${LATE}.commit`], "a", false],
  [[`${EARLY}.commit`, `${LATE}.inflight`], "b", false],
  [[`${LATE}.commit`], "b", false],
  [[`${EARLY}.commit`, `${LATE}.commit`, "20240301100000123.replacecommit"], "b", false],
  [[`${EARLY}.commit`, `${LATE}.commit`, "20240301100000123.deltacommit"], "b", false],
])("a Hudi table with %j and the file groups a and %s is read: %s", async (timeline, group, isRead) => {
  const root = folderWith(Object.fromEntries(timeline.map((name) => [`.hoodie/${name}`, "{}"])));
  await parquetAt(join(root, `ulm/a-0_1-2-3_${EARLY}.parquet`), "SELECT 1 AS n");
  await parquetAt(join(root, `ulm/${group}-0_1-2-3_${LATE}.parquet`), "SELECT 2 AS n");
  const reading = rows(session.read.parquet(join(root, "ulm")));
  if (isRead) expect(await reading).toEqual([[1], [2]]);
  else expect(await failure(reading)).toMatch(/^UNSUPPORTED_TABLE/);
});

test.each<[change: object, oldName: string, isRead: boolean]>([
  [{}, "n", true],
  [{}, "renamed", false],
  [{ operation: "overwrite" }, "n", false],
  [{ "total-delete-files": "1" }, "n", false],
  [{ "total-data-files": "2" }, "n", false],
  [{ "total-files-size": "1" }, "n", false],
])("an Iceberg table with %j, whose column was called %s, is read: %s", async (change, oldName, isRead) => {
  const root = folderWith({ "metadata/v9.metadata.json": "{}" });
  await parquetAt(join(root, "data/1.parquet"), "SELECT 1 AS n");
  const size = String(statSync(join(root, "data/1.parquet")).size);
  const totals = { "total-data-files": "1", "total-delete-files": "0", "total-files-size": size };
  const metadata = {
    "current-snapshot-id": 5,
    snapshots: [{ "snapshot-id": 5, summary: { operation: "append", ...totals, ...change } }],
    "current-schema-id": 1,
    schemas: [oldName, "n"].map((name, id) => ({ "schema-id": id, fields: [{ id: 1, name, type: "int" }] })),
  };
  writeFileSync(join(root, "metadata/v10.metadata.json"), JSON.stringify(metadata));
  const reading = rows(session.read.parquet(join(root, "data")));
  if (isRead) expect(await reading).toEqual([[1]]);
  else expect(await failure(reading)).toMatch(/^UNSUPPORTED_TABLE/);
});

test("folders that are merely called data and metadata are no Iceberg table", async () => {
  const root = folderWith({ "metadata/columns.json": "{}" });
  await parquetAt(join(root, "data/1.parquet"), "SELECT 1 AS n");
  expect(await rows(session.read.parquet(join(root, "data")))).toEqual([[1]]);
});

test("only the files of a version count, however the folder is reached", async () => {
  const root = await partitioned();
  const latest = [
    ["a b", 2],
    ["c", 3],
  ];
  expect(await rows(session.read.delta(root))).toEqual(latest);
  expect(await rows(session.read.parquet(`${root}/`))).toEqual(latest);
  expect(await rows(session.read.delta(root, { versionAsOf: 0 }))).toEqual([["a b", 1]]);
  expect(await rows(session.read.schema("n bigint").parquet(root))).toEqual([
    [2, "a b"],
    [3, "c"],
  ]);
  const numbers = async (...paths: string[]) =>
    (await (await session.read.parquet(paths)).select("n").collectArrays()).flat();
  expect(await numbers(join(root, "k=a b"))).toEqual([2]);
  expect(await numbers(join(root, "*/*.parquet"))).toEqual([2, 3]);
  expect(await numbers(dirname(root))).toEqual([2, 3]);
  expect(await numbers(root, await partitioned())).toEqual([2, 3, 2, 3]);
  expect(await numbers(join(root, "k=a b/1.parquet"))).toEqual([1]);
});

test("a version that cannot be rebuilt, and a write, are refused", async () => {
  const root = await partitioned();
  expect(await failure(session.read.delta(root, { versionAsOf: 3 }))).toMatch(/^VERSION_NOT_FOUND.*latest is 2/);
  expect(await failure(session.sql("SELECT 4 n, 'c' k").write.mode("append").partitionBy("k").parquet(root))).toMatch(
    /Delta table/,
  );
  rmSync(join(root, "k=a b/1.parquet"));
  expect(await failure(session.read.delta(root, { versionAsOf: 0 }))).toMatch(/^PATH_NOT_FOUND.*VACUUM/);
  writeFileSync(logFile(root, 2), '{"add": {"path": "k=c/3.par');
  expect(await failure(session.read.delta(root))).toMatch(/^CORRUPT_DELTA_LOG.*line 1/);
  rmSync(logFile(root, 1));
  expect(await failure(session.read.parquet(root))).toMatch(/^VERSION_NOT_FOUND.*commit 1/);
  expect(await failure(session.read.delta(dirname(root)))).toMatch(/^NOT_DELTA/);
});

test("a checkpoint in parts counts only when it is whole", async () => {
  const root = await table(
    { "1.parquet": "SELECT 1 n", "2.parquet": "SELECT 2 n" },
    [...start(N), add("1.parquet")],
    [add("2.parquet")],
  );
  const part = (i: number) => logFile(root, 1, `checkpoint.000000000${i}.0000000002.parquet`);
  await parquetAt(part(1), "SELECT named_struct('path', '1.parquet') AS add");
  expect(await rows(session.read.delta(root))).toEqual([[1], [2]]);
  await parquetAt(
    part(2),
    `SELECT named_struct('path', '2.parquet') AS add, named_struct('minReaderVersion', 1) AS protocol,
      named_struct('format', named_struct('provider', 'parquet'), 'schemaString', '${JSON.stringify(struct(...N))}') AS metaData`,
  );
  for (const version of [0, 1]) rmSync(logFile(root, version));
  expect(await rows(session.read.delta(root))).toEqual([[1], [2]]);
});

test("renamed columns are found by their stored names, and a time in the log is UTC", async () => {
  const fields = [
    column("b", "integer", "a"),
    column("s", struct(column("new", "string", "old")), "c2"),
    column("at", "timestamp", "c3"),
  ];
  const root = await table({ "xy/1.parquet": "SELECT 1 a, 2 b, named_struct('old', 'kept') c2" }, [
    ...start(
      fields,
      { partitionColumns: ["at"], configuration: { "delta.columnMapping.mode": "name" } },
      { minReaderVersion: 2 },
    ),
    add("xy/1.parquet", { partitionValues: { c3: "2024-01-02 03:04:05" } }),
  ]);
  const at = new Date("2024-01-02T03:04:05Z");
  expect(await (await session.read.delta(root)).collect()).toEqual([{ b: 1, s: { new: "kept" }, at }]);
  expect(await (await session.read.schema("s struct<new: string>").delta(root)).collect()).toEqual([
    { s: { new: "kept" }, at },
  ]);
});

test("a table with no files has its columns", async () => {
  const df = await session.read.delta(await table({}, start([...N, column("d", "decimal(5,2)")])));
  expect([typesOf(df), await df.count()]).toEqual(["n int, d decimal(5,2)", 0]);
});

const featuring = (...readerFeatures: string[]) => ({ minReaderVersion: 3, readerFeatures });

test.each<[string, object[]]>([
  ["v2Checkpoint", start(N, {}, featuring("timestampNtz", "v2Checkpoint"))],
  ["reader version 4", start(N, {}, { minReaderVersion: 4 })],
  [
    "deletionVectors",
    [...start(N, {}, featuring("deletionVectors")), add("1.parquet", { deletionVector: { pathOrInlineDv: "x" } })],
  ],
  ["variantType", start([column("v", "variant")], {}, featuring("variantType"))],
  ['columnMapping in the mode "id"', start(N, { configuration: { "delta.columnMapping.mode": "id" } })],
  ["outside its own folder", [...start(N), add("../other/1.parquet")]],
  ["outside its own folder", [...start(N), add("file:///other/1.parquet")]],
])("%s is refused by name", async (feature, actions) => {
  const root = await table({}, actions);
  for (const format of ["delta", "parquet"]) {
    expect(await failure(session.read.format(format).load(root))).toMatch(
      new RegExp(`^UNSUPPORTED_DELTA_FEATURE.*${feature}`),
    );
  }
});
