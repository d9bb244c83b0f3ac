import type { Vector } from "../../../columns/batch.js";
import type { DataType, Field } from "../../../columns/data-type.js";
import { typeName } from "../../../columns/type-names.js";
import { field, isInterval, structType } from "../../../columns/types.js";
import type { Integer, Value } from "../../../columns/value.js";
import { valuesOf, vectorOf } from "../../../columns/vector.js";
import { ByteSink } from "../../binary/byte-sink.js";
import { flechette } from "../../binary/flechette.js";
import { unstorable } from "../../storable.js";
import { type ArrowArray, type ArrowField, type ArrowType, TYPE_KEY } from "../arrays.js";

export function arrowField({ name, type }: Pick<Field, "name" | "type">): ArrowField {
  const metadata = isInterval(type) ? new Map([[TYPE_KEY, typeName(type)]]) : undefined;
  return flechette().field(name, arrowType(type), true, metadata);
}

function arrowType(type: DataType): ArrowType {
  const arrow = flechette();
  const { MICROSECOND } = arrow.TimeUnit;
  switch (type.kind) {
    case "null":
      return arrow.nullType();
    case "boolean":
      return arrow.bool();
    case "byte":
      return arrow.int8();
    case "short":
      return arrow.int16();
    case "int":
      return arrow.int32();
    case "long":
      return arrow.int64();
    case "float":
      return arrow.float32();
    case "double":
      return arrow.float64();
    case "decimal":
      return arrow.decimal128(type.precision, type.scale);
    case "string":
      return arrow.utf8();
    case "binary":
      return arrow.binary();
    case "date":
      return arrow.dateDay();
    case "timestamp":
      return arrow.timestamp(MICROSECOND, "UTC");
    case "timestamp_ntz":
      return arrow.timestamp(MICROSECOND);
    case "dayTimeInterval":
      return arrow.duration(MICROSECOND);
    case "yearMonthInterval": // Python has no value for Arrow's interval of months alone.
      return arrow.interval(arrow.IntervalUnit.MONTH_DAY_NANO);
    case "calendarInterval":
    case "variant":
      throw unstorable(type);
    case "array":
      return arrow.list(arrowField(field("item", type.element)));
    case "map":
      return arrow.map(
        { ...arrowField(field("key", type.key)), nullable: false },
        arrowField(field("value", type.value)),
      );
    case "struct":
      return arrow.struct(type.fields.map(arrowField));
  }
}

/** Lays a vector out as the type that `arrowField` gives. `column` is for messages. */
export function arrowArray(vector: Vector, type: DataType, column: string): ArrowArray & { type: ArrowType } {
  const { values, valid } = vector;
  const nullCount = type.kind === "null" ? values.length : (valid?.reduce((nulls, flag) => nulls + 1 - flag, 0) ?? 0);
  const validity = valid !== null && nullCount > 0 ? packBits(valid) : new Uint8Array(0);
  return { type: arrowType(type), length: values.length, nullCount, validity, ...contents(vector, type, column) };
}

function contents(vector: Vector, type: DataType, column: string): Partial<ArrowArray> {
  const numbers = vector.values as ArrayLike<number>; // By the table on `Vector`, for the cases that use it.
  const child = (inner: DataType, values: readonly Value[]) => arrowArray(vectorOf(inner, values), inner, column);
  switch (type.kind) {
    case "null":
      return {};
    case "boolean":
      return { values: packBits(numbers) };
    case "byte":
      return { values: new Int8Array(numbers) };
    case "short":
      return { values: new Int16Array(numbers) };
    case "int":
    case "date":
      return { values: new Int32Array(numbers) };
    case "float":
      return { values: new Float32Array(numbers) };
    case "double":
      return { values: new Float64Array(numbers) };
    case "long":
    case "timestamp":
    case "timestamp_ntz":
    case "dayTimeInterval":
      return { values: wideIntegers(vector, 2) };
    case "decimal":
      return { values: wideIntegers(vector, 4) };
    case "yearMonthInterval":
      return { values: new Int32Array(numbers.length * 4).map((_, i) => (i % 4 === 0 ? numbers[i / 4]! : 0)) };
    case "calendarInterval":
    case "variant":
      throw unstorable(type);
    case "string":
    case "binary":
      return byteRuns(valuesOf(vector, type) as (string | Uint8Array | null)[], column);
    case "array":
    case "map": {
      const lists = valuesOf(vector, type) as (readonly Value[] | null)[];
      const offsets = new Int32Array(lists.length + 1);
      lists.forEach((list, row) => (offsets[row + 1] = offsets[row]! + (list?.length ?? 0)));
      const element =
        type.kind === "array" ? type.element : structType([field("key", type.key), field("value", type.value)]);
      return {
        offsets,
        children: [
          child(
            element,
            lists.flatMap((list) => list ?? []),
          ),
        ],
      };
    }
    case "struct": {
      const rows = valuesOf(vector, type) as (readonly Value[] | null)[];
      return {
        children: type.fields.map((one, i) =>
          child(
            one.type,
            rows.map((row) => row?.[i] ?? null),
          ),
        ),
      };
    }
  }
}

function packBits(flags: ArrayLike<number>): Uint8Array {
  const bits = new Uint8Array(Math.ceil(flags.length / 8));
  for (let row = 0; row < flags.length; row++) bits[row >>> 3]! |= (flags[row]! & 1) << (row & 7);
  return bits;
}

/** Two's complement in this many 32-bit words, the lowest first. */
function wideIntegers({ values, valid }: Vector, words: number): Int32Array {
  const output = new Int32Array(values.length * words);
  for (let row = 0; row < values.length; row++) {
    let rest = valid?.[row] === 0 ? 0 : (values[row] as Integer);
    for (let word = row * words; word < (row + 1) * words; word++) {
      output[word] = typeof rest === "number" ? rest | 0 : Number(BigInt.asIntN(32, rest));
      rest = typeof rest === "number" ? Math.floor(rest / 2 ** 32) : rest >> 32n;
    }
  }
  return output;
}

function byteRuns(values: readonly (string | Uint8Array | null)[], column: string): Partial<ArrowArray> {
  const sink = new ByteSink();
  const offsets = new Int32Array(values.length + 1);
  values.forEach((value, row) => {
    if (typeof value === "string") sink.text(value, column);
    else if (value !== null) sink.append(value);
    offsets[row + 1] = sink.length;
  });
  return { offsets, values: sink.take() };
}
