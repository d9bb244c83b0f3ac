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

export function drawTable(names: readonly string[], cells: Cells, limit: number): string {
  const rows = [names.map(printable), ...cells.map((row) => row.map((cell) => cut(cell, limit)))];
  const widths = names.map((_, column) => widest(rows.map((row) => row[column]!)));
  const align = (text: string, column: number): string =>
    limit > 0 ? padding(text, widths[column]!) + text : text + padding(text, widths[column]!);
  const rule = `+${widths.map((width) => "-".repeat(width)).join("+")}+`;
  const [header, ...body] = rows.map((row) => `|${row.map(align).join("|")}|`);
  return lines([rule, header!, rule, ...body, rule]);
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
