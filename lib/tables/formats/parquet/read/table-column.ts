/** The columns of a table, as one row group of one file supplies them. */
import type { FileInfo } from "../../../../base/files/contract.js";
import type { Field } from "../../../columns/data-type.js";
import { gather } from "../../../columns/gather.js";
import type { TimeZone } from "../../../columns/time-zone.js";
import { LONG, NULL, typesEqual } from "../../../columns/types.js";
import { constantVector } from "../../../columns/vector.js";
import { type RangeIndex, rangeVector } from "../../binary/pandas-metadata.js";
import { fitting } from "../../binary/stored-columns.js";
import type { CodedColumn, ColumnReader } from "./column-reader.js";
import { FlatColumn } from "./flat-column.js";
import { decoding } from "./footer.js";
import { nestedColumn } from "./nested-column.js";
import type { Chunk } from "./pages.js";
import type { Leaf, Shape } from "./shape.js";

export interface TableColumn extends ColumnReader {
  /** Only where the stored values need no conversion and no check. */
  readonly coded: CodedColumn | undefined;
}

/** Where a file has a column's values: in its pages, in a range that pandas noted, or nowhere. */
export type ColumnSource = Shape | { readonly kind: "range"; readonly range: RangeIndex } | { readonly kind: "absent" };

export interface GroupPlace {
  readonly file: FileInfo;
  readonly zone: TimeZone;
  /** The number of the file's rows before the row group. */
  readonly firstRow: number;
  chunkOf(leaf: Leaf): Chunk;
}

/** Gives a stored column the table's type, and names the file and the column in any failure. */
export function openColumn(field: Field, source: ColumnSource, place: GroupPlace): TableColumn {
  const part = `the column "${field.name}"`;
  const located =
    <A extends unknown[], R>(call: (...args: A) => R) =>
    (...args: A): R =>
      decoding(place.file, part, () => call(...args));
  const stored = source.kind === "range" ? LONG : source.kind === "absent" ? NULL : source.type;
  const [reader, fit] = [located(readerOf)(source, place), located(fitting)(stored, field, place.zone)];
  const isAsStored =
    source.kind === "leaf" && typesEqual(stored, field.type) && (field.nullable || source.defined === 0);
  return {
    contiguous: located((row) => reader.contiguous(row)),
    read: located((window) => fit(reader.read(window))),
    coded:
      isAsStored && reader instanceof FlatColumn
        ? {
            dictionarySize: located((window) => reader.dictionarySize(window)),
            dictionary: located(() => reader.dictionary()),
            readCodes: located((window) => reader.readCodes(window)),
            lookUp: located((codes) => reader.lookUp(codes)),
          }
        : undefined,
  };
}

function readerOf(source: ColumnSource, { firstRow, chunkOf }: GroupPlace): ColumnReader {
  switch (source.kind) {
    case "leaf":
      return new FlatColumn(chunkOf(source), source);
    case "absent":
      return {
        contiguous: () => Infinity,
        read: ({ count, rows }) => constantVector(NULL, null, rows?.length ?? count),
      };
    case "range":
      return {
        contiguous: () => Infinity,
        read({ start, count, rows }) {
          const all = rangeVector(source.range, firstRow + start, count);
          return rows ? gather(all, rows) : all;
        },
      };
    default:
      return nestedColumn(source, chunkOf);
  }
}
