import fc from "fast-check";
import type { DataType, Schema } from "#lib/tables/columns/data-type";
import { fromBigInt } from "#lib/tables/columns/integer";
import * as types from "#lib/tables/columns/types";
import type { Value } from "#lib/tables/columns/value";

/** An integer of up to this many bits, favouring the edge between numbers and bigints. */
export const anyInteger = (bits: number) =>
  fc
    .oneof(
      fc.bigInt(-5n, 5n),
      fc.bigInt(-(2n ** BigInt(bits - 1)), 2n ** BigInt(bits - 1) - 1n),
      ...(bits > 54 ? [fc.bigInt(2n ** 53n - 3n, 2n ** 53n + 3n), fc.bigInt(-(2n ** 53n) - 3n, 3n - 2n ** 53n)] : []),
    )
    .map(fromBigInt);

export const anyAtomicType: fc.Arbitrary<DataType> = fc.oneof(
  {
    weight: 6,
    arbitrary: fc.constantFrom<DataType>(
      ...[types.BOOLEAN, types.BYTE, types.SHORT, types.INT, types.LONG, types.FLOAT, types.DOUBLE, types.STRING],
      ...[types.BINARY, types.DATE, types.TIMESTAMP, types.TIMESTAMP_NTZ, types.NULL],
      ...[types.yearMonthInterval(), types.dayTimeInterval()],
    ),
  },
  fc.tuple(fc.integer({ min: 1, max: 38 }), fc.nat(38)).map(([p, s]) => types.decimalType(p, s % (p + 1))),
);

const named = (list: DataType[]): Schema => list.map((type, i) => types.field(["a", "b.c", "ü `x`", "d"][i]!, type));

export const anyType = (depth = 2): fc.Arbitrary<DataType> =>
  depth === 0
    ? anyAtomicType
    : fc.oneof(
        { weight: 3, arbitrary: anyAtomicType },
        anyType(depth - 1).map(types.arrayType),
        fc.tuple(fc.constantFrom(types.STRING, types.LONG), anyType(depth - 1)).map(([k, v]) => types.mapType(k, v)),
        anySchema(depth - 1).map(types.structType),
      );

export const anySchema = (depth = 2) => fc.array(anyType(depth), { minLength: 1, maxLength: 4 }).map(named);

export const anyValue = (type: DataType): fc.Arbitrary<Value> => fc.option(presentValue(type), { freq: 4 });

function presentValue(type: DataType): fc.Arbitrary<Value> {
  const specials = fc.constantFrom(0, -0, NaN, Infinity, 1.5);
  switch (type.kind) {
    case "null":
      return fc.constant(null);
    case "boolean":
      return fc.boolean();
    case "byte":
      return anyInteger(8);
    case "short":
      return anyInteger(16);
    case "int":
    case "yearMonthInterval":
      return anyInteger(32);
    case "date":
      return anyInteger(22);
    case "long":
    case "dayTimeInterval":
      return anyInteger(64);
    case "timestamp":
    case "timestamp_ntz":
      return anyInteger(58);
    case "float":
      return fc.oneof(fc.float(), specials);
    case "double":
      return fc.oneof(fc.double(), specials);
    case "decimal":
      return anyInteger(Math.floor(type.precision * Math.log2(10)) + 1);
    case "string":
      return fc.oneof(
        fc.constantFrom("", "a", "B", "\uffff", "😀"),
        fc.string({ unit: "grapheme" }),
        fc.string({ maxLength: 150, size: "max" }),
      );
    case "binary":
      return fc.uint8Array();
    case "array":
      return fc.array(anyValue(type.element), { maxLength: 3 });
    case "map":
      return fc.uniqueArray(fc.tuple(presentValue(type.key), anyValue(type.value)), {
        maxLength: 3,
        selector: ([key]) => key,
      });
    case "struct":
      return fc.tuple(...type.fields.map((field) => anyValue(field.type))).map((values) => [...values]);
  }
}

export const anyTable = (schemas = anySchema(), maxLength = 30) =>
  schemas.chain((schema) =>
    fc
      .array(fc.tuple(...schema.map((field) => anyValue(field.type))), { maxLength, size: "max" })
      .map((rows) => ({ schema, rows })),
  );

export const anyColumn = (type = anyType()) =>
  type.chain((type) => fc.array(anyValue(type), { minLength: 1, maxLength: 20 }).map((values) => ({ type, values })));
