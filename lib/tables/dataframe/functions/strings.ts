import { sqlFunction } from "./sql-function.js";

/** Strings, binaries or arrays, one after another. */
export const concat = sqlFunction("concat", ["...any"], "concatenated");
/**
 * `concat_ws(separator, ...parts)`: strings, and the elements of arrays, with a separator between them. Nulls are left
 * out.
 */
export const concat_ws = sqlFunction("concat_ws", ["value", "...any"], "string", "first");
/** The number of characters in a string, or of bytes in a binary. */
export const length = sqlFunction("length", ["any"], "number");
/** The same as `length`. */
export const len = sqlFunction("len", ["any"], "number");
/** The same as `length`. */
export const char_length = sqlFunction("char_length", ["any"], "number");
/** The same as `length`. */
export const character_length = sqlFunction("character_length", ["any"], "number");
/** The number of bytes, in UTF-8. */
export const octet_length = sqlFunction("octet_length", ["any"], "number");
/** The number of bits, in UTF-8. */
export const bit_length = sqlFunction("bit_length", ["any"], "number");
/** In capitals. */
export const upper = sqlFunction("upper", ["text"], "string");
/** The same as `upper`. */
export const ucase = sqlFunction("ucase", ["text"], "string");
/** In small letters. */
export const lower = sqlFunction("lower", ["text"], "string");
/** The same as `lower`. */
export const lcase = sqlFunction("lcase", ["text"], "string");
/** With a capital after each space and at the start, and small letters elsewhere. */
export const initcap = sqlFunction("initcap", ["text"], "string");
/** In single quotes, with a backslash before any inside. */
export const quote = sqlFunction("quote", ["text"], "string");
/** A four-character code for how an English name sounds. */
export const soundex = sqlFunction("soundex", ["text"], "string");
/** A string, a binary or an array backwards. */
export const reverse = sqlFunction("reverse", ["any"], "sequence");
/** `repeat(text, times)`: the text, repeated. */
export const repeat = sqlFunction("repeat", ["text", "number"], "string");
/** So many spaces. */
export const space = sqlFunction("space", ["number"], "string");
/** The character whose code is the number modulo 256. */
export const chr = sqlFunction("chr", ["number"], "string");
/** The same as `chr`. */
export const char = sqlFunction("char", ["number"], "string");
/**
 * `replace(text, search, replacement?)`: the text with every `search` replaced, or removed if there is no
 * `replacement`.
 */
export const replace = sqlFunction("replace", ["text", "value", "value?"], "string");
/**
 * `translate(text, from, to)`: replaces each character that is in `from` by the one at the same place in `to`. If `to`
 * has none there, the character is removed.
 */
export const translate = sqlFunction("translate", ["text", "value", "value"], "string");
/** The code point of the first character, or 0. */
export const ascii = sqlFunction("ascii", ["text"], "number");
/** `elt(position, ...choices)`: the choice at `position`, counted from 1. */
export const elt = sqlFunction("elt", ["number", "...any"], "string", "possible");
/**
 * `mask(text, upper?, lower?, digit?, other?)`: hides capitals, small letters, digits and other characters behind one
 * character each: X, x, n and none by default.
 */
export const mask = sqlFunction("mask", ["any", "value?", "value?", "value?", "value?"], "string", "first");
/**
 * `substring(text, position, length?)`: `length` characters or bytes from `position`, which counts from 1, or back from
 * -1.
 */
export const substring = sqlFunction("substring", ["any", "number", "number?"], "sequence");
/** `substr(text, position, length?)`: the same as `substring`. */
export const substr = sqlFunction("substr", ["any", "number", "number?"], "sequence");
/** `left(text, length)`: the first `length` characters or bytes. */
export const left = sqlFunction("left", ["any", "number"], "sequence");
/** `right(text, length)`: the last `length` characters. */
export const right = sqlFunction("right", ["any", "number"], "string");
/**
 * `overlay(text, replacement, position, length?)`: the text with `replacement` in place of `length` characters or bytes
 * from `position`.
 */
export const overlay = sqlFunction("overlay", ["text", "text", "number", "number?"], "spliced");
/** `lpad(text, length, padding?)`: the text, padded at its start or cut so that it has `length` characters. */
export const lpad = sqlFunction("lpad", ["any", "number", "value?"], "filled");
/** `rpad(text, length, padding?)`: the text, padded at its end or cut so that it has `length` characters. */
export const rpad = sqlFunction("rpad", ["any", "number", "value?"], "filled");
/** `btrim(text, characters?)`: the same as `trim`. */
export const btrim = sqlFunction("btrim", ["text", "value?"], "string");
/** `contains(text, part)`: whether `part` occurs in `text`. */
export const contains = sqlFunction("contains", ["text", "value"], "boolean");
/** `startswith(text, prefix)`: whether `text` begins with `prefix`. */
export const startswith = sqlFunction("startswith", ["text", "value"], "boolean");
/** `endswith(text, suffix)`: whether `text` ends with `suffix`. */
export const endswith = sqlFunction("endswith", ["text", "value"], "boolean");
/** `instr(text, part)`: where `part` first occurs in `text`, counted from 1, or 0 if it does not. */
export const instr = sqlFunction("instr", ["text", "value"], "number");
/**
 * `locate(part, text, start?)`: where `part` first occurs in `text` from `start` on, counted from 1, or 0 if it does
 * not.
 */
