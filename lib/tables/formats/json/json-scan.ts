import type { FileSplit } from "../../../base/files/splits.js";
import { remote } from "../../../core/closure/remote.js";
import type { Task } from "../../../core/lineage/task.js";
import type { ColumnBatch } from "../../columns/batch.js";
import type { DataType, Schema } from "../../columns/data-type.js";
import type { Value } from "../../columns/value.js";
import { VectorBuilder } from "../../columns/vector-builder.js";
import { type BadRow, BadRows } from "../textual/bad-rows.js";
import { Charset } from "../textual/charset.js";
import type { Frames } from "../textual/framing.js";
import type { NoteSink } from "../textual/notes.js";
import { inspectText } from "../textual/text-source.js";
import { fieldReaders } from "./converters.js";
import type { JsonReadOptions } from "./json-options.js";
import { jsonFrames, LONG_INTEGERS, LONG_NUMBERS, recordParser } from "./json-records.js";
import { type JsonObject, Refusal } from "./json-value.js";

export interface JsonScan {
  readonly options: JsonReadOptions;
  readonly schema: Schema;
  readonly inferred: boolean;
  /** The position in the schema of the column for the text of bad rows, or -1. */
  readonly raw: number;
  readonly columns: readonly number[];
}

/** Short records may have thousands of keys between them, and a batch has a cell for each key in each row. */
const MAX_CELLS = 2 ** 20;

export const scanJson = remote(
  module,
  (scan: JsonScan, sink: NoteSink) =>
    async function* (split: FileSplit, task: Task): AsyncGenerator<ColumnBatch> {
      const source = await inspectText(split.file, scan.options.encoding);
      const charset = new Charset(source);
      const badRows = new BadRows(source, scan.options.mode);
      const decode = batchDecoder(scan, charset);
      try {
        for await (const frames of jsonFrames(source, split, scan.options, task.meter)) {
          for (const part of inParts(frames, Math.ceil(MAX_CELLS / Math.max(1, scan.columns.length)))) {
            const bad: BadRow[] = [];
            const batch = decode(part, bad);
            if (bad.length > 0) await badRows.report(bad);
            yield batch;
          }
        }
      } finally {
        const notes = [...source.notes, ...charset.notes, ...badRows.notes];
        if (notes.length > 0) sink.add(notes);
      }
    },
);

function* inParts(frames: Frames, most: number): Generator<Frames> {
  const { starts, ends } = frames;
  for (let from = 0; from < starts.length; from += most) {
    yield { ...frames, starts: starts.slice(from, from + most), ends: ends.slice(from, from + most) };
  }
}

function batchDecoder(scan: JsonScan, charset: Charset): (frames: Frames, bad: BadRow[]) => ColumnBatch {
  const { options, schema, raw, columns } = scan;
  const drop = options.mode === "DROPMALFORMED";
  // Which rows are dropped or marked must not depend on which columns a query happens to use.
  const decoded = (drop || columns.includes(raw) ? [...schema.keys()] : columns).filter((column) => column !== raw);
  const exactNumbers = decoded.some((column) => hasDecimal(schema[column]!.type));
  const parse = recordParser(charset, options, exactNumbers ? LONG_NUMBERS : LONG_INTEGERS);
  const readers = fieldReaders(schema, { options, anyCase: !scan.inferred });
  const builders = columns.map((column) => new VectorBuilder(schema[column]!.type));
  const row = new Array<Value>(schema.length);

  return (frames, bad) => {
    let length = 0;
    const emit = (): void => {
      for (let i = 0; i < builders.length; i++) builders[i]!.append(row[columns[i]!] ?? null);
      length++;
    };
    const emitBad = (index: number, { reason }: Refusal): void => {
      const required = decoded.some((column) => row[column] === null && !schema[column]!.nullable);
      bad.push({ offset: frames.offset + frames.starts[index]!, reason, required });
      if (raw >= 0) row[raw] = charset.show(frames.bytes, frames.starts[index]!, frames.ends[index]!);
      if (!drop) emit();
      if (raw >= 0) row[raw] = null;
    };

    for (let index = 0; index < frames.starts.length; index++) {
      let objects: readonly JsonObject[] = [];
      try {
        objects = parse(frames, index);
      } catch (error) {
        row.fill(null);
        emitBad(index, asRefusal(error));
      }
      for (const object of objects) {
        let refusal: Refusal | undefined;
        for (const column of decoded) {
          try {
            row[column] = readers[column]!(object);
          } catch (error) {
            row[column] = null;
            refusal ??= asRefusal(error);
          }
        }
        if (refusal === undefined) emit();
        else emitBad(index, refusal);
      }
    }
    return { length, columns: builders.map((builder) => builder.finish()) };
  };
}

function asRefusal(error: unknown): Refusal {
  if (error instanceof Refusal) return error;
  throw error;
}

function hasDecimal(type: DataType): boolean {
  if (type.kind === "array") return hasDecimal(type.element);
  if (type.kind === "map") return hasDecimal(type.value);
  return type.kind === "struct" ? type.fields.some((field) => hasDecimal(field.type)) : type.kind === "decimal";
}
