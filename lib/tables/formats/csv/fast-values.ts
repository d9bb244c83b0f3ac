/**
 * Loops that read the commonest spellings straight from bytes. Each handles a whole column, puts the rows that it
 * cannot read into `rest`, and gives their number. The general parsers take those, and define what is right.
 */
import { checkedDays } from "../../columns/calendar.js";
import { bufferOf } from "../binary/bytes.js";
import { lay, layoutCount } from "../kernels/instance.js";
import type { Cells } from "./cells.js";
import { type Profile, Reading, Trait } from "./profile.js";

const [MINUS, POINT, ZERO, COLON] = [45, 46, 48, 58] as const;
/** Up to here digits make an exact double. */
const EXACT_DIGITS = 15;
const POWERS_OF_TEN = Float64Array.from({ length: 6 }, (_, exponent) => Number(`1e${exponent}`));
const WHOLE = Trait.ordinary;
const HUNDREDS = WHOLE | Trait.hundreds;
const FRACTION = WHOLE | Trait.point | Trait.quantity;

export interface NumberShape {
  /** The byte of the decimal mark, or -1 to leave fractions to the general parser. */
  readonly mark: number;
  /** The power of ten by which an exact type multiplies, or -1 for a double. */
  readonly scale: number;
  /** A stored value must be below this in magnitude. */
  readonly bound: number;
  /** A number that may stand for null, or NaN. */
  readonly suspect: number;
}

export function readNumbers(
  cells: Cells,
  base: number,
  { mark, scale, bound, suspect }: NumberShape,
  values: Int32Array | Float64Array,
  valid: Uint8Array,
  rest: Int32Array,
): number {
  const { rows, rowStarts, rowEnds, placed } = cells;
  const first = rowStarts[0]!;
  const text = placed?.layout === layoutCount() ? placed.text : cells.bytes.subarray(first, rowEnds[rows - 1]);
  const [starts, ends] = [cells.starts.subarray(base, base + rows), cells.ends.subarray(base, base + rows)];
  const [instance, from, startsAt, endsAt, to, validAt, restAt] = lay(text, starts, ends, 8 * rows, rows, 4 * rows);
  cells.placed = { text: instance.bytesAt(from, text.length), layout: layoutCount() };
  const outputs = [to, Number(values.BYTES_PER_ELEMENT === 8), validAt, restAt];
  const left = instance.run.readNumbers(from - first, startsAt, endsAt, rows, ...outputs, mark, scale, bound, suspect);
  bufferOf(values).set(instance.bytesAt(to, values.byteLength));
  valid.set(instance.bytesAt(validAt, rows));
  rest.set(instance.intsAt(restAt, left));
  return left;
}

/** Reads `yyyy-MM-dd` and `yyyy-MM-dd HH:mm:ss[.SSSSSS]` as wall-clock microseconds, or else as days. */
export function readTimes(
  { bytes, starts, ends, rows }: Cells,
  base: number,
  asDays: boolean,
  values: Int32Array | Float64Array,
  valid: Uint8Array,
  rest: Int32Array,
): number {
  let left = 0;
  for (let row = 0; row < rows; row++) {
    const start = starts[base + row]!;
    const end = ends[base + row]!;
    if (start === end) continue;
    const micros = asDays && end - start !== 10 ? NaN : isoMicros(bytes, start, end);
    if (Number.isNaN(micros)) {
      rest[left++] = row;
      continue;
    }
    values[row] = asDays ? micros / 86_400e6 : micros;
    valid[row] = 1;
  }
  return left;
}

