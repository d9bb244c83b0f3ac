import { DataError } from "../../../base/errors/lineal-error.js";
import type { Meter } from "../../../base/files/bytes.js";
import type { FileSplit } from "../../../base/files/splits.js";
import { excerpt } from "../textual/bad-rows.js";
import { ByteWindow } from "../textual/byte-window.js";
import { type Charset, NOT_IN_ENCODING } from "../textual/charset.js";
import { survivesAsDouble } from "../textual/double-digits.js";
import { type Frames, lineFramer, readFrames } from "../textual/framing.js";
import type { TextSource } from "../textual/text-source.js";
import { ExactParser } from "./exact-parser.js";
import type { JsonReadOptions } from "./json-options.js";
import { isObject, type Json, type JsonObject, Refusal } from "./json-value.js";
import { refuseOtherFormats } from "./other-formats.js";
import { ValueFramer } from "./value-framer.js";

const HEAD_BYTES = 16 * 1024;

/** JSON Lines can be split. Any other file is streamed by its first split. */
export async function* jsonFrames(
  source: TextSource,
  split: FileSplit,
  options: JsonReadOptions,
  meter: Meter,
): AsyncGenerator<Frames> {
  const head = await headOf(source);
  if ((options.mode ?? "FAILFAST") === "FAILFAST") refuseOtherFormats(source.file.path, head);
  const values = (options.multiLine ?? spansLines(head)) ? new ValueFramer() : undefined;
  yield* readFrames(source, split, values ?? lineFramer, meter, options.maxRecordBytes);
  if (values?.insideArray) {
    throw new DataError("UNCLOSED_ARRAY", `The array in ${source.file.path} is never closed: the file was cut short.`);
  }
}

/** The start of the file, after any space and comments. */
async function headOf(source: TextSource): Promise<string> {
  const window = await ByteWindow.open(source, source.origin, HEAD_BYTES);
  const head = window.bytes.toString("latin1", 0, window.length).replace(/^(?:\s|\/\/.*|\/\*[^]*?\*\/)+/, "");
  await window.close();
  return head;
}

/** Whether the file begins with an array, or with an object that goes on after its first line. */
function spansLines(head: string): boolean {
  if (head.startsWith("[")) return !/^\[\s*[A-Z]/.test(head); // Not the `[INFO]` of a log.
  const [first = "", second] = head.split(/[\r\n]+/, 2);
  const open = innermostOpen(first);
  if (!first.startsWith("{") || open === undefined || !second) return false;
  // An object on the next line is a record after a broken one, unless there is a place for it, as in GeoJSON.
  return !second.startsWith("{") || (open === "[" ? /[,[]\s*$/ : /:\s*$/).test(first);
}

function innermostOpen(line: string): string | undefined {
  const open: string[] = [];
  for (const [token] of line.matchAll(/"(?:[^"\\]|\\.)*"|[{}[\]]/g)) {
    if (token === "{" || token === "[") open.push(token);
    else if (token.length === 1) open.pop();
  }
  return open.at(-1);
}

/** Numbers that a double may not hold. Some strings match too, which costs only time. */
export const LONG_INTEGERS = /[:,[\s-]\d{16}|\d[eE]\+?\d{3}/;
export const LONG_NUMBERS = /[\d.]{16}|\d[eE][+-]?\d{3}/;
/** Also those that look like integers once they are doubles. */
export const LONG_OR_WHOLE = /[:,[\s-]\d{16}|\d(?:\.0+|[eE][+-]?\d+)\s*[,}\]]/;
/** Also the fractions that a double would change. */
export const INEXACT_OR_WHOLE = {
  test: (text: string): boolean =>
    LONG_OR_WHOLE.test(text) || !(text.match(/[\d.]{17,}/g) ?? []).every(survivesAsDouble),
};
export const ANY_TEXT = /(?:)/;

/**
 * Gives a function that parses one frame into the objects that it holds: none for a blank line, and several for a line
 * with an array. It throws a `Refusal`. `JSON.parse` does the work, unless the text matches `needsCare` or it fails.
 */
export function recordParser(
  charset: Charset,
  options: JsonReadOptions,
  needsCare: Pick<RegExp, "test">,
): (frames: Frames, index: number) => readonly JsonObject[] {
  const exact = new ExactParser(options);
  // An exception is slow, so a file that `JSON.parse` keeps refusing is not offered to it for a while.
  let pause = 0;
  const parse = (text: string): Json | undefined => {
    if (text === "" || pause-- > 0 || needsCare.test(text)) return exact.parse(text);
    try {
      return JSON.parse(text) as Json;
    } catch {
      pause = 8;
      return exact.parse(text);
    }
  };
  return ({ bytes, starts, ends }, index) => {
    const text = charset.decode(bytes, starts[index]!, ends[index]!);
    if (text === undefined) throw new Refusal(`the record ${NOT_IN_ENCODING}`);
    const value = parse(text);
    if (value === undefined) return [];
    if (isObject(value)) return [value];
    if (Array.isArray(value) && value.every(isObject)) return value;
    throw new Refusal(`${excerpt(text)} is not an object, so it cannot be a row`);
  };
}
