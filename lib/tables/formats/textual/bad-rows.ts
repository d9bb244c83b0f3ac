import { AnalysisError, DataError, LimitError } from "../../../base/errors/lineal-error.js";
import type { Schema } from "../../columns/data-type.js";
import { describePosition } from "./byte-window.js";
import { note, type Note } from "./notes.js";
import type { TextSource } from "./text-source.js";
import type { ParseMode } from "./textual-options.js";

export const CORRUPT_RECORD = "_corrupt_record";

/** The position of the column that receives the text of bad rows, or -1. */
export function corruptColumn(schema: Schema, name = CORRUPT_RECORD): number {
  const column = schema.findIndex((field) => field.name === name);
  if (column < 0 || (schema[column]!.type.kind === "string" && schema[column]!.nullable)) return column;
  throw new AnalysisError("INVALID_CORRUPT_COLUMN", `The column "${name}" must be a string that may be null.`);
}

/** Counting lines means reading the file from its start, which a mere warning is not worth beyond this. */
const NEAR_BYTES = 16 * 2 ** 20;

export interface BadRow {
  /** Where the record begins in the source. */
  readonly offset: number;
  /** What is wrong, as a clause: "the row has 3 fields, but the header has 5". */
  readonly reason: string;
  /** Whether a column that cannot be null is affected, so that the row cannot be kept. */
  readonly required: boolean;
}

/** A value for a message: quoted, with control characters visible, and cut if it is long. */
export const excerpt = (text: string): string => JSON.stringify(text.length > 80 ? `${text.slice(0, 80)}…` : text);

/** Applies the mode to one split's bad rows: fails at the first, or counts them. */
export class BadRows {
  private count = 0;
  private first = "";

  constructor(
    private readonly source: TextSource,
    readonly mode: ParseMode = "FAILFAST",
  ) {}

  /** Takes rows in the order of the file. */
  async report(rows: readonly BadRow[]): Promise<void> {
    const fatal = rows.find((row) => this.mode === "FAILFAST" || (this.mode === "PERMISSIVE" && row.required));
    if (fatal !== undefined) {
      const where = await describePosition(this.source, fatal.offset);
      throw new DataError("MALFORMED_RECORD", `Cannot read ${where}: ${fatal.reason}. ${modeAdvice(fatal)}`);
    }
    if (this.count === 0 && rows.length > 0) {
      const { offset, reason } = rows[0]!;
      const near = offset < NEAR_BYTES;
      const where = near ? await describePosition(this.source, offset) : `byte ${offset} of ${this.source.file.path}`;
      this.first = `At ${where}, ${reason}.`;
    }
    this.count += rows.length;
  }

  get notes(): Note[] {
    const code = this.mode === "PERMISSIVE" ? "MALFORMED_ROWS_KEPT" : "MALFORMED_ROWS_DROPPED";
    return this.count === 0 ? [] : [note(code, this.first, this.count)];
  }
}

/** A mode loses what it cannot read, so it is no advice where the reason has named a way to read the row. */
function modeAdvice({ reason, required }: BadRow): string {
  if (/the option "|a wider type$/.test(reason)) return 'If the row is simply wrong, see the option "mode".';
  return required
    ? 'Let the column be null in the schema, or set the option "mode" to "DROPMALFORMED" to skip such rows.'
    : 'Set the option "mode" to "PERMISSIVE" to keep such rows with nulls, or to "DROPMALFORMED" to skip them.';
}

export async function recordTooLarge(source: TextSource, offset: number, limit: number, cause: string): Promise<Error> {
  return new LimitError(
    "RECORD_TOO_LARGE",
    `The record at ${await describePosition(source, offset)} is longer than ${limit} bytes. ${cause} ` +
      `If it really is that long, raise the option "maxRecordBytes".`,
  );
}
