import { sqlFunction } from "./sql-function.js";

/** Strings, binaries or arrays, one after another. */
export const concat = sqlFunction("concat", ["...any"], "sequence");
/** Strings, and the elements of arrays, with a separator between them. Nulls are left out. */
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
/** A string so many times. */
export const repeat = sqlFunction("repeat", ["text", "number"], "string");
/** So many spaces. */
export const space = sqlFunction("space", ["number"], "string");
/** The character whose code is the number modulo 256. */
export const chr = sqlFunction("chr", ["number"], "string");
/** The same as `chr`. */
export const char = sqlFunction("char", ["number"], "string");
/** The first string with every occurrence of the second replaced by the third, or removed. */
export const replace = sqlFunction("replace", ["text", "value", "value?"], "string");
/**
 * Each character that the second argument lists is replaced by its counterpart in the third, or removed if it has
 * none.
 */
export const translate = sqlFunction("translate", ["text", "value", "value"], "string");
/** The code point of the first character, or 0. */
export const ascii = sqlFunction("ascii", ["text"], "number");
/** The nth of the remaining arguments, counted from 1. */
export const elt = sqlFunction("elt", ["number", "...any"], "string", "possible");
/**
 * Hides capitals, small letters, digits and other characters behind one character each: X, x, n and none by default.
 */
export const mask = sqlFunction("mask", ["any", "value?", "value?", "value?", "value?"], "string", "first");
/** So many characters or bytes from a position counted from 1, or back from -1. */
export const substring = sqlFunction("substring", ["any", "number", "number?"], "sequence");
/** The same as `substring`. */
export const substr = sqlFunction("substr", ["any", "number", "number?"], "sequence");
/** The first so many characters or bytes. */
export const left = sqlFunction("left", ["any", "number"], "sequence");
/** The last so many characters. */
export const right = sqlFunction("right", ["any", "number"], "string");
/** The first argument with the second written over it from a position, replacing so many characters or bytes. */
export const overlay = sqlFunction("overlay", ["text", "text", "number", "number?"], "sequence");
/** Padded at the start, or cut, to a length. */
export const lpad = sqlFunction("lpad", ["any", "number", "value?"], "sequence");
/** Padded at the end, or cut, to a length. */
export const rpad = sqlFunction("rpad", ["any", "number", "value?"], "sequence");
/** Like `trim`, with the characters to remove as the second argument. */
export const btrim = sqlFunction("btrim", ["text", "value?"], "string");
/** Whether the second occurs in the first. */
export const contains = sqlFunction("contains", ["text", "value"], "boolean");
/** Whether the first begins with the second. */
export const startswith = sqlFunction("startswith", ["text", "value"], "boolean");
/** Whether the first ends with the second. */
export const endswith = sqlFunction("endswith", ["text", "value"], "boolean");
/** Where the second string first occurs in the first, counted from 1, or 0. */
export const instr = sqlFunction("instr", ["text", "value"], "number");
/** Where the first string occurs in the second, at or after a position, or 0. */
export const locate = sqlFunction("locate", ["value", "text", "number?"], "number");
/** The same as `locate`. */
export const position = sqlFunction("position", ["value", "text", "number?"], "number");
/** Which item of a comma-separated list a string is, counted from 1, or 0. */
export const find_in_set = sqlFunction("find_in_set", ["text", "text"], "number");
/** What comes before the nth delimiter, or after the nth from the end if n is negative. */
export const substring_index = sqlFunction("substring_index", ["text", "value", "number"], "string");
/** The nth part between delimiters, or an empty string if there are fewer. */
export const split_part = sqlFunction("split_part", ["text", "value", "number"], "string");
/** How many characters must be added, removed or changed to make one string the other; -1 if that is over a limit. */
export const levenshtein = sqlFunction("levenshtein", ["text", "text", "number?"], "number");
/** Whether a string of digits has a valid Luhn check digit, as card numbers do. */
export const luhn_check = sqlFunction("luhn_check", ["any"], "boolean");
/** Whether a string fits a pattern, in which `_` is any character and `%` any run of them. */
export const like = sqlFunction("like", ["text", "value", "value?"], "boolean");
/** The same as `like`, ignoring case. */
export const ilike = sqlFunction("ilike", ["text", "value", "value?"], "boolean");
/** Whether a Java regular expression matches anywhere in a string. */
export const rlike = sqlFunction("rlike", ["text", "value"], "boolean");
/** The same as `rlike`. */
export const regexp = sqlFunction("regexp", ["text", "value"], "boolean");
/** The same as `rlike`. */
export const regexp_like = sqlFunction("regexp_like", ["text", "value"], "boolean");
/** A group of the first match, the first group by default, or an empty string. */
export const regexp_extract = sqlFunction("regexp_extract", ["text", "value", "number?"], "string");
/** A group of every match, the first group by default. */
export const regexp_extract_all = sqlFunction("regexp_extract_all", ["text", "value", "number?"], "strings");
/** Every match from a position on is replaced. `$1` in the replacement stands for the first group. */
export const regexp_replace = sqlFunction("regexp_replace", ["text", "value", "value", "number?"], "string");
/** The number of matches. */
export const regexp_count = sqlFunction("regexp_count", ["text", "value"], "number");
/** The first match, or null. */
export const regexp_substr = sqlFunction("regexp_substr", ["text", "value"], "string", "possible");
/** Where the first match starts, counted from 1, or 0. As in Spark, a third argument is ignored. */
export const regexp_instr = sqlFunction("regexp_instr", ["text", "value", "number?"], "number");
/** The parts between the matches. With a positive limit, the last of so many parts holds the rest. */
export const split = sqlFunction("split", ["text", "value", "number?"], "strings");
/** The words of each sentence, by Unicode's rules. A language and a country may follow. */
export const sentences = sqlFunction("sentences", ["text", "value?", "value?"], "untyped");
/** A number with commas between thousands, to so many places; or by a pattern such as `#,##0.00`. */
export const format_number = sqlFunction("format_number", ["number", "value"], "string");
/** Columns put into a format of Java's, such as `%s costs %,.2f`. */
export const format_string = sqlFunction("format_string", ["value", "...any"], "string", "first");
/** The same as `format_string`. */
export const printf = sqlFunction("printf", ["value", "...any"], "string", "first");
/** Text as a decimal, by a format such as `S$9,999.00`. */
export const to_number = sqlFunction("to_number", ["text", "value"], "decimal");
/** Like `to_number`, but null where that fails. */
export const try_to_number = sqlFunction("try_to_number", ["text", "value"], "decimal", "possible");
/** A number as text by a format of `to_number`, a date by one of `date_format`, or bytes as hex, base64 or utf-8. */
export const to_char = sqlFunction("to_char", ["any", "value"], "string");
/** The same as `to_char`. */
export const to_varchar = sqlFunction("to_varchar", ["any", "value"], "string");
