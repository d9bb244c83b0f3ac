/** Each quick loop of the CSV reader against the general code that defines what is right. */
import { statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { parseType } from "#lib/tables/columns/ddl";
import { field, STRING } from "#lib/tables/columns/types";
import { valuesOf } from "#lib/tables/columns/vector";
import { cellParser } from "#lib/tables/formats/csv/cell-parsers";
import { Cells } from "#lib/tables/formats/csv/cells";
import { columnReader } from "#lib/tables/formats/csv/column-readers";
import { chooseType } from "#lib/tables/formats/csv/column-types";
import type { CsvReadOptions } from "#lib/tables/formats/csv/csv-options";
import { profilePlain } from "#lib/tables/formats/csv/fast-values";
import { type CsvLayout, findLayout } from "#lib/tables/formats/csv/layout";
import { emptyProfile, observer, type Profile } from "#lib/tables/formats/csv/profile";
import { RecordScanner } from "#lib/tables/formats/csv/record-scanner";
import { kernels } from "#lib/tables/formats/kernels/instance";
import { ownFolder, upTo } from "../spec/support/backends.js";

const textOf = (units: string[], maxLength: number) =>
  fc.string({ unit: fc.constantFrom(...units), maxLength, size: "max" });

async function layoutOf(path: string, text: string, options: Partial<CsvReadOptions> = {}): Promise<CsvLayout> {
  writeFileSync(path, text);
  const { size, mtimeMs } = statSync(path);
  return findLayout(
    { path, size, modified: mtimeMs },
    { timeZone: "UTC", header: true, sep: ",", skipRows: 0, ...options },
  );
}

test("SIMD finds the cells that the general parser finds", async () => {
  expect(kernels().usesSimd).toBe(true);
  const path = join(ownFolder(), "data");
  const cell = fc.oneof(
    { weight: 6, arbitrary: textOf(["a", "é", "12345678", " "], 3) },
    { weight: 4, arbitrary: textOf(["a", ",", '""', '\\"', "\\\\", "\n", "\r\n"], 4).map((text) => `"${text}"`) },
    textOf(["a", ",", '"', "\\", "#", " ", "\n", "\r", "\x1a"], 3),
  );
  const record = fc.tuple(cell, cell, cell, fc.constantFrom("\n", "\n", "\r\n", "\r", ",\n"));
  const records = fc.array(record.map(([a, b, c, end]) => `${a},${b},${c}${end}`));
  const dialect = fc.constantFrom(
    { escape: '"' },
    { escape: "\\", comment: "#" },
    { quote: "" },
    { escape: "," },
    { escape: "" },
  );

  async function found(layout: CsvLayout, fields: number[], usesSimd: boolean): Promise<string> {
    const { file } = layout.source;
    const seen: unknown[] = [];
    try {
      for await (const cells of new RecordScanner(
        layout,
        { file, start: 0, end: file.size },
        fields,
        Infinity,
        usesSimd,
      ).scan({ inputBytes: 0 })) {
        const bases = fields.map((_, column) => cells.baseOf(column));
        const lists = [cells.starts, cells.ends, cells.quoting].flatMap((list) =>
          bases.map((base) => list.subarray(base)),
        );
        seen.push(
          ...[...lists, cells.rowStarts, cells.rowEnds].map((list) => list.subarray(0, cells.rows)),
          ...cells.defects,
        );
      }
    } catch (error) {
      seen.push(error);
    }
    return seen.join("\n");
  }

  // Some files are repeated until they span several blocks.
  const size = fc.oneof({ weight: 15, arbitrary: fc.constant(1) }, fc.constant(130_000));
  await fc.assert(
    fc.asyncProperty(records, size, dialect, fc.shuffledSubarray([0, 1, 2]), async (lines, bytes, options, fields) => {
      const body = lines.join("");
      const layout = await layoutOf(path, `a,b,c\n${body.padEnd(Math.max(bytes, body.length), body)}`, options);
      expect((await found(layout, fields, true)) === (await found(layout, fields, false))).toBe(true);
    }),
    { seed: 61, numRuns: 300 },
  );
});

const spelling = fc.oneof(
  textOf(["0", "1", "27", "999", "2147483648", ".", ",", "-"], 5),
  fc.double({ noNaN: true }).map(String),
  fc.tuple(fc.integer(), fc.nat(6)).map(([digits, places]) => (digits / 10 ** places).toFixed(places)),
  fc
    .tuple(fc.constantFrom("1699", "1969", "2024"), fc.constantFrom("-02-29", "-12-31", "-00-01", "-13-01"))
    .chain((day) =>
      fc
        .constantFrom("", " 23:59:59", "T02:30:00.5", " 24:00:00", " 01:02:03.000001", " 01:02:03.")
        .map((time) => day.join("") + time),
    ),
);

function cellsOf(texts: string[]): Cells {
  const cells = Object.assign(new Cells(1, texts.length), {
    bytes: Buffer.from(`${texts.join("")}\n\n\n\n\n\n\n\n`),
    rows: texts.length,
  });
  texts.forEach(
    (text, row) => (cells.ends[row] = (cells.starts[row] = cells.ends[row - 1] ?? 0) + Buffer.byteLength(text)),
  );
  cells.rowStarts.set(cells.starts.subarray(0, cells.rows));
  cells.rowEnds.set(cells.ends.subarray(0, cells.rows));
  return cells;
}

test("numbers and times read from bytes are those parsed from text", async () => {
  const layout = await layoutOf(join(ownFolder(), "data"), "a\n");
  const types = [
    "tinyint",
    "int",
    "bigint",
    "float",
    "double",
    "decimal(7,2)",
    "decimal(30,20)",
    "date",
    "timestamp",
    "timestamp_ntz",
  ];
  const choices = fc.record({
    timeZone: fc.constantFrom("UTC", "Europe/Paris"),
    nullValue: fc.constantFrom(undefined, ["-1"], ["NA", "27.0"], ["1", "27"]),
  });
  fc.assert(
    fc.property(
      fc.array(spelling, { minLength: 10 }),
      fc.constantFrom(...types.map((name) => parseType(name))),
      fc.constantFrom(".", ",", "either"),
      choices,
      (texts, type, mark, options) => {
        const notation = { mark, order: "either" } as const;
        const rejected = new Set<number>();
        const vector = columnReader(
          field("a", type),
          notation,
          layout,
          options,
        )(cellsOf(texts), 0, (row) => rejected.add(row));
        const read = valuesOf(vector, type).map((value, row) => (rejected.has(row) ? undefined : value));
        expect(read).toEqual(texts.map(cellParser(type, notation, options)));
      },
    ),
    { seed: 62, numRuns: 400 },
  );
});

test("a profile taken from bytes is the one taken from text", () =>
  fc.assert(
    fc.property(fc.array(spelling, { minLength: 1, maxLength: 3 }), (texts) => {
      const observe = observer({ timeZone: "UTC" });
      const [quick, general, rest] = [emptyProfile(), emptyProfile(), new Int32Array(texts.length)];
      const left = profilePlain(cellsOf(texts), 0, true, quick, rest);
      for (const row of rest.subarray(0, left)) observe(quick, texts[row]!);
      for (const text of texts) observe(general, text);
      const around = (profile: Profile) => ({ delimiter: ",", decimalSeparator: undefined, columns: () => [profile] });
      const verdict = (profile: Profile) => ({ ...chooseType(profile, around(profile), true), doubt: undefined });
      expect(verdict(quick)).toEqual(verdict(general));
    }),
    { seed: 63, numRuns: 1000 },
  ));

test("distinct texts decoded all at once are those decoded one by one", async () => {
  const layout = await layoutOf(join(ownFolder(), "data"), "a\n");
  const distinct = cellsOf(upTo(5000).map(String));
  const readAfter = (earlier: Cells[], texts: string[], options: CsvReadOptions) => {
    const read = columnReader(field("a", STRING), { mark: "either", order: "either" }, layout, options);
    return valuesOf([...earlier, cellsOf(texts)].map((cells) => read(cells, 0, () => expect.fail())).at(-1)!, STRING);
  };
  fc.assert(
    fc.property(
      fc.array(textOf(["a", "a", " ", "a longer piece", "NA", "é"], 2), { minLength: 1, maxLength: 4 }),
      fc.record({ nullValue: fc.constant(["NA"]), ignoreTrailingWhiteSpace: fc.boolean() }, { requiredKeys: [] }),
      (texts, choices) => {
        const options = { ...choices, timeZone: "UTC" };
        expect(readAfter([distinct], texts, options)).toEqual(readAfter([], texts, options));
      },
    ),
    { seed: 64, numRuns: 60 },
  );
});
