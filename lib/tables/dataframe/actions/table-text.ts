// Rows of text laid out as Spark's `show` does. A `limit` of 0 means that cells are never cut.

type Cells = readonly (readonly string[])[];

const ESCAPES: Record<string, string> = {
  "\n": "\\n",
  "\r": "\\r",
  "\t": "\\t",
  "\f": "\\f",
  "\b": "\\b",
  "\v": "\\v",
};
const WIDE =
  /[\u1100-\u115f\u2e80-\ua4cf\uac00-\ud7a3\uf900-\ufaff\ufe10-\ufe19\ufe30-\ufe6f\uff00-\uff60\uffe0-\uffe6]/g;

/** Control characters are spelt out, since data must not be able to move the cursor of a terminal. */
const printable = (text: string): string =>
  text.replace(/\p{Cc}/gu, (char) => ESCAPES[char] ?? `\\x${char.charCodeAt(0).toString(16).padStart(2, "0")}`);

function cut(cell: string, limit: number): string {
  const text = printable(cell);
  if (limit === 0 || text.length <= limit) return text;
  const head = text.slice(0, limit < 4 ? limit : limit - 3).replace(/[\ud800-\udbff]$/, "");
  return limit < 4 ? head : `${head}...`;
}

/** In columns of a terminal, where an East Asian character takes two. */
const widthOf = (text: string): number => text.length + (text.match(WIDE)?.length ?? 0);
const widest = (texts: readonly string[]): number => texts.reduce((most, text) => Math.max(most, widthOf(text)), 3);
const padding = (text: string, width: number): string => " ".repeat(width - widthOf(text));
const lines = (texts: readonly string[]): string => texts.map((text) => `${text}\n`).join("");

/** A column is never squeezed below this. Columns are left out instead. */
const NARROWEST = 12;

/** The widths of as many of the first columns as fit in `room`. The widest columns give way first. */
function fitted(wanted: readonly number[], room: number): number[] {
  const total = (widths: readonly number[]): number => widths.reduce((sum, width) => sum + width + 1, 1);
  const capped = (count: number, most: number): number[] =>
    wanted.slice(0, count).map((width) => Math.min(width, most));
  if (total(wanted) <= room) return [...wanted];
  let [count, most] = [Math.min(wanted.length, room), NARROWEST];
  while (count > 1 && total(capped(count, most)) > room) count--;
  while (most < room && total(capped(count, most + 1)) <= room) most++;
  return capped(count, most);
}

function squeezed(text: string, width: number): string {
  let kept = text;
  for (let length = width; widthOf(kept) > width; length--) kept = cut(text, length);
  return kept;
}

/** The table is at most `room` characters wide. A line below it names any columns that did not fit. */
export function drawTable(names: readonly string[], cells: Cells, limit: number, room = Infinity): string {
  const rows = [names.map(printable), ...cells.map((row) => row.map((cell) => cut(cell, limit)))];
  const widths = fitted(
    names.map((_, column) => widest(rows.map((row) => row[column]!))),
    room,
  );
  const align = (whole: string, width: number): string => {
    const text = squeezed(whole, width);
    return limit > 0 ? padding(text, width) + text : text + padding(text, width);
  };
  const rule = `+${widths.map((width) => "-".repeat(width)).join("+")}+`;
  const [header, ...body] = rows.map(
    (row) => `|${widths.map((width, column) => align(row[column]!, width)).join("|")}|`,
  );
  const hidden = rows[0]!.slice(widths.length);
  const note = `${hidden.length} more ${hidden.length === 1 ? "column does" : "columns do"} not fit: ${hidden.join(", ")}`;
  return lines([rule, header!, rule, ...body, rule, ...(hidden.length > 0 ? [squeezed(note, room)] : [])]);
}

export function drawRecords(given: readonly string[], cells: Cells, limit: number): string {
  if (cells.length === 0) return "(0 rows)";
  const names = given.map(printable);
  const rows = cells.map((row) => row.map((cell) => cut(cell, limit)));
  const [nameWidth, cellWidth] = [widest(names), widest(rows.flat())];
  return lines(
    rows.flatMap((row, index) => [
      `-RECORD ${index}`.padEnd(nameWidth + cellWidth + 5, "-"),
      ...row.map((cell, i) => ` ${names[i]!}${padding(names[i]!, nameWidth)} | ${cell}${padding(cell, cellWidth)} `),
    ]),
  );
}
