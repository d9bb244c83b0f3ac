import { appendFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { afterAll, describe, expect, test } from "vitest";
import { packFiles } from "#lib/tables/formats/table/packing";
import { builderFor, lastJob, upTo } from "../../../support/backends.js";
import { failure, folderWith, saved, typesOf } from "../saved-files.js";

const session = builderFor("inline").create();
afterAll(() => session.stop());

describe("split sizes", () => {
  const MB = 2 ** 20;
  const sizes = (files: number[], parallelism: number, extension = "csv") =>
    packFiles(
      files.map((size, i) => ({ path: `/${i}.${extension}`, size, modified: 0 })),
      { maxPartitionBytes: 128 * MB, openCostInBytes: 4 * MB, parallelism },
    ).map((splits) => splits.reduce((sum, { start, end }) => sum + end - start, 0) / MB);

  test("give each thread an equal share, within Spark's limits", () => {
    expect(sizes([147.5 * MB], 2)).toEqual([73.75, 73.75]);
    expect(sizes([300 * MB], 2)).toEqual([75, 75, 75, 75]);
    expect(sizes(Array(3).fill(70 * MB), 2)).toEqual([107, 103]);
    expect(sizes([3 * MB], 8)).toEqual([3]);
  });

  test("small files are packed together, and gzip is never cut", () => {
    expect(sizes(Array(10).fill(MB), 2)).toEqual([5, 5]);
    expect(sizes([300 * MB], 2, "csv.gz")).toEqual([300]);
  });
});

test("paths are files, folders, globs or lists", async () => {
  const folder = folderWith({
    "a.csv": "n\n1",
    "b.csv.gz": gzipSync("n\n2"),
    "deep/c.csv": "n\n3",
    _SUCCESS: "",
    ".a.csv.crc": "\0",
    "empty.csv": "",
  });
  const read = async (paths: string | string[], options = {}) =>
    (await (await session.read.csv(paths, options)).collectArrays()).flat();
  expect(await read(folder)).toEqual([1, 2, 3]);
  expect(await read(`${folder}/*.csv*`)).toEqual([1, 2]);
  expect(await read(folder, { pathGlobFilter: "*.csv" })).toEqual([1, 3]);
  expect(await read([join(folder, "deep"), `file://${folder}/a.csv`])).toEqual([3, 1]);
  expect(await (await session.read.format("CSV").option("path", `${folder}/a.csv`).load()).collect()).toEqual([
    { n: 1 },
  ]);
});

test("what cannot be read is named", async () => {
  const folder = folderWith({ _SUCCESS: "" });
  expect(await failure(session.read.csv(`${folder}/*.csv`))).toMatch(/^PATH_NOT_FOUND/);
  expect(await failure(session.read.csv(folder))).toMatch(/^NO_DATA_FILES/);
  expect(await (await session.read.schema("n int").csv(folder)).count()).toBe(0);
  expect(await failure(session.read.format("parqet").load(folder))).toMatch(/^UNKNOWN_FORMAT.*"parquet"/);
  expect(await failure(session.read.csv(saved(gzipSync("n\n1\n").subarray(0, 15), "a.gz")))).toMatch(/^CORRUPT_GZIP/);
});

test("a file that changes after it was opened is an error, not other rows", async () => {
  const path = saved("n\n1\n");
  const df = await session.read.csv(path);
  appendFileSync(path, "2\n");
  expect(await failure(df.collect())).toMatch(/^FILE_CHANGED/);
});

describe("partition folders", () => {
  const table = () =>
    folderWith(
      Object.fromEntries(upTo(4).map((i) => [`year=${2020 + (i >> 1)}/zip=0${i % 2}/data.csv`, `n,m\n${i},${i}\n`])),
    );

  test("become columns, whose codes stay text", async () => {
    const df = await session.read.csv(table());
    expect(typesOf(df)).toBe("n int, m int, year int, zip string");
    expect(await df.select("zip", "n", "year").collectArrays()).toEqual([
      ["00", 0, 2020],
      ["01", 1, 2020],
      ["00", 2, 2021],
      ["01", 3, 2021],
    ]);
  });

  test("are pruned", async () => {
    const df = await session.read.csv(table());
    expect(await df.where("year > 2020 AND zip IN ('01', '09')").select("n").collectArrays()).toEqual([[3]]);
    expect(lastJob(session).stages[0]!.inputBytes).toBe("n,m\n3,3\n".length);
    expect(await df.where("year = 1999").count()).toBe(0);
  });

  test("take their types from a schema, and begin at basePath", async () => {
    const folder = table();
    const typed = await session.read.schema("zip int, m double").csv(folder);
    expect(await typed.first()).toEqual({ zip: 0, m: 0, year: 2020 });
    expect((await session.read.csv(`${folder}/year=2021`)).columns).toEqual(["n", "m", "zip"]);
    expect((await session.read.csv(`${folder}/year=2021`, { basePath: folder })).columns).toContain("year");
  });

  test("must agree", async () => {
    const folder = folderWith({ "a=1/x.csv": "n\n1", "b=1/x.csv": "n\n2" });
    expect(await failure(session.read.csv(folder))).toMatch(/^CONFLICTING_PARTITIONS/);
    expect((await session.read.csv(folder, { recursiveFileLookup: true })).columns).toEqual(["n"]);
  });
});
