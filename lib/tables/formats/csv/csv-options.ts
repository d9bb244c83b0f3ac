import * as t from "io-ts";
import { count, type Decoded, flag, oneOf, optionCodec, type Options, text } from "../options.js";
import { PATTERN_OPTIONS, RECORD_READ_OPTIONS, TEXT_WRITE_OPTIONS } from "../textual/textual-options.js";

/** Spark takes a backslash and a `t` for a tab. */
const separator = optionCodec("one or more characters, without a line break", (value) =>
  /^[^\r\n]+$/.test(value) ? value.replaceAll("\\t", "\t") : undefined,
);

/** Spark also takes the character 0 for "none". */
const character = optionCodec('one ASCII character, or "" for none', (value) =>
  value === "\0" ? "" : /^[!-~]?$/.test(value) ? value : undefined,
);

/** A language tag stands for its decimal mark. */
const locale = optionCodec('a language tag such as "de-DE"', (tag) => {
  try {
    return new Intl.NumberFormat(tag).format(0.5).includes(",") ? "," : ".";
  } catch {
    return undefined;
  }
});

const oneOrMore = (input: unknown): unknown[] => (Array.isArray(input) ? input : [input]);

const texts = new t.Type<readonly string[]>(
  "text or a list of texts",
  t.readonlyArray(t.string).is,
  (input, context) => t.readonlyArray(text).validate(oneOrMore(input), context),
  t.identity,
);

const SHARED = {
  header: flag,
  sep: separator,
  delimiter: separator,
  quote: character,
  escape: character,
  nullValue: text,
  emptyValue: text,
  ignoreLeadingWhiteSpace: flag,
  ignoreTrailingWhiteSpace: flag,
};

const READ = {
  ...RECORD_READ_OPTIONS,
  ...SHARED,
  nullValue: texts,
  comment: character,
  lineSep: TEXT_WRITE_OPTIONS.lineSep,
  inferSchema: flag,
  enforceSchema: flag,
  preferDate: flag,
  skipRows: count(0),
  skipEmptyRows: flag,
  decimalSeparator: oneOf(".", ","),
  locale,
  nanValue: text,
  positiveInf: text,
  negativeInf: text,
  // Accepted so that Spark programs carry over. They raise limits that Lineal does not have.
  maxColumns: text,
  maxCharsPerColumn: text,
};

const WRITE = { ...TEXT_WRITE_OPTIONS, ...PATTERN_OPTIONS, ...SHARED, quoteAll: flag, escapeFormulas: flag };

export type CsvReadOptions = Decoded<typeof READ> & { readonly timeZone: string };
export type CsvWriteOptions = Decoded<typeof WRITE> & { readonly timeZone: string };

/** Afterwards `sep`, `encoding` and `decimalSeparator` also stand for their other names. */
export function csvReadOptions(options: Options, timeZone: string): CsvReadOptions {
  const given = options.decode(READ);
  return {
    ...given,
    sep: separatorOf(given, options),
    encoding: given.encoding ?? given.charset,
    decimalSeparator: given.decimalSeparator ?? given.locale,
    timeZone,
  };
}

export function csvWriteOptions(options: Options, timeZone: string): CsvWriteOptions {
  const given = options.decode(WRITE);
  return { ...given, sep: separatorOf(given, options), timeZone };
}

function separatorOf(given: Omit<Decoded<typeof SHARED>, "nullValue">, options: Options): string | undefined {
  const sep = given.sep ?? given.delimiter;
  const quote = given.quote ?? '"';
  if (quote !== "" && (sep ?? ",").includes(quote)) throw options.invalid("sep", "must not contain the quote");
  return sep;
}
