import { deepStrictEqual } from "node:assert";
import { readFileSync, statSync } from "node:fs";
import { basename } from "node:path";
import { parse } from "csv-parse/sync";
import { afterAll, beforeEach, describe, expect, test } from "vitest";
import { openTable } from "#lib/tables/formats/open-table";
import { builderFor } from "../../../support/backends.js";
import { corpusFiles, inCorpus } from "../../../support/corpus.js";
import { scanned } from "../../../support/sources.js";
import { duckdb, duckRows } from "../duckdb-values.js";
import { failure, typesOf, warningsOf } from "../saved-files.js";

const session = builderFor("local[2]").create();
afterAll(() => session.stop());

let warnings: string[];
beforeEach(() => void (warnings = warningsOf(session)));

/** Makes the next reads of this file cut it into about seven splits. */
function splitUp(name: string): string {
  session.conf.set("sql.files.maxPartitionBytes", Math.ceil(statSync(inCorpus(name)).size / 7) + 1);
  return inCorpus(name);
}

test.each(corpusFiles(["csv-spectrum"], /\.csv$/))("%s", async (name) => {
  const expected = readFileSync(inCorpus(`csv-spectrum/json/${basename(name, ".csv")}.json`), "utf8");
  const df = await session.read.csv(splitUp(name), { inferSchema: false });
  expect(await df.collect()).toEqual(JSON.parse(expected));
});

describe("Spark's samples", () => {
  const RAGGED = { mode: "PERMISSIVE" };
  const CARS = "int string string string string";

  /** The options that each needs, the types that must be inferred, and its delimiter if Lineal is left to find it. */
  const SAMPLES: Record<string, [options: Record<string, string>, types: string, delimiter?: string]> = {
    "ages-alternative.csv": [{}, "string double int timestamp"],
    "ages.csv": [{}, "string double string string"],
    "bool.csv": [{}, "boolean"],
    "cars-alternative.csv": [{ ...RAGGED, quote: "'" }, CARS, "|"],
    "cars-blank-column-name.csv": [{}, CARS],
    "cars-crlf.csv": [RAGGED, CARS],
    "cars-empty-value.csv": [{}, CARS],
    "cars-multichar-delim-crazy.csv": [{ ...RAGGED, quote: "'", sep: "_/-\\_" }, CARS],
    "cars-multichar-delim.csv": [{ ...RAGGED, quote: "'" }, CARS],
    "cars-null.csv": [RAGGED, CARS],
    "cars.csv": [RAGGED, CARS],
    "cars.tsv": [RAGGED, "int string string double string string", "\t"],
    "cars_iso-8859-1.csv": [{ ...RAGGED, encoding: "latin1", sep: "þ" }, CARS],
    "comments-whitespaces.csv": [{ comment: "#" }, "string"],
    "comments.csv": [{ comment: "~", header: "false" }, "int int int int double timestamp"],
    "dates.csv": [{}, "timestamp"],
    "decimal.csv": [{ comment: "~" }, "decimal(20,0) bigint decimal(21,1)"],
    "disable_comments.csv": [{ header: "false" }, "string int int"],
    "empty.csv": [{}, ""],
    "escape.csv": [{ escape: "|" }, "string"],
    "long-cols.csv": [RAGGED, "int string"],
    "null-numbers.csv": [{}, "string int"],
    "null_null_numbers.csv": [{}, "string int"],
    "null_slashn_numbers.csv": [{}, "string int"],
    "numbers.csv": [{}, "string string string string"],
    "people.csv": [{}, "string int string", ";"],
    "people.txt": [{ header: "false" }, "string int"],
    "simple.csv": [{}, "int int int int"],
    "simple_sparse.csv": [{}, "int int int int"],
  };

  test.each(corpusFiles(["spark-csv"], /\/.*\.(csv|tsv|txt)$/))("%s", async (name) => {
    const [options, types, delimiter = ","] = SAMPLES[basename(name)]!;
    const path = splitUp(name);
    const records: string[][] = parse(readFileSync(path, options["encoding"] ? "latin1" : "utf8"), {
      delimiter: options["sep"] ?? delimiter,
      quote: options["quote"] ?? '"',
      escape: options["escape"] ?? options["quote"] ?? '"',
      comment: options["comment"],
      trim: true,
      skip_empty_lines: true,
      relax_column_count: true,
    });
    const width = records[0]?.length ?? 0;
    const expected = records
      .slice(options["header"] === "false" ? 0 : 1)
      .map((cells) => Array.from({ length: width }, (_, i) => cells[i] ?? ""));

    const asText = await session.read.csv(path, { ...options, inferSchema: false });
    expect((await asText.collectArrays()).map((row) => row.map((cell) => cell ?? ""))).toEqual(expected);

    const typed = await session.read.csv(path, options);
    expect(typed.dtypes.map(([, type]) => type).join(" ")).toBe(types);
    expect(await typed.collect()).toHaveLength(expected.length);
    if (options["mode"]) {
      expect(await failure(session.read.csv(path, { ...options, mode: "FAILFAST" }))).toMatch(/fields instead of/);
    }
  });

  test("their typed values", async () => {
    const read = async (name: string, options = {}) =>
      await session.read.csv(inCorpus(`spark-csv/test-data/${name}`), options);
    expect((await (await read("cars.tsv", RAGGED)).select("price").collectArrays()).flat()).toEqual([
      80000.65, 35000, 5000.1,
    ]);
    expect(await (await read("dates.csv")).first()).toEqual({ date: new Date("2015-08-26T18:00Z") });
    expect((await (await read("decimal.csv", { comment: "~" })).collectArrays()).slice(1)).toEqual([
      ["1", 9223372036854775807n, "1.0"],
      ["92233720368547758070", 1, "92233720368547758070.0"],
    ]);
    const spellings = { nullValue: "--", nanValue: "NAN", positiveInf: "INF", negativeInf: "-INF" };
    const numbers = await read("numbers.csv", spellings);
    expect(typesOf(numbers)).toBe("int int, long int, float string, double double");
    expect((await numbers.select("double").collectArrays()).flat().slice(4)).toEqual([null, NaN, Infinity, -Infinity]);
  });
});

test.each(corpusFiles(["real", "parquet"], /\.csv$/))("%s has DuckDB's types and values", async (name) => {
  const source = await openTable(session.context, { format: "csv", paths: splitUp(name) });
  const theirs = `FROM read_csv('${inCorpus(name)}', sample_size = -1)`;
  const described = (await duckdb.runAndReadAll(`DESCRIBE ${theirs}`)).getRows();
  const NAMES: Record<string, string> = { int: "BIGINT", long: "BIGINT", string: "VARCHAR" };
  expect(source.schema.map(({ name, type }) => [name, NAMES[type.kind] ?? type.kind.toUpperCase()])).toEqual(
    described.map(([column, type]) => [String(column).trim(), type]),
  );
  deepStrictEqual(await scanned(source), await duckRows(theirs, source.schema));
  if (name.startsWith("real")) expect(warnings).toEqual([]);
});
