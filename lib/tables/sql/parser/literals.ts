import type { DataType } from "../../columns/data-type.js";
import { fromBigInt } from "../../columns/integer.js";
import { sqlTypeName } from "../../columns/type-names.js";
import * as types from "../../columns/types.js";
import type { Value } from "../../columns/value.js";
import type { Syntax } from "../../planner/syntax/tree.js";
import type { Cursor } from "./cursor.js";
import { atInterval, parseInterval } from "./intervals.js";
import { stringOf } from "./nodes.js";

const literal = (value: Value, type: DataType): Syntax => ({ kind: "literal", value, type });

const TYPED_TEXTS = new Map<string, DataType>([
  ["DATE", types.DATE],
  ["TIMESTAMP", types.TIMESTAMP],
  ["TIMESTAMP_LTZ", types.TIMESTAMP],
  ["TIMESTAMP_NTZ", types.TIMESTAMP_NTZ],
]);

/** The literal that comes next, if one does. */
export function parseLiteral(cursor: Cursor): Syntax | undefined {
  const { kind, key } = cursor.peek();
  if (kind === "number") return parseNumber(cursor);
  if (kind === "string") return stringOf(cursor.string());
  if (cursor.accept("NULL")) return literal(null, types.NULL);
  if (cursor.acceptOneOf("TRUE", "FALSE")) return literal(key === "TRUE", types.BOOLEAN);
  if (atInterval(cursor)) return parseInterval(cursor);
  if (cursor.peek(1).kind !== "string") return undefined;
  if (key === "TIME") cursor.unsupported("The TIME type");
  if (key === "X") return parseBinary(cursor);
  const type = TYPED_TEXTS.get(key);
  return type && (cursor.next(), { kind: "typedText", text: cursor.string(), type });
}

function parseBinary(cursor: Cursor): Syntax {
  const first = cursor.next();
  const digits = cursor.string();
  if (/[^\da-f]/i.test(digits))
    cursor.fail("INVALID_TYPED_LITERAL", "X'...' takes only hexadecimal digits.", cursor.since(first));
  return literal(new Uint8Array(Buffer.from(digits.length % 2 === 0 ? digits : `0${digits}`, "hex")), types.BINARY);
}

const SUFFIXES: Readonly<Record<string, DataType>> = {
  Y: types.BYTE,
  S: types.SHORT,
  L: types.LONG,
  F: types.FLOAT,
  D: types.DOUBLE,
};

/** A number with its sign. `1` is an INT, or a BIGINT if need be; `1.0` is a DECIMAL; `1e0` is a DOUBLE. */
export function parseNumber(cursor: Cursor): Syntax {
  const first = cursor.peek();
  const sign = cursor.accept("-") ? "-" : "";
  const [, whole, fraction, exponent, suffix] = /^(\d*)(?:\.(\d*))?(?:E(.*\d))?([A-Z]*)$/.exec(
    cursor.next().text.toUpperCase(),
  )!;
  const outOfRange = (type: string): never =>
    cursor.fail("INVALID_NUMERIC_LITERAL_RANGE", `This number is not a valid ${type}.`, cursor.since(first));
  const type = SUFFIXES[suffix!] ?? (exponent !== undefined && suffix === "" ? types.DOUBLE : undefined);
  if (type && types.isFloating(type)) {
    const double = Number(`${sign}0${whole}.${fraction ?? ""}e${exponent ?? 0}`);
    const value = type.kind === "float" ? Math.fround(double) : double;
    return Number.isFinite(value) ? literal(value, type) : outOfRange(sqlTypeName(type));
  }

  const digits = (whole + (fraction ?? "")).replace(/^0+(?=.)/, "");
  const scale = (fraction ?? "").length - Number(exponent ?? 0);
  const precision = Math.max(scale, digits.length - Math.min(0, scale));
  if (precision > types.MAX_PRECISION) outOfRange(`DECIMAL, which has at most ${types.MAX_PRECISION} digits`);
  const value = fromBigInt(BigInt(sign + digits + "0".repeat(Math.max(0, -scale))));
  const isWhole = fraction === undefined && exponent === undefined && suffix !== "BD";
  const fits = (candidate: DataType): boolean => isWhole && types.fitsIntegral(value, candidate);
  if (type) return fits(type) ? literal(value, type) : outOfRange(sqlTypeName(type));
  return literal(value, [types.INT, types.LONG].find(fits) ?? types.decimalType(precision, Math.max(0, scale)));
}
