import { iconv } from "../../../base/files/encoding.js";
import { patternParts } from "../../columns/datetime-pattern.js";
import { type Decoded, flag, fraction, oneOf, optionCodec, text } from "../options.js";

const encoding = optionCodec('an encoding such as "UTF-8", "UTF-16LE", "windows-1252" or "Shift_JIS"', (name) => {
  if (/^utf-?8$/i.test(name)) return "utf-8";
  return iconv().encodingExists(name) && !/^(base64|hex)$/i.test(name) ? name.toLowerCase() : undefined;
});

/** A bad pattern throws an error of its own, which says what is wrong with it. */
const pattern = optionCodec("a datetime pattern", (value) => patternParts(value) && value);

const recordLimit = optionCodec("a number of bytes from 1 to 268435456", (value) =>
  /^[1-9]\d*$/.test(value) && Number(value) <= 2 ** 28 ? Number(value) : undefined,
);

export const ENCODING_OPTIONS = { encoding, charset: encoding };
export const PATTERN_OPTIONS = { dateFormat: pattern, timestampFormat: pattern, timestampNTZFormat: pattern };
export type Patterns = Decoded<typeof PATTERN_OPTIONS>;

/** What CSV and JSON have in common. */
export const RECORD_READ_OPTIONS = {
  ...ENCODING_OPTIONS,
  ...PATTERN_OPTIONS,
  mode: oneOf("FAILFAST", "PERMISSIVE", "DROPMALFORMED"),
  columnNameOfCorruptRecord: text,
  samplingRatio: fraction,
  maxRecordBytes: recordLimit,
  multiLine: flag,
};

export type ParseMode = NonNullable<Decoded<typeof RECORD_READ_OPTIONS>["mode"]>;

export const TEXT_WRITE_OPTIONS = {
  ...ENCODING_OPTIONS,
  compression: oneOf("none", "uncompressed", "gzip", "zstd"),
  lineSep: optionCodec('"\\n", "\\r\\n" or "\\r"', (value) => (/^(\n|\r\n?)$/.test(value) ? value : undefined)),
};
