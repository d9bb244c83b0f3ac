/** Writes random tables in each format, and reads them back with no schema and no options. */
import { join } from "node:path";
import fc from "fast-check";
import { afterAll, expect, test } from "vitest";
import type { DataType, Schema } from "#lib/tables/columns/data-type";
import { readDecimal } from "#lib/tables/columns/decimal";
import { UTC } from "#lib/tables/columns/time-zone";
import { field, isInterval, isNested, isNumeric, isTimestamp, STRING, structType } from "#lib/tables/columns/types";
import type { Value } from "#lib/tables/columns/value";
import { formatterFor } from "#lib/tables/columns/value-text";
import { openTable } from "#lib/tables/formats/open-table";
import { writeTable } from "#lib/tables/formats/write-table";
import { builderFor, ownFolder } from "../spec/support/backends.js";
import { anyType, anyValue } from "../spec/support/column-values.js";
import { batchesOf, scanned } from "../spec/support/sources.js";
import { warningsOf } from "../spec/tables/formats/saved-files.js";

const session = builderFor("inline").create();
afterAll(() => session.stop());

interface Format {
  readonly format: string;
  /** Whether the format has a way to say that a value is of this kind. It is asked of nested types' parts too. */
  readonly holds: (type: DataType) => boolean;
  /** Options for the write, which the read must do without. */
  readonly choices?: readonly Record<string, unknown>[];
}

const FORMATS: Format[] = [
  {
    format: "csv",
    holds: (type) => !isNested(type) && !isInterval(type) && type.kind !== "binary",
    choices: [{}, {}, { sep: ";" }, { sep: "\t" }, { lineSep: "\r\n", compression: "gzip" }],
  },
  {
    format: "json",
    holds: (type) => isNumeric(type) || ["null", "boolean", "string", "array", "struct"].includes(type.kind),
  },
  { format: "parquet", holds: () => true },
];

/** Texts that a reader which guesses could take for something else. */
const LOOKALIKES = [
  ...["1", "2", "-7", "007", "1.50", "1,234", "1.234,5", "5,678,901", "12E3", "(7.50)", "１２", " 1", "1e400"],
  ...["true", "FALSE", "NaN", "-Inf", "NA", "null", "\\N", "#DIV/0!", "-", "", " ", "Total", "sep=;", "{}", "[1]"],
  ...["2024-01-31", "01/02/2024", "Jan 31, 2024", "2024-01-31 10:00 BST", "a\\", '\\"', "a\\,b", '"', "a;b", "a\tb\nc"],
];

const anyName = fc.constantFrom("a", "b.c", "ü `x`", "two\nlines", ...LOOKALIKES.filter((name) => /^\S+$/.test(name)));

function partsOf(type: DataType): DataType[] {
  if (type.kind === "struct") return [type, ...type.fields.flatMap((member) => partsOf(member.type))];
  if (type.kind === "map") return [type, ...partsOf(type.key), ...partsOf(type.value)];
  return type.kind === "array" ? [type, ...partsOf(type.element)] : [type];
}

function anyTable({ holds }: Format): fc.Arbitrary<{ schema: Schema; rows: Value[][] }> {
  const type = fc.oneof(fc.constant(STRING), {
    weight: 3,
    arbitrary: anyType().filter((whole) => partsOf(whole).every(holds)),
  });
  const cell = (of: DataType) =>
    of === STRING ? fc.oneof(anyValue(of), { weight: 4, arbitrary: fc.constantFrom(...LOOKALIKES) }) : anyValue(of);
  return fc
    .uniqueArray(fc.tuple(anyName, type), { minLength: 1, maxLength: 4, selector: ([name]) => name })
    .chain((columns) =>
      fc.record({
        schema: fc.constant(columns.map(([name, of]) => field(name, of))),
        rows: fc.array(fc.tuple(...columns.map(([, of]) => cell(of))), { minLength: 1, maxLength: 4 }),
      }),
    );
}

/** What a value is, whichever width of number holds it and in whichever order fields come. */
function meaning(value: Value, type: DataType): unknown {
  if (value === null || type.kind === "string" || type.kind === "boolean" || type.kind === "binary") return value;
  const parts = value as Value[];
  if (type.kind === "array") return parts.map((element) => meaning(element, type.element));
  if (type.kind === "struct") return new Map(type.fields.map(({ name, type }, i) => [name, meaning(parts[i]!, type)]));
  if (type.kind === "map") {
    return new Map(
      (parts as Value[][]).map(([key, member]) => [meaning(key!, type.key), meaning(member!, type.value)]),
    );
  }
  if (!isNumeric(type)) return { [isTimestamp(type) ? "timestamp" : type.kind]: value };
  const text = formatterFor(type, UTC)(value as never);
  const number = readDecimal(text);
  if (number === undefined) return text; // JSON has only strings for NaN and the infinities.
  const digits = String(number.unscaled);
  const kept = digits.replace(/0+$/, "");
  return { number: kept === "" ? "0" : `${kept}e${digits.length - kept.length - number.scale}` };
}

/** Each run commits a write, which is slow on a busy disk. */
const RUNS = Number(process.env["LINEAL_RUNS"] ?? 60);

test.each(FORMATS)("$format gives back the same names and values", { timeout: RUNS * 3000 }, async (about) => {
  const { format, choices = [{}] } = about;
  const path = join(ownFolder(), "table");
  const warnings = warningsOf(session);
  await fc.assert(
    fc.asyncProperty(anyTable(about), fc.constantFrom(...choices), async ({ schema, rows }, options) => {
      warnings.length = 0;
      await writeTable(batchesOf(session, schema, rows, 2), schema, { format, path, mode: "overwrite", options });
      const source = await openTable(session.context, { format, paths: path });
      const meanings = (table: Value[][], columns: Schema) => table.map((row) => meaning(row, structType(columns)));
      expect(meanings(await scanned(source), source.schema)).toEqual(meanings(rows, schema));
      expect(warnings).toEqual([]);
    }),
    { seed: 71, numRuns: RUNS },
  );
});
