import { sqlFunction } from "./sql-function.js";

/** A number's 64 bits, or the bytes of a string or a binary, in hexadecimal. */
export const hex = sqlFunction("hex", ["any"], "string");
/** The bytes that hexadecimal digits spell, or null if there is anything else. */
export const unhex = sqlFunction("unhex", ["text"], "bytes", "possible");
/** A number's 64 bits in binary, without leading zeros. */
export const bin = sqlFunction("bin", ["number"], "string");
/** `conv(digits, fromBase, toBase)`: a number's digits converted from one base to another, each from 2 to 36. */
export const conv = sqlFunction("conv", ["any", "number", "number"], "string", "possible");
/** Bytes in Base64. */
export const base64 = sqlFunction("base64", ["text"], "string");
/** The text that the bytes spell, with U+FFFD for whatever is not UTF-8. */
export const make_valid_utf8 = sqlFunction("make_valid_utf8", ["text"], "string");
/** The text that the bytes spell, or an error if they are not UTF-8. */
export const validate_utf8 = sqlFunction("validate_utf8", ["text"], "string");
/** Like `validate_utf8`, but null where that fails. */
export const try_validate_utf8 = sqlFunction("try_validate_utf8", ["text"], "string", "possible");
/** The bytes that Base64 text spells. Characters outside its alphabet are ignored. */
export const unbase64 = sqlFunction("unbase64", ["text"], "bytes");
/** `to_binary(text, format?)`: the bytes that a string spells in hex (the default), base64 or utf-8. */
export const to_binary = sqlFunction("to_binary", ["text", "value?"], "bytes");
/** `try_to_binary(text, format?)`: like `to_binary`, but null where that fails. */
export const try_to_binary = sqlFunction("try_to_binary", ["text", "value?"], "bytes", "possible");
/** `encode(text, charset)`: a string's bytes in US-ASCII, ISO-8859-1, UTF-8, UTF-16, UTF-16BE, UTF-16LE or UTF-32. */
export const encode = sqlFunction("encode", ["text", "value"], "bytes");
/** `decode(bytes, charset)`: the text that the bytes spell in a character set. It is the inverse of `encode`. */
export const decode = sqlFunction("decode", ["text", "value"], "string");
/** Whether bytes are UTF-8. */
export const is_valid_utf8 = sqlFunction("is_valid_utf8", ["text"], "boolean");
/**
 * `parse_url(url, part, key?)`: one part of a URL: PROTOCOL, AUTHORITY, USERINFO, HOST, PATH, QUERY, FILE or REF. With
 * QUERY, `key` picks one parameter.
 */
export const parse_url = sqlFunction("parse_url", ["text", "value", "value?"], "string", "possible");
/** `try_parse_url(url, part, key?)`: like `parse_url`, but null where that fails. */
export const try_parse_url = sqlFunction("try_parse_url", ["text", "value", "value?"], "string", "possible");
/** Text as an HTML form would send it. */
export const url_encode = sqlFunction("url_encode", ["text"], "string");
/** The inverse of `url_encode`. */
export const url_decode = sqlFunction("url_decode", ["text"], "string");
/** The MD5 digest in hex. */
export const md5 = sqlFunction("md5", ["text"], "string");
/** The SHA-1 digest in hex. */
export const sha1 = sqlFunction("sha1", ["text"], "string");
/** The same as `sha1`. */
export const sha = sqlFunction("sha", ["text"], "string");
/** Like `url_decode`, but null where that fails. */
export const try_url_decode = sqlFunction("try_url_decode", ["text"], "string", "possible");
/**
 * `sha2(bytes, bits)`: the SHA-2 digest of 224, 256, 384 or 512 bits in hex. 0 means 256, and any other size gives
 * null.
 */
export const sha2 = sqlFunction("sha2", ["text", "number"], "string", "possible");
/** The CRC-32 checksum. */
export const crc32 = sqlFunction("crc32", ["text"], "number");
/** Spark's 32-bit Murmur3 hash of the values. */
export const hash = sqlFunction("hash", ["...any"], "number", "never");
/** Spark's 64-bit xxHash of the values. */
export const xxhash64 = sqlFunction("xxhash64", ["...any"], "long", "never");
/** `uuid(seed?)`: a random version 4 UUID. It is not meant to be a secret. */
export const uuid = sqlFunction("uuid", ["number?"], "string", "never");
/** `randstr(length, seed?)`: a string of random letters and digits. */
export const randstr = sqlFunction("randstr", ["number", "number?"], "string");
/** The number of the row's partition. */
export const spark_partition_id = sqlFunction("spark_partition_id", [], "number", "never");
/** A unique number for each row, which increases but has gaps: each partition starts at its number times 2^33. */
export const monotonically_increasing_id = sqlFunction("monotonically_increasing_id", [], "number", "never");
/**
 * `aes_encrypt(bytes, key, mode?, padding?, iv?, aad?)`: the bytes, encrypted with AES. `iv` is the initialization
 * vector, and `aad` is additional authenticated data.
 */
export const aes_encrypt = sqlFunction(
  "aes_encrypt",
  ["text", "value", "value?", "value?", "value?", "value?"],
  "bytes",
);
/** `aes_decrypt(bytes, key, mode?, padding?, aad?)`: the inverse of `aes_encrypt`. */
export const aes_decrypt = sqlFunction("aes_decrypt", ["text", "value", "value?", "value?", "value?"], "bytes");
/** `try_aes_decrypt(bytes, key, mode?, padding?, aad?)`: like `aes_decrypt`, but null where that fails. */
export const try_aes_decrypt = sqlFunction(
  "try_aes_decrypt",
  ["text", "value", "value?", "value?", "value?"],
  "bytes",
  "possible",
);

/** Which bitmap a whole number belongs in. Each holds 32,768 numbers. */
export const bitmap_bucket_number = sqlFunction("bitmap_bucket_number", ["number"], "number");
/** The place of a whole number in its bitmap, for `bitmap_construct_agg`. */
export const bitmap_bit_position = sqlFunction("bitmap_bit_position", ["number"], "number");
/** The number of bits that are set in a bitmap. */
export const bitmap_count = sqlFunction("bitmap_count", ["any"], "number");
