import { BATCH_ROWS } from "../../columns/batch.js";
import type { ByteWindow } from "../textual/byte-window.js";
import type { Framer, Frames } from "../textual/framing.js";

const [LF, CR, SPACE, QUOTE, APOSTROPHE, STAR, COMMA, SLASH] = [10, 13, 32, 34, 39, 42, 44, 47] as const;
const [OPEN_ARRAY, BACKSLASH, CLOSE_ARRAY, OPEN_OBJECT, CLOSE_OBJECT] = [91, 92, 93, 123, 125] as const;

/**
 * Frames the values of a file whose records span lines: the elements of top-level arrays, and top-level objects.
 * It only matches brackets and quotes. Whether a record is JSON is for the parser to say.
 */
export class ValueFramer implements Framer {
  readonly byLine = false;
  /** Still true at the end of a file that was cut short. */
  insideArray = false;

  frame({ bytes, length, atEnd }: ByteWindow, from: number, _stopAt: number, { starts, ends }: Frames): number {
    let at = from;
    while (at < length && starts.length < BATCH_ROWS) {
      const byte = bytes[at]!;
      if (byte <= SPACE || byte === COMMA) at++;
      else if (byte === (this.insideArray ? CLOSE_ARRAY : OPEN_ARRAY)) {
        this.insideArray = !this.insideArray;
        at++;
      } else {
        const end = byte === SLASH ? commentEnd(bytes, at, length) : valueEnd(bytes, at, length);
        if (end >= length && !atEnd) break;
        starts.push(at);
        at = Math.min(end, length);
        ends.push(at);
      }
    }
    return at;
  }
}

function valueEnd(bytes: Buffer, start: number, length: number): number {
  let depth = 0;
  for (let at = start; at < length; at++) {
    const byte = bytes[at]!;
    if (byte === QUOTE || byte === APOSTROPHE) {
      for (at++; at < length && bytes[at] !== byte; at++) if (bytes[at] === BACKSLASH) at++;
    } else if (byte === OPEN_OBJECT || byte === OPEN_ARRAY) depth++;
    else if (byte === CLOSE_OBJECT || byte === CLOSE_ARRAY) {
      if (--depth <= 0) return depth === 0 || at === start ? at + 1 : at;
    } else if (byte === SLASH) at = commentEnd(bytes, at, length) - 1;
    else if (depth === 0 && (byte <= SPACE || byte === COMMA)) return at;
  }
  return length;
}

/** A slash that begins no comment ends at once. */
function commentEnd(bytes: Buffer, start: number, length: number): number {
  let at = start + 1;
  if (bytes[at] === SLASH) while (bytes[at] !== LF && bytes[at] !== CR) at++;
  else if (bytes[at] === STAR) {
    for (at += 3; at < length && !(bytes[at - 1] === SLASH && bytes[at - 2] === STAR);) at++;
  }
  return at;
}
