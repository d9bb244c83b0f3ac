/** A table has one list of options, and a read or a write refuses those that are not its own. This deals them out. */
import type { SourceOptions } from "../../dataframe/source-options.js";

const names = (text: string): ReadonlySet<string> => new Set(text.toLowerCase().split(/\s+/));

const WRITING = names(`compression escapeFormulas ignoreNullFields maxRecordsPerFile parquet.block.size
  partitionOverwriteMode quoteAll rowGroupRows stream`);

const BOTH = names(`charset dateFormat delimiter emptyValue encoding escape header ignoreLeadingWhiteSpace
  ignoreTrailingWhiteSpace lineSep nullValue quote sep timestampFormat timestampNTZFormat timeZone`);

const those = (options: SourceOptions, test: (name: string) => boolean): SourceOptions =>
  Object.fromEntries(Object.entries(options).filter(([name]) => test(name.toLowerCase())));

export const forReading = (options: SourceOptions): SourceOptions => those(options, (name) => !WRITING.has(name));

export const forWriting = (options: SourceOptions): SourceOptions =>
  those(options, (name) => WRITING.has(name) || BOTH.has(name));
