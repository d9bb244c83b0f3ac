import { readFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, expect, test } from "vitest";
import { listFiles } from "#lib/base/files/listing";
import { builderFor, ownFolder } from "../../../support/backends.js";
import { saved } from "../saved-files.js";

const session = builderFor("inline").create();
afterAll(() => session.stop());

/** The end of a footer with one column: its order is the type's own, unknown or not stated. */
const ORDERS = { type: [0x19, 0x1c, 0x1c, 0, 0, 0], unknown: [0x19, 0x1c, 0x9c, 0, 0, 0], unstated: [0] };

/** A column's two values in SQL, and wrong bytes for its stored bounds, which leave the second value out. */
const COLUMNS = {
  decimal: ["CAST(1 AS DECIMAL(20,0))", "CAST(32382 AS DECIMAL(20,0))", { "\0\0~~": "\0\0~A" }],
  text: ["'a'", "'zzzz'", { zzzz: "mmmm" }],
  int: ["1", "2122219134", { "~~~~": "~~~A" }],
  "text with its greatest below its least": ["'m'", "'zzzz'", { zzzz: "aaaa" }],
  "floats with NaN as their greatest": ["4F", "1F", { "\0\0\x80@": "\0\0\xc0\x7f", "\0\0\x80?": "\0\0\0@" }],
} as const;

/** Whether a filter finds the second value in a file whose bounds are wrong. */
async function finds(column: keyof typeof COLUMNS, createdBy: string, order: keyof typeof ORDERS): Promise<boolean> {
  const [[other, sought, wrong], folder] = [COLUMNS[column], join(ownFolder(), "t")];
  await session.sql(`SELECT explode(array(${other}, ${sought})) AS x`).write.parquet(folder);
  const file = readFileSync((await listFiles(folder))[0]!.path);
  const start = file.length - 8 - file.readUInt32LE(file.length - 8);
  const right = file.toString("latin1", start, file.lastIndexOf("lineal version") - 1);
  const kept = Object.entries(wrong).reduce((text, [from, to]) => text.replaceAll(from, to), right);
  const parts = [Buffer.from(kept, "latin1"), [createdBy.length], Buffer.from(createdBy), ORDERS[order]];
  const footer = Buffer.concat(parts.map((part) => Buffer.from(part)));
  const trailer = Buffer.from("\0\0\0\0PAR1");
  trailer.writeUInt32LE(footer.length);
  const df = await session.read.parquet(saved(Buffer.concat([file.subarray(0, start), footer, trailer])));
  return (await df.where(`x = ${sought}`).count()) === 1;
}

test.each([
  ["decimal", "parquet-cpp version 1.5.1-SNAPSHOT", "type"],
  ["decimal", "parquet-cpp-arrow version 3.0.0", "type"],
  ["decimal", "parquet-mr version 1.8.1 (build 4aba4da)", "type"],
  ["decimal", "parquet-rs version 12.0.0", "type"],
  ["text", "parquet-mr version 1.6.0", "type"],
  ["text", "parquet-mr", "type"],
  ["text", "parquet-cpp version 1.2.0", "type"],
  ["text", "", "type"],
  ["text", "parquet-mr version 1.15.2", "unstated"],
  ["int", "parquet-mr version 1.15.2", "unknown"],
  ["text with its greatest below its least", "parquet-mr version 1.15.2", "type"],
  ["floats with NaN as their greatest", "parquet-mr version 1.15.2", "type"],
] as const)("the bounds of %s by %j, in %s order, are not believed", async (column, createdBy, order) => {
  expect(await finds(column, createdBy, order)).toBe(true);
});

test.each([
  ["decimal", "parquet-cpp-arrow version 4.0.0"],
  ["decimal", "parquet-mr version 1.10.0 (build 031a665)"],
  ["decimal", "DuckDB version v1.5.6 (build 0)"],
  ["decimal", "lineal version 0.1.0 (build 0)"],
  ["text", "parquet-cpp version 1.5.1-SNAPSHOT"],
  ["text", "parquet-rs version 53.0.0"],
  ["int", "parquet-mr version 1.6.0"],
  ["int", ""],
] as const)("the bounds of %s by %j skip a row group", async (column, createdBy) => {
  expect(await finds(column, createdBy, "type")).toBe(false);
});

// pyarrow 3.0.0 wrote this file. It gives 1.00 as the greatest of `d` and `e`, and counts no null in `c`, a dictionary array.
test.each([
  ["d = 2", 1],
  ["d > 1", 2],
  ["e IN (0.05, 2.55)", 2],
  ["c IS NULL", 1],
])("a file of pyarrow 3 gives all the rows with %s", async (filter, count) => {
  const df = await session.read.parquet(join(import.meta.dirname, "pyarrow-3.parquet"));
  expect(await df.where(filter).count()).toBe(count);
});
