import { AnalysisError } from "../../../base/errors/lineal-error.js";
import { isNamedCompressed } from "../../../base/files/splits.js";
import type { Schema } from "../../columns/data-type.js";
import { schemaToDdl } from "../../columns/type-names.js";
import { field, STRING } from "../../columns/types.js";
import type { FileFormat } from "../file-format.js";
import { flag } from "../options.js";
import { noteSink } from "../textual/notes.js";
import { ENCODING_OPTIONS, RECORD_READ_OPTIONS, TEXT_WRITE_OPTIONS } from "../textual/textual-options.js";
import { scanText, textWriter } from "./text-tasks.js";

const READ = {
  ...ENCODING_OPTIONS,
  wholeText: flag,
  lineSep: TEXT_WRITE_OPTIONS.lineSep,
  maxRecordBytes: RECORD_READ_OPTIONS.maxRecordBytes,
};

/** One string column: a row for each line, or for each file. */
export const textFormat: FileFormat = {
  async open({ context, files, options, schema = [field("value", STRING)] }) {
    const { encoding, charset, wholeText = false, maxRecordBytes } = options.decode(READ);
    requireOneString(schema);
    const sink = noteSink(context);
    return {
      schema,
      expansion: files.some(isNamedCompressed) ? 5 : 1,
      reader: ({ columns }) =>
        scanText({ encoding: encoding ?? charset, wholeText, maxRecordBytes, decode: columns.length > 0 }, sink),
    };
  },

  prepareWrite({ schema, options }) {
    const decoded = options.decode(TEXT_WRITE_OPTIONS);
    requireOneString(schema);
    return { extension: ".txt", compression: decoded.compression, writer: textWriter(decoded) };
  },
};

function requireOneString(schema: Schema): void {
  if (schema.length === 1 && schema[0]!.type.kind === "string") return;
  throw new AnalysisError(
    "UNSUPPORTED_COLUMN_TYPE",
    `A text file holds one string column, not (${schemaToDdl(schema)}). Select one, or use CSV or JSON.`,
  );
}
