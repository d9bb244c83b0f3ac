import { inspect } from "node:util";
import { DataError } from "../../base/errors/lineal-error.js";

/** Up to this length, a loop in JavaScript beats the call into Node. */
const SHORT = 48;

/**
 * Writes text as UTF-8, given room for three bytes a character, and returns the number of bytes. Half of a surrogate
 * pair has no UTF-8 form; it is an error here, where Node would quietly write U+FFFD.
 */
export function writeUtf8(bytes: Buffer, at: number, text: string, column: string): number {
  if (text.length <= SHORT) {
    let seen = 0;
    for (let i = 0; i < text.length; i++) seen |= bytes[at + i] = text.charCodeAt(i);
    if (seen < 0x80) return text.length;
  }
  const length = bytes.write(text, at);
  if (length === text.length || !/\p{Surrogate}/u.test(text)) return length;
  throw new DataError(
    "INVALID_UTF8_STRING",
    `The column "${column}" holds ${inspect(text, { maxStringLength: 80 })}, which has half of a surrogate pair and ` +
      `cannot be stored as UTF-8. Was it cut in the middle of a character? String.toWellFormed() replaces such halves.`,
  );
}
