import { AnalysisError } from "../../../base/errors/lineal-error.js";
import { isNamedCompressed } from "../../../base/files/splits.js";
import { fromSplits, runPartitions } from "../../../core/rdd/primitives.js";
import type { Schema } from "../../columns/data-type.js";
import { typeName } from "../../columns/type-names.js";
import { field, isNested } from "../../columns/types.js";
import type { FileFormat, OpenRequest } from "../file-format.js";
import { corruptColumn } from "../textual/bad-rows.js";
import { noteSink } from "../textual/notes.js";
import { locateGiven } from "./binding.js";
import { chooseType } from "./column-types.js";
import { csvReadOptions, type CsvReadOptions, csvWriteOptions } from "./csv-options.js";
import { RAW_TEXT, scanCsv } from "./csv-scan.js";
import { EMPTY_SURVEY, mergeSurveys, surveyCsv } from "./csv-survey.js";
import { csvWriter } from "./csv-writer.js";
import { findLayout } from "./layout.js";
import type { Notation, Surroundings } from "./notation.js";

export const csvFormat: FileFormat = {
  async open(request) {
    const options = csvReadOptions(request.options, request.timeZone);
    const { schema, notations } = request.schema
      ? { schema: request.schema, notations: undefined }
      : await infer(request, options);
    const raw = notations ? -1 : corruptColumn(schema, options.columnNameOfCorruptRecord);
    const stored = schema.filter((_, column) => column !== raw);
    requireFlat(stored);
    const first = request.files.find((file) => file.size > 0);
    // A schema that does not suit the files should fail here, not at some later action.
    if (first && !notations) locateGiven(stored, await findLayout(first, options, stored), options);
    const sink = noteSink(request.context);
    return {
      schema,
      expansion: request.files.some(isNamedCompressed) ? 5 : 1,
      reader(scan) {
        const columns = scan.columns.map((column) => (column === raw ? RAW_TEXT : stored.indexOf(schema[column]!)));
        return scanCsv({ options, schema: stored, notations, columns, limit: scan.limit }, sink);
      },
    };
  },

  prepareWrite(request) {
    const options = csvWriteOptions(request.options, request.timeZone);
    requireFlat(request.schema);
    return { extension: ".csv", compression: options.compression, writer: csvWriter(request.schema, options) };
  },
};

async function infer(
  request: OpenRequest,
  options: CsvReadOptions,
): Promise<{ schema: Schema; notations: Notation[] }> {
  const { context, partitions } = request;
  const name = "infer CSV schema";
  const surveys = await runPartitions(fromSplits(context, name, [...partitions], surveyCsv(options)), { name });
  const { columns, delimiters, firstPath } = surveys.flat().reduce(mergeSurveys, EMPTY_SURVEY);
  const profiles = columns.map(({ profile }) => profile);
  const around: Surroundings = {
    delimiter: delimiters.includes(",") ? "," : (delimiters[0] ?? ","),
    decimalSeparator: options.decimalSeparator,
    columns: () => profiles,
  };
  const verdicts = profiles.map((profile) => chooseType(profile, around, options.preferDate ?? true));

  const where = request.files.length === 1 ? firstPath : `${firstPath} and the files read with it`;
  verdicts.forEach(({ doubt }, index) => {
    if (doubt) context.warn(doubt.code, `Column "${columns[index]!.name}" of ${where} ${doubt.text}.`);
  });
  const partial = columns.find(({ lackedBy }) => lackedBy !== undefined);
  if (partial !== undefined) {
    const example = `${partial.lackedBy} has no "${partial.name}"`;
    context.warn("COLUMNS_DIFFER", `The files differ in their columns: ${example}. What a file lacks is null.`);
  }
  return {
    schema: verdicts.map(({ type }, index) => field(columns[index]!.name, type)),
    notations: verdicts.map(({ notation }) => notation),
  };
}

function requireFlat(schema: Schema): void {
  const unfit = schema.find(({ type }) => isNested(type) || type.kind === "binary");
  if (unfit === undefined) return;
  throw new AnalysisError(
    "UNSUPPORTED_COLUMN_TYPE",
    `CSV cannot hold the column "${unfit.name}" of type ${typeName(unfit.type)}. Make it a string, or use JSON or Parquet.`,
  );
}
