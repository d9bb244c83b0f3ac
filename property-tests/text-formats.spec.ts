import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { parse } from "csv-parse/sync";
import fc from "fast-check";
import { LinealError } from "lineal";
import { afterAll, beforeEach, describe, expect, test } from "vitest";
import type { DataType, Schema } from "#lib/tables/columns/data-type";
import { field, isNested, STRING, type StructType, structType } from "#lib/tables/columns/types";
import type { Value } from "#lib/tables/columns/value";
import { ExactParser } from "#lib/tables/formats/json/exact-parser";
import { jsonText } from "#lib/tables/formats/json/json-value";
import { openTable } from "#lib/tables/formats/open-table";
import { writeTable } from "#lib/tables/formats/write-table";
import { warningsOf } from "../spec/tables/formats/saved-files.js";
import { builderFor, ownFolder, upTo } from "../spec/support/backends.js";
import { anySchema, anyTable } from "../spec/support/column-values.js";
import { batchesOf, scanned } from "../spec/support/sources.js";

const session = builderFor("inline").create();
afterAll(() => session.stop());

let folder: string;
beforeEach(() => {
  folder = ownFolder();
  warningsOf(session);
});

function saved(contents: string | Uint8Array): string {
  writeFileSync(join(folder, "data"), contents);
  return join(folder, "data");
}

function open(format: string, paths: string, splitBytes: number, options = {}, schema?: Schema) {
  session.conf.set("sql.files.maxPartitionBytes", splitBytes);
  return openTable(session.context, { format, paths, options, schema });
}

const WHOLE = 2 ** 27;
const splitSize = fc.oneof(fc.integer({ min: 3, max: 60 }), fc.constant(WHOLE));
const textOf = (units: string[], maxLength: number) =>
  fc.string({ unit: fc.constantFrom(...units), maxLength, size: "max" });
const strings = (width: number) => upTo(width).map((i) => field(`c${i}`, STRING));

/** The rows, or the code of a LinealError. Any other failure is thrown. */
const outcome = (rows: Promise<unknown>) =>
  rows.catch((error) =>
    error instanceof LinealError && error.name !== "TaskError" ? "refused" : Promise.reject(error),
  );

describe("CSV", () => {
  const cell = fc.oneof(
    textOf(["a", "é", "1", " ", "😀"], 20),
    textOf(["a", ",", '""', "\n", "\r\n", "\r", " ", ',""', '"",\n'], 6).map((text) => `"${text}"`),
  );
  const document = (width: number) =>
    fc
      .tuple(fc.array(fc.array(cell, { minLength: width, maxLength: width })), fc.constantFrom("\n", "\r\n", "\r"))
      .map(([rows, end]) => rows.map((row) => row.join(",") + end).join(""));
  const EXACTLY = { header: false, sep: ",", escape: '"', ignoreLeadingWhiteSpace: false, skipEmptyRows: false };
  const read = async (text: string, width: number, splitBytes: number, columns = upTo(width), more = {}) => {
    const rows = await scanned(await open("csv", saved(text), splitBytes, { ...EXACTLY, ...more }, strings(width)), {
      columns,
    });
    return rows.map((row) => row.map((value) => value ?? ""));
  };
  const byCsvParse = (text: string): string[][] => parse(text, { record_delimiter: ["\r\n", "\n", "\r"] });

  test("gives csv-parse's rows, at any split size and for any choice of columns", () =>
    fc.assert(
      fc.asyncProperty(
        fc
          .integer({ min: 2, max: 6 })
          .chain((width) => fc.tuple(fc.constant(width), document(width), fc.shuffledSubarray(upTo(width)))),
        splitSize,
        async ([width, text, columns], splitBytes) => {
          const expected = byCsvParse(text).map((row) => columns.map((column) => row[column]));
          expect(await read(text, width, splitBytes, columns)).toEqual(expected);
        },
      ),
      { seed: 21, numRuns: 100 },
    ));

  test("a split far into a file finds its first record without reading from the start", () =>
    fc.assert(
      fc.asyncProperty(document(3), fc.integer({ min: 700, max: 3000 }), async (part, splitBytes) => {
        const text = part.repeat(Math.ceil(12_000 / (part.length + 1)));
        expect(await read(text, 3, splitBytes, [2, 0], { maxRecordBytes: 300 })).toEqual(
          byCsvParse(text).map(([a, , c]) => [c, a]),
        );
      }),
      { seed: 22, numRuns: 20 },
    ));

  const noise = textOf(["a", "1", ",", ",", '"', '"', "\n", "\n", "\r", " ", "\\", "#", "\t", "padding."], 80);

  test("any text gives the same rows, or is refused, whether it is split or not", () =>
    fc.assert(
      fc.asyncProperty(noise, splitSize, fc.constantFrom('"', "\\"), async (text, splitBytes, escape) => {
        const rowsAt = (size: number) =>
          outcome(read(text, 2, size, [0, 1], { mode: "PERMISSIVE", escape, comment: "#" }));
        expect(await rowsAt(splitBytes)).toEqual(await rowsAt(WHOLE));
      }),
      { seed: 23, numRuns: 120 },
    ));

  test("any bytes, with no options, give rows or a clear error", async () => {
    const bytes = fc.oneof(fc.uint8Array({ maxLength: 80, size: "max" }), noise);
    let readable = 0;
    await fc.assert(
      fc.asyncProperty(bytes, async (contents) => {
        if ((await outcome(open("csv", saved(contents), WHOLE).then(scanned))) !== "refused") readable++;
      }),
      { seed: 24, numRuns: 200 },
    );
    expect(readable).toBeGreaterThan(20);
  });

  test("inference chooses the same types at any split size, and they hold every value", () => {
    const value = fc.oneof(
      fc.integer().map(String),
      fc.bigInt(-(10n ** 20n), 10n ** 20n).map(String),
      fc.double().map(String),
      textOf(["1", "0", "234", ".", "-", " ", "e", "'"], 5),
      fc.constantFrom("", "NA", "true", "2024-01-31", "2024-02-30", "2024-01-31 10:00:00", "1/2/2024", "13/2/2024"),
    );
    return fc.assert(
      fc.asyncProperty(fc.array(value, { minLength: 1, maxLength: 3 }), splitSize, async (values, splitBytes) => {
        const path = saved(`id,x\n${values.map((text) => `row,${text}\n`).join("")}`);
        const [whole, split] = [await open("csv", path, WHOLE), await open("csv", path, splitBytes)];
        expect(split.schema).toEqual(whole.schema);
        expect(await scanned(whole)).toHaveLength(values.length);
      }),
      { seed: 25, numRuns: 120 },
    );
  });
});