/** Adds short plain numbers, and ISO dates if `dates` is set, to a profile. */
export function profilePlain(cells: Cells, base: number, dates: boolean, profile: Profile, rest: Int32Array): number {
  const { bytes, starts, ends, rows } = cells;
  let { readings, traits, readable, wholeDigits, fractionDigits } = profile;
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  let left = 0;
  for (let row = 0; row < rows; row++) {
    const start = starts[base + row]!;
    const end = ends[base + row]!;
    if (start === end) continue;
    const first = bytes[start] === MINUS ? start + 1 : start;
    let at = digitsEnd(view, first, end);
    const whole = at - first;
    if (at + 1 < end && bytes[at] === POINT) at = digitsEnd(view, at + 1, end);
    const places = at > first + whole ? at - first - whole - 1 : 0;
    // 1.234 may be a thousand and more, until some value has ruled that out. Ten digits may or may not be an int.
    const open = places === 3 && (readings & Reading.comma) !== 0;
    if (at === end && whole > 0 && (whole === 1 || bytes[first] !== ZERO) && whole <= EXACT_DIGITS && !open) {
      if (whole !== 10 || traits & Trait.beyondInt || bytes[first] === ZERO + 1) {
        readings &= places === 0 ? Reading.number : Reading.point;
        traits |= places > 0 ? FRACTION : whole === 3 ? HUNDREDS : WHOLE;
        if (whole > 10) traits |= Trait.beyondInt;
        if (whole > wholeDigits && bytes[first] !== ZERO) wholeDigits = whole;
        if (places > fractionDigits) fractionDigits = places;
        readable++;
        continue;
      }
    } else if (dates && whole === 4 && !Number.isNaN(isoMicros(bytes, start, end))) {
      readings &= Reading.date;
      if (end - start > 10) traits |= Trait.time;
      readable++;
      continue;
    }
    rest[left++] = row;
  }
  Object.assign(profile, { readings, traits, readable, wholeDigits, fractionDigits });
  return left;
}

/** Looks at eight bytes at once, since the end of a loop over a few digits is a branch that cannot be predicted. */
function digitsEnd(view: DataView, from: number, end: number): number {
  for (let at = from; ; at += 8) {
    const stops = nonDigits(view.getInt32(at, true)) | (nonDigits(view.getInt32(at + 4, true)) << 4) | 256;
    const count = 31 - Math.clz32(stops & -stops);
    if (count < 8 || at + 8 >= end) return at + count < end ? at + count : end;
  }
}

/** A bit for each of a word's bytes that is not a digit. The product gathers the bytes' top bits. */
function nonDigits(word: number): number {
  const values = word ^ 0x30303030;
  const tops = (((values & 0x7f7f7f7f) + 0x76767676) | values) & 0x80808080;
  return Math.imul(tops >>> 7, 0x10204080) >>> 28;
}

/** NaN for any other spelling, and for years whose microseconds a double cannot count. */
function isoMicros(bytes: Buffer, at: number, end: number): number {
  const length = end - at;
  if ((length !== 10 && length < 19) || length > 26 || bytes[at + 4] !== MINUS || bytes[at + 7] !== MINUS) return NaN;
  const year = pair(bytes, at) * 100 + pair(bytes, at + 2);
  const month = pair(bytes, at + 5);
  const day = pair(bytes, at + 8);
  if (year < 1700 || year > 2200 || month > 12 || day > 31) return NaN;
  const midnight = (checkedDays(year, month, day) ?? NaN) * 86_400e6;
  if (length === 10) return midnight;

  const gap = bytes[at + 10];
  if ((gap !== 32 && gap !== 84) || bytes[at + 13] !== COLON || bytes[at + 16] !== COLON) return NaN;
  const hour = pair(bytes, at + 11);
  const minute = pair(bytes, at + 14);
  const second = pair(bytes, at + 17);
  if (hour > 23 || minute > 59 || second > 59 || (length > 19 && (bytes[at + 19] !== POINT || length === 20)))
    return NaN;
  let micros = 0;
  for (let place = at + 20; place < end; place++) {
    const digit = bytes[place]! - ZERO;
    if (digit >>> 0 > 9) return NaN;
    micros += digit * POWERS_OF_TEN[at + 25 - place]!;
  }
  return midnight + ((hour * 60 + minute) * 60 + second) * 1e6 + micros;
}

/** Two digits, or a number too large for any part of a date. */
function pair(bytes: Buffer, at: number): number {
  const tens = bytes[at]! - ZERO;
  const ones = bytes[at + 1]! - ZERO;
  return tens >>> 0 <= 9 && ones >>> 0 <= 9 ? tens * 10 + ones : 9999;
}
