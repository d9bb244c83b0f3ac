import { BINARY, BOOLEAN, INT, STRING } from "../../columns/types.js";
import { literal } from "../../expressions/constructors.js";
import { lengthOf, offsetOf, positionOf } from "./code-points.js";
import { define, fail, form, type Form, type FunctionDefinition } from "./definition.js";
import { bufferOf } from "./encodings.js";
import { bytes, int, optional, string, withDefault } from "./parameters.js";
import { checkedSize } from "./size-limits.js";

const EVERYTHING = 2 ** 31 - 1;

/** What the functions that work on both strings and binary need from either. */
interface Sequence<S> {
  length(whole: S): number;
  slice(whole: S, start: number, end: number): S;
  join(parts: S[]): S;
  /** A non-empty part over and over, cut to a length. */
  fill(part: S, length: number): S;
}

const characters: Sequence<string> = {
  length: lengthOf,
  slice: (text, start, end) => text.slice(offsetOf(text, start), offsetOf(text, end)),
  join: (parts) => parts.join(""),
  fill: (part, length) => characters.slice(part.repeat(Math.ceil(length / lengthOf(part))), 0, length),
};

const octets: Sequence<Uint8Array> = {
  length: ({ length }) => length,
  slice: (whole, start, end) => whole.subarray(start, end),
  join: (parts) => Buffer.concat(parts),
  fill: (part, length) => Buffer.alloc(length, part),
};

const substringIn =
  <S>(kind: Sequence<S>) =>
  (whole: S, position: number, length = EVERYTHING): S => {
    const start = position > 0 ? position - 1 : position < 0 ? kind.length(whole) + position : 0;
    return kind.slice(whole, Math.max(start, 0), Math.max(start + length, 0));
  };

const [substring, subarray] = [substringIn(characters), substringIn(octets)];

const overlayIn =
  <S>(kind: Sequence<S>) =>
  (whole: S, patch: S, position: number, length: number): S => {
    const part = substringIn(kind);
    return kind.join([
      part(whole, 1, position - 1),
      patch,
      part(whole, position + (length < 0 ? kind.length(patch) : length)),
    ]);
  };

const padIn =
  <S>(kind: Sequence<S>, atStart: boolean) =>
  (whole: S, length: number, padding: S): S => {
    const missing = length - kind.length(whole);
    if (missing <= 0 || kind.length(padding) === 0) return kind.slice(whole, 0, Math.max(length, 0));
    const filler = kind.fill(padding, checkedSize(missing, "Padding", 1));
    return kind.join(atStart ? [filler, whole] : [whole, filler]);
  };

const pad = (atStart: boolean): Form[] => [
  form([bytes, int, { ...bytes, fallback: () => literal(Uint8Array.of(0), BINARY) }], BINARY, padIn(octets, atStart)),
  form([string, int, withDefault(string, " ")], STRING, padIn(characters, atStart)),
];

function trim(text: string, unwanted: string, start: boolean, end: boolean): string {
  let [from, to] = [0, text.length];
  while (start && from < to) {
    const first = String.fromCodePoint(text.codePointAt(from)!);
    if (!unwanted.includes(first)) break;
    from += first.length;
  }
  while (end && from < to) {
    const last = text.slice((text.codePointAt(to - 2) ?? 0) > 0xffff ? to - 2 : to - 1, to);
    if (!unwanted.includes(last)) break;
    to -= last.length;
  }
  return text.slice(from, to);
}

const trims = (start: boolean, end: boolean): Form[] => [
  form([string], STRING, (text) => trim(text, " ", start, end)),
  form([string, string], STRING, (unwanted, text) => trim(text, unwanted, start, end)),
];

const test = (
  inText: (text: string, part: string) => boolean,
  inBytes: (whole: Buffer, part: Uint8Array) => boolean,
): Form[] => [
  form([string, string], BOOLEAN, inText),
  form([bytes, bytes], BOOLEAN, (whole, part) => inBytes(bufferOf(whole), part)),
];

function locate(part: string, text: string, start: number): number {
  if (start < 1) return 0;
  return part === "" ? 1 : positionOf(text, text.indexOf(part, offsetOf(text, start - 1)));
}