describe("JSON", () => {
  test("the exact parser agrees with JSON.parse", () =>
    fc.assert(
      fc.property(fc.jsonValue({ stringUnit: "binary" }), fc.constantFrom(0, 2), (value, indent) => {
        const text = JSON.stringify(value, null, indent);
        expect(JSON.parse(jsonText(new ExactParser({}).parse(text)!))).toEqual(JSON.parse(text));
      }),
      { seed: 31, numRuns: 300 },
    ));

  test("lines at any split size, and an array, give the same table", () =>
    fc.assert(
      fc.asyncProperty(
        fc.array(fc.dictionary(fc.constantFrom("a", "b", "c"), fc.jsonValue({ maxDepth: 2 })), { maxLength: 5 }),
        fc.integer({ min: 20, max: 200 }),
        async (records, splitBytes) => {
          const array = await open("json", saved(JSON.stringify(records, null, 1)), splitBytes);
          const rows = await scanned(array);
          const lines = await open(
            "json",
            saved(records.map((record) => JSON.stringify(record)).join("\n")),
            splitBytes,
          );
          expect(rows).toHaveLength(records.length);
          expect(lines.schema).toEqual(array.schema);
          expect(await scanned(lines)).toEqual(rows);
        },
      ),
      { seed: 32, numRuns: 60 },
    ));

  test("any text gives rows or a clear error", async () => {
    const noise = textOf(
      ['{"a":', "{", "}", "}", "[", "]", ",", '"', "1", "1e999", "\n", "\\", "/", "*", "'", "null"],
      10,
    );
    let readable = 0;
    await fc.assert(
      fc.asyncProperty(noise, fc.constantFrom("FAILFAST", "PERMISSIVE"), async (text, mode) => {
        if ((await outcome(open("json", saved(text), WHOLE, { mode }).then(scanned))) !== "refused") readable++;
      }),
      { seed: 33, numRuns: 200 },
    );
    expect(readable).toBeGreaterThan(20);
  });
});

/** The order of a map's entries means nothing, and JSON does not keep it. */
function unordered(value: Value, type: DataType): unknown {
  if (!Array.isArray(value)) return value;
  if (type.kind === "map") return new Map(value.map(([key, member]) => [key, unordered(member, type.value)]));
  if (type.kind === "array") return value.map((element) => unordered(element, type.element));
  return value.map((member, i) => unordered(member, (type as StructType).fields[i]!.type));
}

const isFlat = (schema: Schema) => schema.every(({ type }) => !isNested(type) && type.kind !== "binary");

test.each([
  ["csv", anySchema(0).filter(isFlat), fc.constantFrom({}, { sep: ";" }, { nullValue: "B" }, { escape: "\\" })],
  ["json", anySchema(), fc.constantFrom({}, { encoding: "utf-16le" })],
])("%s gives back what was written", (format, schemas, choices) =>
  fc.assert(
    fc.asyncProperty(anyTable(schemas, 8), choices, async ({ schema, rows }, options) => {
      const path = join(folder, "table");
      await writeTable(batchesOf(session, schema, rows, 2), schema, { format, path, mode: "overwrite", options });
      const row = structType(schema);
      const read = await scanned(await open(format, path, 100, options, schema));
      expect(read.map((values) => unordered(values, row))).toEqual(rows.map((values) => unordered(values, row)));
    }),
    { seed: 41, numRuns: 80 },
  ),
);

test("lines are the same at any split size", () =>
  fc.assert(
    fc.asyncProperty(
      textOf(["a", "é", "\n", "\r", "\r\n", "😀"], 30),
      fc.integer({ min: 1, max: 12 }),
      async (text, size) => {
        const lines = text.split(/\r\n?|\n/);
        if (lines.at(-1) === "") lines.pop();
        expect((await scanned(await open("text", saved(text), size))).flat()).toEqual(lines);
        expect(await session.textFile(saved(text), size).collect()).toEqual(lines);
      },
    ),
    { seed: 51, numRuns: 60 },
  ));
