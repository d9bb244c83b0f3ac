/** What is kept of a record as it goes by. Its text is taken at once, since a later function may change it. */
import { inspect } from "node:util";
import { MAX_RECORDS, type Place, type RecordId } from "../../protocol.js";

export interface Sighting {
  readonly id: RecordId;
  readonly text: string;
  /** If it is a pair. */
  readonly pair: { readonly key: unknown; readonly valueText: string } | undefined;
}

const FORMAT = { depth: 4, breakLength: Infinity, compact: true, maxArrayLength: 50, maxStringLength: 300 };

/** A DataFrame's RDD holds batches of columns, whose types only the plan knows. */
const rowsIn = (value: unknown): number | undefined => {
  const { length, columns, batches } = Object(value) as { length?: unknown; columns?: unknown; batches?: unknown };
  // The small side of a join goes to the driver as a list of them.
  const parts = Array.isArray(batches) ? batches.map(rowsIn) : [];
  if (parts.length > 0 && parts.every((rows) => rows !== undefined)) return parts.reduce((a, b) => a + b);
  const isVector = (column: object): boolean => "values" in Object(column) && "valid" in column;
  return typeof length === "number" && Array.isArray(columns) && columns.every(isVector) ? length : undefined;
};

export const plural = (count: number, noun: string): string =>
  `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;

export const isPair = (record: unknown): record is [unknown, unknown] => Array.isArray(record) && record.length === 2;

export function textOf(record: unknown): string {
  const rows = rowsIn(isPair(record) ? record[1] : record);
  return rows === undefined ? inspect(record, FORMAT) : `a batch of ${plural(rows, "row")}`;
}

export const brief = (text: string, most = 70): string => (text.length > most ? `${text.slice(0, most - 1)}…` : text);

/** The records of one place: the first few, and how many there are. */
export class Sightings {
  readonly first: Sighting[] = [];
  total = 0;

  constructor(readonly place: Place) {}

  /** Gives nothing for a record that is only counted. A task may read one place twice, hence the index. */
  see(record: unknown, index: number): Sighting | undefined {
    this.total = Math.max(this.total, index + 1);
    if (index >= MAX_RECORDS) return undefined;
    const pair = isPair(record) ? { key: record[0], valueText: textOf(record[1]) } : undefined;
    return (this.first[index] = { id: `${this.place}#${index}`, text: textOf(record), pair });
  }
}