function substringIndex(text: string, delimiter: string, count: number): string {
  if (delimiter === "" || count === 0) return "";
  let at = count > 0 ? -1 : text.length;
  for (let left = Math.abs(count); left > 0; left--) {
    at = count > 0 ? text.indexOf(delimiter, at + 1) : at === 0 ? -1 : text.lastIndexOf(delimiter, at - 1);
    if (at < 0) return text;
  }
  return count > 0 ? text.slice(0, at) : text.slice(at + delimiter.length);
}

/** Only a long text can have too many parts, and those are counted before any is made. */
function partsOf(text: string, delimiter: string, name: string): string[] {
  let count = 0;
  for (
    let at = text.length > 2 ** 16 ? text.indexOf(delimiter) : -1;
    at >= 0;
    at = text.indexOf(delimiter, at + delimiter.length)
  )
    count++;
  checkedSize(count, name, 32);
  return text.split(delimiter);
}

function splitPart(text: string, delimiter: string, position: number): string {
  if (position === 0)
    fail("INVALID_INDEX_OF_ZERO", "The parts of split_part count from 1, or back from -1; there is no part 0.");
  return (
    (delimiter === "" ? [text] : partsOf(text, delimiter, "split_part")).at(position > 0 ? position - 1 : position) ??
    ""
  );
}

export const substrings: FunctionDefinition[] = [
  define(
    "substring substr",
    "So many characters or bytes from a position counted from 1, or back from -1.",
    form([bytes, int, withDefault(int, EVERYTHING)], BINARY, subarray),
    form([string, int, withDefault(int, EVERYTHING)], STRING, substring),
  ),
  define(
    "left",
    "The first so many characters or bytes.",
    form([bytes, int], BINARY, (whole, count) => subarray(whole, 1, count)),
    form([string, int], STRING, (text, count) => substring(text, 1, count)),
  ),
  define(
    "right",
    "The last so many characters.",
    form([string, int], STRING, (text, count) => (count > 0 ? substring(text, -count) : "")),
  ),
  define(
    "overlay",
    "The first argument with the second written over it from a position, replacing so many characters or bytes.",
    form([bytes, bytes, int, withDefault(int, -1)], BINARY, overlayIn(octets)),
    form([string, string, int, withDefault(int, -1)], STRING, overlayIn(characters)),
  ),
  define("lpad", "Padded at the start, or cut, to a length.", ...pad(true)),
  define("rpad", "Padded at the end, or cut, to a length.", ...pad(false)),
  define(
    "trim",
    "Without spaces at either end. With two arguments, the first lists the characters to remove.",
    ...trims(true, true),
  ),
  define("ltrim", "Like `trim`, at the start only.", ...trims(true, false)),
  define("rtrim", "Like `trim`, at the end only.", ...trims(false, true)),
  define(
    "btrim",
    "Like `trim`, with the characters to remove as the second argument.",
    form([string, optional(string)], STRING, (text, unwanted = " ") => trim(text, unwanted, true, true)),
  ),
  define(
    "contains",
    "Whether the second occurs in the first.",
    ...test(
      (text, part) => text.includes(part),
      (whole, part) => whole.includes(bufferOf(part)),
    ),
  ),
  define(
    "startswith",
    "Whether the first begins with the second.",
    ...test(
      (text, part) => text.startsWith(part),
      (whole, part) => whole.subarray(0, part.length).equals(part),
    ),
  ),
  define(
    "endswith",
    "Whether the first ends with the second.",
    ...test(
      (text, part) => text.endsWith(part),
      (whole, part) => whole.subarray(Math.max(whole.length - part.length, 0)).equals(part),
    ),
  ),
  define(
    "instr",
    "Where the second string first occurs in the first, counted from 1, or 0.",
    form([string, string], INT, (text, part) => locate(part, text, 1)),
  ),
  define(
    "locate position",
    "Where the first string occurs in the second, at or after a position, or 0.",
    form([string, string, withDefault(int, 1)], INT, locate),
  ),
  define(
    "find_in_set",
    "Which item of a comma-separated list a string is, counted from 1, or 0.",
    form([string, string], INT, (item, list) => partsOf(list, ",", "find_in_set").indexOf(item) + 1),
  ),
  define(
    "substring_index",
    "What comes before the nth delimiter, or after the nth from the end if n is negative.",
    form([string, string, int], STRING, substringIndex),
  ),
  define(
    "split_part",
    "The nth part between delimiters, or an empty string if there are fewer.",
    form([string, string, int], STRING, splitPart),
  ),
];
