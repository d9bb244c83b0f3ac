import { AnalysisError } from "../../../base/errors/lineal-error.js";
import { isNamedCompressed } from "../../../base/files/splits.js";
import type { Schema } from "../../columns/data-type.js";
import { typeName } from "../../columns/type-names.js";
import { isNested } from "../../columns/types.js";
import type { FileFormat } from "../file-format.js";
import { HEADLESS_EXTENSION } from "../textual/authorship.js";
import { corruptColumn } from "../textual/bad-rows.js";
import { noteSink } from "../textual/notes.js";
import { locateGiven } from "./binding.js";
import { csvReadOptions, csvWriteOptions } from "./csv-options.js";
import { RAW_TEXT, scanCsv } from "./csv-scan.js";
import { csvWriter } from "./csv-writer.js";
import { inferCsv } from "./inference.js";
import { findLayout } from "./layout.js";

export const csvFormat: FileFormat = {
  async open(request) {
    const options = csvReadOptions(request.options, request.timeZone);
    const { schema, notations } = request.schema
      ? { schema: request.schema, notations: undefined }
      : await inferCsv(request, options);
    const raw = notations ? -1 : corruptColumn(schema, options.columnNameOfCorruptRecord);
    const stored = schema.filter((_, column) => column !== raw);
    requireFlat(stored);
    const first = request.files.find((file) => file.size > 0);
    // A schema that does not suit the files should fail here, not at some later action.
    if (first && !notations) locateGiven(stored, await findLayout(first, options, stored), options);
    const positions = new Map(stored.map((field, position) => [field, position]));
    const sink = noteSink(request.context);
    return {
      schema,
      expansion: request.files.some(isNamedCompressed) ? 5 : 1,
      reader(scan) {
        const columns = scan.columns.map((column) => positions.get(schema[column]!) ?? RAW_TEXT);
        return scanCsv({ options, schema: stored, notations, columns, limit: scan.limit }, sink);
      },
    };
  },

  prepareWrite(request) {
    const options = csvWriteOptions(request.options, request.timeZone);
    requireFlat(request.schema);
    const extension = options.header === false ? HEADLESS_EXTENSION : ".csv";
    return { extension, compression: options.compression, writer: csvWriter(request.schema, options) };
  },
};

function requireFlat(schema: Schema): void {
  const unfit = schema.find(({ type }) => isNested(type) || type.kind === "binary");
  if (unfit === undefined) return;
  throw new AnalysisError(
    "UNSUPPORTED_COLUMN_TYPE",
    `CSV cannot hold the column "${unfit.name}" of type ${typeName(unfit.type)}. Make it a string, or use JSON or Parquet.`,
  );
}