export const locate = sqlFunction("locate", ["value", "text", "number?"], "number");
/** `position(part, text, start?)`: the same as `locate`. */
export const position = sqlFunction("position", ["value", "text", "number?"], "number");
/**
 * `find_in_set(item, list)`: the position of `item` in a comma-separated list, counted from 1, or 0 if it is not there.
 */
export const find_in_set = sqlFunction("find_in_set", ["text", "text"], "number");
/**
 * `substring_index(text, delimiter, n)`: what comes before the nth delimiter, or after the nth from the end if n is
 * negative.
 */
export const substring_index = sqlFunction("substring_index", ["text", "value", "number"], "string");
/** `split_part(text, delimiter, n)`: the nth part between delimiters, or an empty string if there are fewer. */
export const split_part = sqlFunction("split_part", ["text", "value", "number"], "string");
/**
 * `levenshtein(left, right, limit?)`: how many characters must be added, removed or changed to turn one string into the
 * other. It is -1 if that is over `limit`.
 */
export const levenshtein = sqlFunction("levenshtein", ["text", "text", "number?"], "number");
/** Whether a string of digits has a valid Luhn check digit, as card numbers do. */
export const luhn_check = sqlFunction("luhn_check", ["any"], "boolean");
/**
 * `like(text, pattern, escape?)`: whether a string fits a pattern, in which `_` is any character and `%` any run of
 * them.
 */
export const like = sqlFunction("like", ["text", "value", "value?"], "boolean");
/** `ilike(text, pattern, escape?)`: the same as `like`, ignoring case. */
export const ilike = sqlFunction("ilike", ["text", "value", "value?"], "boolean");
/** `rlike(text, regex)`: whether a Java regular expression matches anywhere in a string. */
export const rlike = sqlFunction("rlike", ["text", "value"], "boolean");
/** `regexp(text, regex)`: the same as `rlike`. */
export const regexp = sqlFunction("regexp", ["text", "value"], "boolean");
/** `regexp_like(text, regex)`: the same as `rlike`. */
export const regexp_like = sqlFunction("regexp_like", ["text", "value"], "boolean");
/**
 * `regexp_extract(text, regex, group?)`: a group of the first match, by default group 1. It is an empty string if
 * nothing matches.
 */
export const regexp_extract = sqlFunction("regexp_extract", ["text", "value", "number?"], "string");
/** `regexp_extract_all(text, regex, group?)`: a group of every match, the first group by default. */
export const regexp_extract_all = sqlFunction("regexp_extract_all", ["text", "value", "number?"], "strings");
/**
 * `regexp_replace(text, regex, replacement, position?)`: replaces every match from `position` on. `$1` in the
 * replacement stands for the first group.
 */
export const regexp_replace = sqlFunction("regexp_replace", ["text", "value", "value", "number?"], "string");
/** `regexp_count(text, regex)`: the number of matches. */
export const regexp_count = sqlFunction("regexp_count", ["text", "value"], "number");
/** `regexp_substr(text, regex)`: the first match, or null. */
export const regexp_substr = sqlFunction("regexp_substr", ["text", "value"], "string", "possible");
/**
 * `regexp_instr(text, regex, group?)`: where the first match starts, counted from 1, or 0. As in Spark, `group` is
 * ignored.
 */
export const regexp_instr = sqlFunction("regexp_instr", ["text", "value", "number?"], "number");
/**
 * `split(text, regex, limit?)`: the parts between the matches. With a positive `limit`, there are at most that many,
 * and the last holds the rest.
 */
export const split = sqlFunction("split", ["text", "value", "number?"], "strings");
/** `sentences(text, language?, country?)`: the words of each sentence, by Unicode's rules. */
export const sentences = sqlFunction("sentences", ["text", "value?", "value?"], "untyped");
/**
 * `format_number(value, placesOrPattern)`: a number as text, with commas between thousands. Give a number of decimals,
 * or a pattern such as `#,##0.00`.
 */
export const format_number = sqlFunction("format_number", ["number", "value"], "string");
/** `format_string(format, ...values)`: columns put into a format of Java's, such as `%s costs %,.2f`. */
export const format_string = sqlFunction("format_string", ["value", "...any"], "string", "first");
/** `printf(format, ...values)`: the same as `format_string`. */
export const printf = sqlFunction("printf", ["value", "...any"], "string", "first");
/** `to_number(text, format)`: text as a decimal, by a format such as `S$9,999.00`. */
export const to_number = sqlFunction("to_number", ["text", "value"], "decimal");
/** `try_to_number(text, format)`: like `to_number`, but null where that fails. */
export const try_to_number = sqlFunction("try_to_number", ["text", "value"], "decimal", "possible");
/**
 * `to_char(value, format)`: a number as text by a format of `to_number`, a date by one of `date_format`, or bytes as
 * hex, base64 or utf-8.
 */
export const to_char = sqlFunction("to_char", ["any", "value"], "string");
/** `to_varchar(value, format)`: the same as `to_char`. */
export const to_varchar = sqlFunction("to_varchar", ["any", "value"], "string");
