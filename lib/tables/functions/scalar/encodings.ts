import { isUtf8 } from "node:buffer";
import { BINARY, BOOLEAN, STRING } from "../../columns/types.js";
import type { Integer } from "../../columns/value.js";
import { decodeBytes, encodeText } from "./charsets.js";
import { searchedDecode } from "./conditionals.js";
import { attempting, define, fail, form, type FunctionDefinition, maybe } from "./definition.js";
import { binary, bytes, constant, exactly, int, long, optional, string } from "./parameters.js";

/** The same bytes, not copied. */
export const bufferOf = (whole: Uint8Array): Buffer => Buffer.from(whole.buffer, whole.byteOffset, whole.length);

export const toHex = (whole: Uint8Array): string => bufferOf(whole).toString("hex").toUpperCase();

const fromHex = (text: string): Uint8Array | null =>
  /^[\da-f]*$/i.test(text) ? Buffer.from(text.length % 2 === 0 ? text : `0${text}`, "hex") : null;

/** In lines of 76 characters, as Spark writes it. */
export const toBase64 = (whole: Uint8Array): string =>
  bufferOf(whole)
    .toString("base64")
    .replace(/.{76}(?!$)/g, "$&\r\n");

export function fromStrictBase64(text: string): Uint8Array | null {
  const [, digits, padding] = /^([A-Za-z\d+/]*)(={0,2})$/.exec(text.replace(/(?<!=)\s+/g, "")) ?? [];
  if (digits === undefined || digits.length % 4 === 1) return null;
  return padding === "" || (digits.length + padding!.length) % 4 === 0 ? Buffer.from(digits, "base64") : null;
}

const unreadable = (text: string, format: string): never =>
  fail("CONVERSION_INVALID_INPUT", `'${text}' is not valid ${format}. Use try_to_binary to get null for it.`);

function toBinary(text: string, format = "hex"): Uint8Array {
  switch (format.toLowerCase()) {
    case "hex":
      return fromHex(text) ?? unreadable(text, "hex");
    case "base64":
      return fromStrictBase64(text) ?? unreadable(text, "base64");
    case "utf-8":
    case "utf8":
      return Buffer.from(text);
    default:
      fail("INVALID_PARAMETER_VALUE", `to_binary has no format '${format}'. Use hex, base64 or utf-8.`);
  }
}

const unsigned = (value: Integer): bigint => BigInt.asUintN(64, BigInt(value));

/** Reads as many digits as are valid. A negative target base asks for a sign, and otherwise the result is unsigned. */
function convertBase(given: string, from: number, to: number): string | null {
  const text = given.trim();
  if (text === "" || from < 2 || from > 36 || Math.abs(to) < 2 || Math.abs(to) > 36) return null;
  const isNegative = text.startsWith("-");
  let value = 0n;
  for (const character of text.slice(isNegative ? 1 : 0)) {
    const digit = parseInt(character, from);
    if (Number.isNaN(digit)) break;
    value = value * BigInt(from) + BigInt(digit);
    if (value >= 2n ** 64n) fail("ARITHMETIC_OVERFLOW", `${text} in base ${from} does not fit in 64 bits.`);
  }
  const hasTopBit = value >= 2n ** 63n;
  if (to > 0) return (isNegative ? unsigned(hasTopBit ? -1 : -value) : value).toString(to).toUpperCase();
  return (isNegative || hasTopBit ? "-" : "") + (hasTopBit ? unsigned(-value) : value).toString(-to).toUpperCase();
}

const toBinaryFunction = define(
  "to_binary",
  "The bytes that a string spells in hex (the default), base64 or utf-8.",
  form([string, optional(constant(string))], BINARY, toBinary),
);

const validateUtf8 = define(
  "validate_utf8",
  "The text that the bytes spell, or an error if they are not UTF-8.",
  form([binary], STRING, (whole) =>
    isUtf8(whole)
      ? bufferOf(whole).toString()
      : fail("INVALID_UTF8_STRING", `The bytes ${toHex(whole)} are not UTF-8.`),
  ),
);

export const encodings: FunctionDefinition[] = [
  define(
    "hex",
    "A number's 64 bits, or the bytes of a string or a binary, in hexadecimal.",
    form([bytes], STRING, toHex),
    form([exactly<string>(STRING)], STRING, (text) => toHex(Buffer.from(text))),
    form([long], STRING, (value) => unsigned(value).toString(16).toUpperCase()),
  ),
  define(
    "unhex",
    "The bytes that hexadecimal digits spell, or null if there is anything else.",
    form([string], maybe(BINARY), fromHex),
  ),
  define(
    "bin",
    "A number's 64 bits in binary, without leading zeros.",
    form([long], STRING, (value) => unsigned(value).toString(2)),
  ),
  define(
    "conv",
    "A number's digits converted from one base to another, each from 2 to 36.",
    form([string, int, int], maybe(STRING), convertBase),
  ),
  define("base64", "Bytes in Base64.", form([binary], STRING, toBase64)),
  define(
    "unbase64",
    "The bytes that Base64 text spells. Characters outside its alphabet are ignored.",
    form(
      [string],
      BINARY,
      (text) => fromStrictBase64(text.replace(/[^A-Za-z\d+/=]/g, "")) ?? unreadable(text, "base64"),
    ),
  ),
  toBinaryFunction,
  attempting("try_to_binary", toBinaryFunction),
  define(
    "encode",
    "A string's bytes in US-ASCII, ISO-8859-1, UTF-8, UTF-16, UTF-16BE, UTF-16LE or UTF-32.",
    form([string, string], BINARY, encodeText),
  ),
  define(
    "decode",
    "With two arguments, the inverse of `encode`. With more, `decode(value, search, result, ..., otherwise)` gives the result beside the first search that equals the value.",
    form([binary, string], STRING, (whole, charset) => decodeBytes(bufferOf(whole), charset)),
    searchedDecode,
  ),
  define("is_valid_utf8", "Whether bytes are UTF-8.", form([binary], BOOLEAN, isUtf8)),
  define(
    "make_valid_utf8",
    "The text that the bytes spell, with U+FFFD for whatever is not UTF-8.",
    form([binary], STRING, (whole) => bufferOf(whole).toString()),
  ),
  validateUtf8,
  attempting("try_validate_utf8", validateUtf8),
];
