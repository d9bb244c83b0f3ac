import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import type { SourceOptions } from "lineal";
import { afterAll, expect, test } from "vitest";
import { builderFor, ownFolder } from "../../../support/backends.js";
import { failure, saved, typesOf, warningsOf } from "../saved-files.js";

const session = builderFor("inline").create();
afterAll(() => session.stop());

const counted = (bytes: Uint8Array) => [
  ...(bytes.length < 64 ? [] : [((bytes.length * 2) % 128) + 128]),
  bytes.length < 64 ? bytes.length * 2 : bytes.length >> 6,
  ...bytes,
];

/** A container file of one value, which is given in Avro's binary encoding. */
function container(schema: unknown, value: number[]): string {
  const marker = Buffer.from("0123456789abcdef");
  const header = [2, ...counted(Buffer.from("avro.schema")), ...counted(Buffer.from(JSON.stringify(schema))), 0];
  return saved(
    Buffer.from([...Buffer.from("Obj\x01"), ...header, ...marker, 2, ...counted(Buffer.from(value)), ...marker]),
  );
}

const DURATION = { type: "fixed", name: "D", size: 12, logicalType: "duration" };
const NANOS = { type: "long", logicalType: "local-timestamp-nanos" };
const packed = (...parts: number[]) => [...Buffer.from(Uint32Array.from(parts).buffer)];

test.each<[schema: unknown, bytes: number[], type: string, text: string, options?: SourceOptions]>([
  [["int", "long"], [0, 3], "bigint", "-2"],
  [{ type: "array", items: "int" }, [3, 4, 2, 4, 2, 6, 0], "array<int>", "[1, 2, 3]"],
  [{ type: "long", logicalType: "new-thing" }, [2], "bigint", "1"],
  [{ type: "bytes", logicalType: "decimal", precision: 40, scale: 1 }, [2, 0xff], "string", "-0.1"],
  [DURATION, packed(0, 1, 1500), "interval day to second", "INTERVAL '1 00:00:01.5' DAY TO SECOND"],
  [DURATION, packed(14, 0, 0), "interval year to month", "INTERVAL '1-2' YEAR TO MONTH", { intervals: "yearMonth" }],
  [DURATION, packed(1, 2, 10_000), "string", "1 months 2 days 10 seconds", { intervals: "text" }],
  [NANOS, [1], "timestamp_ntz", "1969-12-31 23:59:59.999999", { nanoseconds: "truncate" }],
  [NANOS, [1], "bigint", "-1", { nanoseconds: "long" }],
])("%j", async (schema, bytes, type, text, options) => {
  const df = await session.read.avro(container(schema, bytes), options);
  expect([typesOf(df), await df.selectExpr("string(value)").collectArrays()]).toEqual([`value ${type}`, [[text]]]);
});

test.each<[schema: unknown, bytes: number[], message: RegExp]>([
  [NANOS, [1], /^NANOSECONDS_LOST/],
  [DURATION, packed(1, 2, 0), /^UNSUPPORTED_INTERVAL.*1 months 2 days.*"intervals"/],
  [
    { type: "record", name: "Node", fields: [{ name: "next", type: ["null", "Node"] }] },
    [0],
    /^UNSUPPORTED_AVRO.*"Node"/,
  ],
  ["int", [2, 2], /^CORRUPT_AVRO/],
  [["null", "int"], [4, 2], /^CORRUPT_AVRO/],
])("%j is refused", async (schema, bytes, message) => {
  expect(await failure(session.read.avro(container(schema, bytes)).then((df) => df.collect()))).toMatch(message);
});

test("names that Avro does not allow are replaced for other readers, with a warning", async () => {
  const [warnings, folder] = [warningsOf(session), join(ownFolder(), "table")];
  await session.sql("SELECT 1 AS `unit price`, 2 AS unit_price, 3 AS `2024`").write.avro(folder);
  expect(warnings).toEqual([expect.stringMatching(/^COLUMNS_RENAMED.*"unit price" as unit_price_, "2024" as _2024/)]);
  const written = readFileSync(
    join(
      folder,
      readdirSync(folder).find((name) => name.endsWith(".avro"))!,
    ),
    "latin1",
  );
  expect(written).toContain('"name":"unit_price_"');
  expect(await (await session.read.avro(folder)).collect()).toEqual([{ "unit price": 1, unit_price: 2, 2024: 3 }]);
});
