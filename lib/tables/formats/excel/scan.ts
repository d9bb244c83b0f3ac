import { DataError } from "../../../base/errors/lineal-error.js";
import type { Meter } from "../../../base/files/bytes.js";
import type { FileInfo } from "../../../base/files/contract.js";
import { remote } from "../../../core/closure/remote.js";
import { BATCH_ROWS, type ColumnBatch } from "../../columns/batch.js";
import type { Schema } from "../../columns/data-type.js";
import { timeZoneNamed } from "../../columns/time-zone.js";
import { typeName } from "../../columns/type-names.js";
import { VectorBuilder } from "../../columns/vector-builder.js";
import { locatingEach } from "../binary/failures.js";
import type { SplitReader } from "../file-format.js";
import { excerpt } from "../textual/bad-rows.js";
import { textOf } from "./cells.js";
import { converterTo } from "./column-types.js";
import { type ExcelOptions, nullTest } from "./excel-options.js";
import { type CellRange, columnLetters } from "./references.js";
import { rowsOf } from "./rows.js";
import { openSheet } from "./workbook.js";

export const CORRUPT = "CORRUPT_EXCEL";

export interface ExcelScan {
  /** The columns to give. */
  readonly fields: Schema;
  /** By the path of each workbook: where its rows are, and the sheet's column for each field, or -1. */
  readonly tables: ReadonlyMap<string, { readonly data: CellRange; readonly columns: readonly number[] }>;
  readonly options: ExcelOptions;
  readonly timeZone: string;
}

/** A workbook cannot be cut, so its first split reads it all. */
export const scanExcel = remote(
  module,
  (scan: ExcelScan): SplitReader =>
    async function* ({ file, start }, task) {
      if (start === 0 && scan.tables.has(file.path))
        yield* locatingEach(CORRUPT, file.path, readSheet(scan, file, task.meter));
    },
);

async function* readSheet(scan: ExcelScan, file: FileInfo, meter: Meter): AsyncGenerator<ColumnBatch> {
  const { fields, options } = scan;
  const { data, columns } = scan.tables.get(file.path)!;
  const sheet = await openSheet(file, options.sheet, meter);
  const isNull = nullTest(options);
  const converters = fields.map(({ type }) => converterTo(type, timeZoneNamed(scan.timeZone)));
  const builders = fields.map(({ type }) => new VectorBuilder(type));
  let length = 0;
  for await (const rows of rowsOf(sheet, data)) {
    for (const { number, cells } of rows) {
      fields.forEach(({ name, type, nullable }, i) => {
        const cell = cells[columns[i]!];
        const value = cell === undefined || isNull(cell) ? null : converters[i]!(cell);
        if (value !== undefined && (value !== null || nullable)) return builders[i]!.append(value);
        const held = `${columnLetters(Math.max(0, columns[i]!))}${number} of the sheet "${sheet.name}" holds`;
        const problem = `${held} ${cell ? excerpt(textOf(cell)) : "nothing"}, but "${name}" must be ${typeName(type)}`;
        throw new DataError("SCHEMA_MISMATCH", `${problem}. Change the schema, or set the option "nullValue".`);
      });
      if (++length < BATCH_ROWS) continue;
      yield { length, columns: builders.map((builder) => builder.finish()) };
      length = 0;
    }
  }
  if (length > 0) yield { length, columns: builders.map((builder) => builder.finish()) };
}
