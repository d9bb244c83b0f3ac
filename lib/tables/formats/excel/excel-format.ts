import { AnalysisError, UsageError } from "../../../base/errors/lineal-error.js";
import type { Context } from "../../../core/rdd/context.js";
import type { Schema } from "../../columns/data-type.js";
import { field } from "../../columns/types.js";
import { located } from "../binary/failures.js";
import { nameKey } from "../csv/header.js";
import type { FileFormat } from "../file-format.js";
import type { Kind } from "./cells.js";
import { chooseType } from "./column-types.js";
import { EXCEL_OPTIONS } from "./excel-options.js";
import { CORRUPT, scanExcel } from "./scan.js";
import { type Survey, surveySheet } from "./survey.js";

/** While a workbook is open, Excel keeps a file of this name beside it. */
const LOCK_FILE = /[\\/]~\$[^\\/]*$/;

/** One sheet of each .xlsx workbook. */
export const excelFormat: FileFormat = {
  async open({ context, files, options: given, schema: wanted, timeZone }) {
    const options = given.decode(EXCEL_OPTIONS);
    const surveys = new Map<string, Survey>();
    for (const file of files.filter(({ path }) => !LOCK_FILE.test(path))) {
      const survey = await surveySheet(file, options, wanted).catch((cause: unknown) => {
        throw located(CORRUPT, file.path, cause);
      });
      surveys.set(file.path, survey);
    }
    const notes = [...surveys.values()].flatMap((survey) => survey.notes);
    for (const { code, first } of notes.filter((note, i) => notes.findIndex((one) => one.code === note.code) === i)) {
      context.warn(code, first);
    }
    const schema = wanted ?? inferSchema(context, [...surveys.values()]);
    const bound = Array.from(surveys, ([path, survey]) => ({ path, survey, places: bind(schema, survey, !!wanted) }));
    return {
      schema,
      expansion: 3,
      reader({ columns }) {
        const tables = bound.map(
          ({ path, survey, places }) => [path, { data: survey.data, columns: columns.map((i) => places[i]!) }] as const,
        );
        return scanExcel({ fields: columns.map((i) => schema[i]!), tables: new Map(tables), options, timeZone });
      },
    };
  },

  prepareWrite() {
    throw new UsageError("UNKNOWN_FORMAT", "Lineal only reads Excel workbooks. Write CSV, which Excel opens.");
  },
};

/** The columns of several workbooks are matched by name. */
function inferSchema(context: Context, surveys: readonly Survey[]): Schema {
  const merged = new Map<string, { name: string; kinds: Map<Kind, string> }>();
  for (const { name, kinds } of surveys.flatMap((survey) => survey.columns)) {
    const known = merged.get(nameKey(name));
    merged.set(nameKey(name), { name: known?.name ?? name, kinds: new Map([...kinds, ...(known?.kinds ?? [])]) });
  }
  const narrow = surveys.find(({ columns }) => columns.length > 0 && columns.length < merged.size);
  if (narrow)
    context.warn("COLUMNS_DIFFER", `The workbooks differ in their columns. What ${narrow.where} lacks is null.`);
  const where = surveys[0]?.where + (surveys.length > 1 ? " and the workbooks read with it" : "");
  return Array.from(merged.values(), ({ name, kinds }) => {
    const { type, doubt } = chooseType(kinds);
    if (doubt) context.warn("MIXED_CELLS", `Column "${name}" of ${where} ${doubt}.`);
    return field(name, type);
  });
}

/** The sheet's column for each field. A given schema may also rename the columns, if it lists them all in order. */
function bind(schema: Schema, { columns, hasHeader, where }: Survey, isGiven: boolean): number[] {
  const found = schema.map(({ name }) => columns.findIndex((column) => nameKey(column.name) === nameKey(name)));
  const missing = schema[found.indexOf(-1)];
  if (!isGiven || missing === undefined || columns.length === 0) return found.map((i) => columns[i]?.index ?? -1);
  const fits = hasHeader ? schema.length === columns.length : schema.length >= columns.length;
  if (fits && found.every((position, i) => position < 0 || position === i))
    return schema.map((_, i) => columns[0]!.index + i);
  const known = columns.map(({ name }) => name).join(", ");
  throw new AnalysisError(
    "SCHEMA_MISMATCH",
    `The schema has "${missing.name}", but ${where} has the columns ${known}. Use those names, or list every column in order.`,
  );
}
