/**
 * Finds the cells of ordinary CSV records from the lists of csv-structure.ts. Between two special bytes there are only
 * delimiters, so a field is found by its number, and those that are not wanted cost nothing.
 */

const TAB = 9;
const LF = 10;
const CR = 13;
const DOS_END_MARK = 26;
const SPACE = 32;

// How a cell is written, as in record-parser.ts.
const UNQUOTED = 0;
const QUOTED = 1;
const ESCAPED = 2;

// The integers of a request, as csv/fast-records.ts passes them. A byte that the dialect does not have is -1.
// The first three say where the next record is, and are brought up to date.
const RECORD = 0;
const MARK = 1;
const SPECIAL = 2;
/** Where the block lies in the window, and its length. */
const ORIGIN = 3;
const LENGTH = 4;
const STOP_AT = 5;
/** The most rows to find, which is also the length of each list in the output. */
const MOST_ROWS = 6;
const WIDTH = 7;
const MOST_BYTES = 8;
const DELIMITER = 9;
const QUOTE = 10;
const ESCAPE = 11;
const REPAIR_ESCAPE = 12;
const COMMENT = 13;

function get(request: usize, index: i32): i32 {
  return load<i32>(request + 4 * index);
}

function byteAt(text: usize, at: i32): i32 {
  return load<u8>(text + at);
}

function entry(list: usize, index: i32): i32 {
  return load<u16>(list + 2 * index);
}

function includes(text: usize, start: i32, end: i32, byte: i32): bool {
  if (ASC_FEATURE_SIMD) {
    for (; start + 16 <= end; start += 16) {
      if (v128.any_true(i8x16.eq(v128.load(text + start), i8x16.splat(i8(byte))))) return true;
    }
  }
  for (; start < end; start++) if (byteAt(text, start) == byte) return true;
  return false;
}

/**
 * Gives the number of rows found. It stops at a record that is cut off, blank, malformed, oddly spaced or may need repair.
 * `wanted` has the numbers of the fields in rising order, and then one that no record reaches. The output is a list of
 * the rows' starts and one of their ends, and then for each wanted field its starts, its ends, and bytes for its quoting.
 */
export function findCells(
  request: usize,
  text: usize,
  marks: usize,
  specials: usize,
  wanted: usize,
  output: usize,
): i32 {
  const origin = get(request, ORIGIN);
  const length = get(request, LENGTH);
  const list = 4 * get(request, MOST_ROWS);
  const delimiter = get(request, DELIMITER);
  const quote = get(request, QUOTE);
  let record = get(request, RECORD);
  let mark = get(request, MARK);
  let special = get(request, SPECIAL);
  while (entry(marks, mark) < record) mark++;
  while (entry(specials, special) < mark) special++;

  let row = -1;
  while (true) {
    row++;
    store<i32>(request, record, 4 * RECORD);
    store<i32>(request, mark, 4 * MARK);
    store<i32>(request, special, 4 * SPECIAL);
    if (record >= get(request, STOP_AT) || 4 * row == list) return row;
    let at = record;
    let byte = byteAt(text, at);
    if (byte == get(request, COMMENT)) return row;
    while (byte == delimiter || (byte <= SPACE && (byte == SPACE || byte == TAB || byte == DOS_END_MARK))) {
      byte = byteAt(text, ++at);
    }
    if (byte == LF || byte == CR) return row;

    let start = record;
    let field = 0;
    let nextWanted = wanted;
    let cell = output + 2 * list;
    let spansLines = false;
    while (true) {
      // The unquoted fields up to the next special byte.
      let next = entry(specials, special++);
      const reached = field + next - mark;
      for (; load<i32>(nextWanted) < reached; nextWanted += 4, cell += 3 * list) {
        const closing = mark + load<i32>(nextWanted) - field;
        store<i32>(cell + 4 * row, origin + (closing == mark ? start : entry(marks, closing - 1) + 1));
        store<i32>(cell + list + 4 * row, origin + entry(marks, closing));
        store<u8>(cell + 2 * list + row, UNQUOTED);
      }
      if (next > mark) start = entry(marks, next - 1) + 1;
      field = reached;

      // The field that holds that byte, or ends at it.
      let end = (at = entry(marks, next));
      let kind = UNQUOTED;
      byte = byteAt(text, at);
      if (byte == quote && at == start) {
        start++;
        for (kind = QUOTED; ;) {
          end = entry(marks, (next = entry(specials, special++)));
          if (end >= length) return row;
          byte = byteAt(text, end);
          const after = byteAt(text, end + 1);
          if ((after == quote || after == byte) && (byte == quote || byte == get(request, ESCAPE))) {
            kind = ESCAPED;
            special++;
          } else if (byte == quote) break;
          else if (byte != get(request, ESCAPE)) spansLines = true;
        }
        byte = byteAt(text, (at = end + 1));
        if (entry(specials, special) == ++next) special++;
      }
      if (byte != LF && byte != CR && (byte != delimiter || kind == UNQUOTED)) return row;
      if (load<i32>(nextWanted) == field) {
        store<i32>(cell + 4 * row, origin + start);
        store<i32>(cell + list + 4 * row, origin + end);
        store<u8>(cell + 2 * list + row, kind);
        nextWanted += 4;
        cell += 3 * list;
      }
      mark = next + 1;
      if (byte != delimiter) break;
      field++;
      start = at + 1;
    }

    // One delimiter too many at the very end is common, and loses nothing.
    const width = get(request, WIDTH);
    if (field != width - 1) {
      if (field != width || byteAt(text, at - 1) != delimiter) return row;
      if (includes(text, record, at, get(request, REPAIR_ESCAPE))) return row;
    }
    // With the delimiters of two rows, it may be two rows and a lone quote.
    if (spansLines && mark - get(request, MARK) - (special - get(request, SPECIAL)) >= 2 * (width - 1)) return row;
    const pair = i32(byte == CR && byteAt(text, at + 1) == LF);
    if (at + pair >= length || at - record > get(request, MOST_BYTES)) return row;
    store<i32>(output + 4 * row, origin + record);
    store<i32>(output + list + 4 * row, origin + at);
    record = at + pair + 1;
    mark += pair;
    special += pair;
  }
}
