/** A table has one list of options, and a read or a write refuses those that are not its own. This deals them out. */
import { AnalysisError } from "../../../base/errors/lineal-error.js";
import type { SourceOptions } from "../../dataframe/source-options.js";

const names = (text: string): ReadonlySet<string> => new Set(text.toLowerCase().split(/\s+/));

const WRITING = names(`compression escapeFormulas ignoreNullFields maxRecordsPerFile parquet.block.size
  partitionOverwriteMode quoteAll rowGroupRows stream`);

const BOTH = names(`charset dateFormat delimiter emptyValue encoding escape header ignoreLeadingWhiteSpace
  ignoreTrailingWhiteSpace lineSep nullValue quote sep timestampFormat timestampNTZFormat timeZone`);

/** Options for reading under which the rows that a write has made still read as they were. */
const HARMLESS = names(`allowComments allowNonNumericNumbers allowNumericLeadingZeros allowSingleQuotes
  allowUnquotedControlChars allowUnquotedFieldNames binaryAsString columnNameOfCorruptRecord dropFieldIfAllNull
  enforceSchema inferSchema inferTimestamp maxCharsPerColumn maxColumns maxExpansion maxRecordBytes mergeSchema mode
  multiLine preferDate prefersDecimal primitivesAsString samplingRatio`);

const those = (options: SourceOptions, test: (name: string) => boolean): SourceOptions =>
  Object.fromEntries(Object.entries(options).filter(([name]) => test(name.toLowerCase())));

export const forReading = (options: SourceOptions): SourceOptions => those(options, (name) => !WRITING.has(name));

export const forWriting = (options: SourceOptions): SourceOptions =>
  those(options, (name) => WRITING.has(name) || BOTH.has(name));

/** A writer knows nothing of `decimalSeparator` or `comment`, so its rows would come back changed, or not at all. */
export function requireWritable(options: SourceOptions): void {
  const [name] = Object.keys(those(forReading(options), (key) => !BOTH.has(key) && !HARMLESS.has(key)));
  if (name === undefined) return;
  throw new AnalysisError(
    "UNSUPPORTED_INSERT",
    `A table with the option "${name}" can only be read: a write cannot follow that option, so its rows would be ` +
      "misread. Use the option only for files that exist already, at a LOCATION, and write to a table without it.",
  );
}
