import type { FileSplit } from "../../../base/files/splits.js";
import { remote } from "../../../core/closure/remote.js";
import type { Task } from "../../../core/lineage/task.js";
import type { ColumnBatch, Vector } from "../../columns/batch.js";
import type { Schema } from "../../columns/data-type.js";
import { gatherBatch } from "../../columns/gather.js";
import { STRING } from "../../columns/types.js";
import { constantVector, vectorOf } from "../../columns/vector.js";
import { type BadRow, BadRows, excerpt } from "../textual/bad-rows.js";
import type { Note, NoteSink } from "../textual/notes.js";
import { ABSENT, locateGiven, locateInferred, sampledNotations } from "./binding.js";
import type { Cells } from "./cells.js";
import { columnReader } from "./column-readers.js";
import type { CsvReadOptions } from "./csv-options.js";
import { nameKey } from "./header.js";
import type { Notations } from "./inference.js";
import { type CsvLayout, narrowed, recallLayout } from "./layout.js";
import type { Notation } from "./notation.js";
import { RecordScanner } from "./record-scanner.js";

/** Stands in `CsvScan.columns` for the column that holds the text of bad rows. */
export const RAW_TEXT = -1;

export interface CsvScan {
  readonly options: CsvReadOptions;
  /** The columns that come from fields. */
  readonly schema: Schema;
  /** If the schema was inferred. */
  readonly notations: Notations | undefined;
  readonly columns: readonly number[];
  readonly limit: number | undefined;
}

const TEXT_NOTATION: Notation = { mark: "either", order: "either" };

export const scanCsv = remote(
  module,
  (scan: CsvScan, sink: NoteSink) =>
    async function* (split: FileSplit, task: Task): AsyncGenerator<ColumnBatch> {
      const { options, schema, notations, columns } = scan;
      const found = await recallLayout(split.file, options, notations ? undefined : schema);
      const keys = new Set(schema.map(({ name }) => nameKey(name)));
      const layout = notations ? narrowed(found, (name) => keys.has(nameKey(name))) : found;
      const [located, notes] = notations ? [locateInferred(schema, layout), []] : locateGiven(schema, layout, options);
      const badRows = new BadRows(layout.source, options.mode);
      const decoder = new BatchDecoder(scan, layout, located);
      const scanner = new RecordScanner(layout, split, decoder.fields, scan.limit);
      try {
        for await (const cells of scanner.scan(task.meter)) {
          const [vectors, bad] = decoder.decode(cells);
          if (bad.size > 0) await badRows.report([...bad.values()].sort((a, b) => a.offset - b.offset));
          const batch = {
            length: cells.rows,
            columns: columns.map((column) =>
              column === RAW_TEXT ? rawText(cells, bad, layout) : vectors.get(column)!,
            ),
          };
          if (bad.size === 0 || options.mode !== "DROPMALFORMED") yield batch;
          else
            yield gatherBatch(
              batch,
              Array.from({ length: cells.rows }, (_, row) => row).filter((row) => !bad.has(row)),
            );
        }
      } finally {
        const all = [
          ...layout.notes,
          ...notes,
          ...decoder.notes,
          ...layout.charset.notes,
          ...scanner.notes,
          ...badRows.notes,
        ];
        if (all.length > 0) sink.add(all);
      }
    },
);

/** Turns cells into the vectors of a scan's columns, and finds the bad rows. */
class BatchDecoder {
  /** The positions in a record that the scanner must find. */
  readonly fields: readonly number[];
  readonly notes: Note[] = [];
  private readonly columns;

  constructor(
    { options, schema, notations, columns }: CsvScan,
    private readonly layout: CsvLayout,
    located: readonly number[],
  ) {
    // Which rows are dropped or marked must not depend on which columns a query happens to use.
    const checkAll = options.mode === "DROPMALFORMED" || columns.includes(RAW_TEXT);
    const decoded = checkAll ? [...schema.keys()] : columns;
    const sampled = sampledNotations(layout, options, this.notes);
    const inferred = notations && (notations.byPath.get(layout.source.file.path) ?? notations.usual);
    this.fields = [...new Set(decoded.map((column) => located[column]!).filter((field) => field !== ABSENT))];
    const slots = new Map(this.fields.map((field, slot) => [field, slot]));
    this.columns = decoded.map((column) => {
      const field = schema[column]!;
      const at = located[column]!;
      const isText = field.type.kind === "string" || at === ABSENT;
      const notation = isText ? TEXT_NOTATION : (inferred?.[at] ?? sampled(at, field.type));
      return { column, field, slot: slots.get(at), read: columnReader(field, notation, layout, options) };
    });
  }

  decode(cells: Cells): [vectors: Map<number, Vector>, bad: Map<number, BadRow>] {
    const bad = new Map<number, BadRow>();
    const mark = (row: number, required: boolean, reason: () => string): void => {
      const known = bad.get(row);
      if (known !== undefined && (known.required || !required)) return;
      bad.set(row, { offset: cells.offset + cells.rowStarts[row]!, required, reason: known?.reason ?? reason() });
    };
    for (const [row, reason] of cells.defects) mark(row, false, () => reason);

    const vectors = new Map<number, Vector>();
    for (const { column, field, slot, read } of this.columns) {
      if (slot === undefined) {
        vectors.set(column, constantVector(field.type, null, cells.rows));
        continue;
      }
      const base = cells.baseOf(slot);
      const reject = (row: number, complaint: string): void =>
        mark(row, !field.nullable, () => {
          const text = this.layout.charset.show(cells.bytes, cells.starts[base + row]!, cells.ends[base + row]!);
          return `${excerpt(text)} in column "${field.name}" ${complaint}`;
        });
      const vector = read(cells, base, reject);
      if (!field.nullable) {
        vector.valid?.forEach(
          (valid, row) => valid || reject(row, "is a missing value, but the column cannot be null"),
        );
      }
      vectors.set(column, vector);
    }
    return [vectors, bad];
  }
}

function rawText(
  { bytes, rows, rowStarts, rowEnds }: Cells,
  bad: ReadonlyMap<number, BadRow>,
  layout: CsvLayout,
): Vector {
  const texts = Array.from({ length: rows }, (_, row) =>
    bad.has(row) ? layout.charset.show(bytes, rowStarts[row]!, rowEnds[row]!) : null,
  );
  return vectorOf(STRING, texts);
}
