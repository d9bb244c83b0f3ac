import { isUtf8 } from "node:buffer";
import { fail } from "./definition.js";
import { checkCharacters } from "./size-limits.js";

/** Each direction gives undefined for what the character set cannot hold. */
interface Charset {
  encode(text: string): Buffer | undefined;
  decode(bytes: Buffer): string | undefined;
}

const singleByte = (highest: number): Charset => ({
  encode: (text) => (isWithin(text, highest) ? Buffer.from(text, "latin1") : undefined),
  decode: (bytes) => (bytes.every((byte) => byte <= highest) ? bytes.toString("latin1") : undefined),
});

const littleEndian: Charset = {
  encode: (text) => Buffer.from(text, "utf16le"),
  decode: (bytes) => (bytes.length % 2 === 0 ? bytes.toString("utf16le") : undefined),
};

const bigEndian: Charset = {
  encode: (text) => Buffer.from(text, "utf16le").swap16(),
  decode: (bytes) => (bytes.length % 2 === 0 ? Buffer.from(bytes).swap16().toString("utf16le") : undefined),
};

const MARK = "\ufeff";

const withByteOrderMark: Charset = {
  encode: (text) => bigEndian.encode(text && MARK + text),
  decode: (bytes) =>
    (bytes[0] === 0xff && bytes[1] === 0xfe ? littleEndian : bigEndian).decode(bytes)?.replace(/^\ufeff/, ""),
};

const utf32: Charset = {
  encode: (text) => {
    checkCharacters(text, "encode");
    return Buffer.from(Uint32Array.from(text, (character) => character.codePointAt(0)!).buffer).swap32();
  },
  decode: (bytes) => {
    if (bytes.length % 4 !== 0) return undefined;
    const points = Array.from({ length: bytes.length / 4 }, (_, i) => bytes.readUInt32BE(4 * i));
    return points.every((point) => point <= 0x10ffff)
      ? points.map((point) => String.fromCodePoint(point)).join("")
      : undefined;
  },
};

const CHARSETS = new Map<string, Charset>([
  ["US-ASCII", singleByte(0x7f)],
  ["ISO-8859-1", singleByte(0xff)],
  ["UTF-8", { encode: (text) => Buffer.from(text), decode: (bytes) => (isUtf8(bytes) ? bytes.toString() : undefined) }],
  ["UTF-16", withByteOrderMark],
  ["UTF-16BE", bigEndian],
  ["UTF-16LE", littleEndian],
  ["UTF-32", utf32],
]);

const charsetNamed = (name: string): Charset =>
  CHARSETS.get(name.toUpperCase()) ??
  fail(
    "INVALID_PARAMETER_VALUE",
    `There is no character set '${name}'. Use one of ${[...CHARSETS.keys()].join(", ")}.`,
  );

export const encodeText = (text: string, charset: string): Uint8Array =>
  charsetNamed(charset).encode(text) ??
  fail("MALFORMED_CHARACTER_CODING", `A string has a character that ${charset} lacks.`);

export const decodeBytes = (bytes: Buffer, charset: string): string =>
  charsetNamed(charset).decode(bytes) ?? fail("MALFORMED_CHARACTER_CODING", `Some bytes are not valid ${charset}.`);

function isWithin(text: string, highest: number): boolean {
  for (let at = 0; at < text.length; at++) if (text.charCodeAt(at) > highest) return false;
  return true;
}
