import * as fc from "fast-check";
import type { DataType } from "../../../index.js";
import { bigints, bytes, dates, DAY, doubles, floats, integers, leaning } from "./edges.js";

const ofBits = (bits: number): fc.Arbitrary<number> => integers(-(2 ** (bits - 1)), 2 ** (bits - 1) - 1);

/** Values for the codecs in Lineal's `codecs`, as a DataFrame would give them back. */
export function columnValues(type: DataType): fc.Arbitrary<unknown> | undefined {
  switch (type.kind) {
    case "byte":
      return ofBits(8);
    case "short":
      return ofBits(16);
    case "int":
      return ofBits(32);
    case "long":
      return bigints.map((value) => (Number.isSafeInteger(Number(value)) ? Number(value) : value));
    case "float":
      return floats;
    case "double":
      return doubles;
    case "binary":
      return bytes;
    case "date":
      return dates(DAY);
    case "timestamp":
    case "timestamp_ntz":
      return dates(1);
    case "decimal":
      return decimals(type.precision, type.scale);
    default:
      return undefined;
  }
}

function decimals(precision: number, scale: number): fc.Arbitrary<string> {
  const most = 10n ** BigInt(precision) - 1n;
  return leaning(fc.bigInt(-2n, 4n), [most, -most], fc.bigInt(-most, most)).map((unscaled) => {
    const digits = String(unscaled < 0n ? -unscaled : unscaled).padStart(scale + 1, "0");
    const point = digits.length - scale;
    return `${unscaled < 0n ? "-" : ""}${digits.slice(0, point)}${scale > 0 ? "." : ""}${digits.slice(point)}`;
  });
}
