import type { Meter } from "../../../base/files/bytes.js";
import type { FileSplit } from "../../../base/files/splits.js";
import type { ColumnBatch } from "../../columns/batch.js";
import type { Schema } from "../../columns/data-type.js";
import type { SplitReader } from "../file-format.js";
import { locatingEach } from "./failures.js";
import type { TimeOptions } from "./times.js";

/** What to read of files that describe their own columns, and cannot skip rows. */
export interface FileScan {
  /** The columns to give. */
  readonly fields: Schema;
  /** All the table's columns. */
  readonly schema: Schema;
  readonly options: TimeOptions;
  readonly timeZone: string;
}

/** A format's reader for a scan. It names the file in any failure, and damaged bytes get the error `code`. */
export const scanning =
  (code: string, read: (scan: FileScan, split: FileSplit, meter: Meter) => AsyncIterable<ColumnBatch>) =>
  (scan: FileScan): SplitReader =>
  (split, task) =>
    locatingEach(code, split.file.path, read(scan, split, task.meter));
