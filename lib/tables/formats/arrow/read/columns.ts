import { DataError } from "../../../../base/errors/lineal-error.js";
import type { Vector } from "../../../columns/batch.js";
import type { DataType } from "../../../columns/data-type.js";
import { parseType } from "../../../columns/ddl.js";
import { gather } from "../../../columns/gather.js";
import * as types from "../../../columns/types.js";
import { concatVectors, constantVector } from "../../../columns/vector.js";
import * as decoders from "../../binary/decoders.js";
import { TYPE } from "../../binary/flechette.js";
import { TIME_OF_DAY, type TimeOptions } from "../../binary/times.js";
import { type ArrowArray, type ArrowField, TYPE_KEY } from "../arrays.js";
import { type ArrowColumn, lists, structs, unpackBits, validityOf, variableWidth, viewed } from "./layouts.js";
import * as scalars from "./scalars.js";

/** The column type of an Arrow field, and how to get its values. */
export function columnOf(field: ArrowField, options: TimeOptions): ArrowColumn {
  const { type } = field;
  const inner = (child: ArrowField): ArrowColumn => columnOf(child, options);
  switch (type.typeId) {
    case TYPE.Null:
      return { type: types.NULL, read: nulls };
    case TYPE.Bool:
      return { type: types.BOOLEAN, read: booleans };
    case TYPE.Int:
      return scalars.integers(type.bitWidth, type.signed);
    case TYPE.Float:
      return scalars.floats(type.precision);
    case TYPE.Decimal:
      return scalars.decimals(type.precision, type.scale, type.bitWidth);
    case TYPE.Date:
      return type.unit === 0 ? scalars.fixed(types.DATE, 4, decoders.ints) : scalars.datesInMillis();
    case TYPE.Time:
      return scalars.times(TIME_OF_DAY, type.unit, type.bitWidth, options);
    case TYPE.Timestamp:
      return scalars.times(type.timezone ? types.TIMESTAMP : types.TIMESTAMP_NTZ, type.unit, 64, options);
    case TYPE.Duration:
      return scalars.times(declared(field, "dayTimeInterval") ?? types.dayTimeInterval(), type.unit, 64, options);
    case TYPE.Interval: {
      const months = declared(field, "yearMonthInterval");
      if (months === undefined || type.unit !== 2) return scalars.intervals(type.unit, options);
      return { ...scalars.intervals(type.unit, { intervals: "yearMonth" }), type: months };
    }
    case TYPE.Utf8:
    case TYPE.LargeUtf8:
      return { type: types.STRING, read: variableWidth(decoders.strings) };
    case TYPE.Utf8View:
      return { type: types.STRING, read: viewed(decoders.strings) };
    case TYPE.Binary:
    case TYPE.LargeBinary:
      return { type: types.BINARY, read: variableWidth(decoders.binaries) };
    case TYPE.BinaryView:
      return { type: types.BINARY, read: viewed(decoders.binaries) };
    case TYPE.FixedSizeBinary:
      return field.metadata?.get("ARROW:extension:name") === "arrow.uuid"
        ? scalars.fixed(types.STRING, type.stride, decoders.uuids)
        : scalars.fixed(types.BINARY, type.stride, decoders.binaries);
    case TYPE.List:
    case TYPE.LargeList:
    case TYPE.ListView:
    case TYPE.LargeListView:
    case TYPE.FixedSizeList: {
      const element = inner(type.children[0]);
      return { type: types.arrayType(element.type), read: lists(element, "stride" in type ? type.stride : undefined) };
    }
    case TYPE.Map: {
      const entry = inner(type.children[0]);
      if (entry.type.kind !== "struct" || entry.type.fields.length !== 2) throw new Error("a map has no key and value");
      return { type: types.mapType(entry.type.fields[0]!.type, entry.type.fields[1]!.type), read: lists(entry) };
    }
    case TYPE.Struct: {
      const columns = type.children.map(inner);
      const fields = columns.map((column, i) => types.field(type.children[i]!.name ?? "", column.type));
      return { type: types.structType(fields), read: structs(columns) };
    }
    case TYPE.Dictionary:
      return dictionary(inner({ ...field, type: type.indices }), inner({ ...field, type: type.dictionary }));
    case TYPE.RunEndEncoded:
      return runs(inner(type.children[0]), inner(type.children[1]));
    default: {
      const name = Object.entries(TYPE).find(([, id]) => id === type.typeId)?.[0] ?? type.typeId;
      throw new DataError(
        "UNSUPPORTED_ARROW",
        `Arrow's type ${name} is not supported. Leave the column out of a schema.`,
      );
    }
  }
}

function declared({ metadata }: ArrowField, kind: DataType["kind"]): DataType | undefined {
  const name = metadata?.get(TYPE_KEY);
  const type = name === undefined ? undefined : parseType(name);
  return type?.kind === kind ? type : undefined;
}

function nulls(array: ArrowArray, start: number, count: number): Vector {
  if (start + count > array.length) throw new Error("it has fewer values than rows");
  return constantVector(types.NULL, null, count);
}

const booleans = (array: ArrowArray, start: number, count: number): Vector => ({
  valid: validityOf(array, start, count),
  values: unpackBits(array.values, (array.firstBit ?? 0) + start, count),
  dictionary: null,
});

function dictionary(indices: ArrowColumn, entries: ArrowColumn): ArrowColumn {
  let last: { readonly of: unknown; readonly vector: Vector } | undefined;
  const read: ArrowColumn["read"] = (array, start, count) => {
    const parts = array.dictionary?.data;
    if (last === undefined || last.of !== parts) {
      const vectors = (parts ?? []).map((part) => entries.read(part, 0, part.length));
      last = { of: parts, vector: concatVectors(entries.type, vectors) };
    }
    const { values, valid } = indices.read(array, start, count);
    const positions = new Int32Array(count).fill(-1);
    for (let row = 0; row < count; row++) {
      if (valid !== null && valid[row] === 0) continue;
      const index = Number(values[row]);
      if (!(index >= 0 && index < last.vector.values.length)) throw new Error("an index lies outside its dictionary");
      positions[row] = index;
    }
    return gather(last.vector, positions);
  };
  return { type: entries.type, read };
}

function runs(ends: ArrowColumn, entries: ArrowColumn): ArrowColumn {
  const read: ArrowColumn["read"] = ({ children }, start, count) => {
    const edges = ends.read(children![0]!, 0, children![0]!.length).values;
    const positions = new Int32Array(count);
    let first = 0;
    while (first < edges.length && Number(edges[first]) <= start) first++;
    for (let row = 0, run = first; row < count; row++) {
      while (Number(edges[run]) <= start + row) run++;
      positions[row] = run - first;
    }
    return gather(entries.read(children![1]!, first, (positions.at(-1) ?? -1) + 1), positions);
  };
  return { type: entries.type, read };
}
