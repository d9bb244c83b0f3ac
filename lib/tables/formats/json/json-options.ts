import { type Decoded, flag, type Options } from "../options.js";
import { PATTERN_OPTIONS, RECORD_READ_OPTIONS, TEXT_WRITE_OPTIONS } from "../textual/textual-options.js";

const READ = {
  ...RECORD_READ_OPTIONS,
  lineSep: TEXT_WRITE_OPTIONS.lineSep,
  primitivesAsString: flag,
  prefersDecimal: flag,
  inferTimestamp: flag,
  dropFieldIfAllNull: flag,
  allowComments: flag,
  allowNumericLeadingZeros: flag,
  allowSingleQuotes: flag,
  allowNonNumericNumbers: flag,
  allowUnquotedFieldNames: flag,
  allowUnquotedControlChars: flag,
};

const WRITE = { ...TEXT_WRITE_OPTIONS, ...PATTERN_OPTIONS, ignoreNullFields: flag };

export type JsonReadOptions = Decoded<typeof READ> & { readonly timeZone: string };
export type JsonWriteOptions = Decoded<typeof WRITE> & { readonly timeZone: string };

export function jsonReadOptions(options: Options, timeZone: string): JsonReadOptions {
  const given = options.decode(READ);
  return { ...given, encoding: given.encoding ?? given.charset, timeZone };
}

export const jsonWriteOptions = (options: Options, timeZone: string): JsonWriteOptions => ({
  ...options.decode(WRITE),
  timeZone,
});
