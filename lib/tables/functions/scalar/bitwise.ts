import type { DataType } from "../../columns/data-type.js";
import { fromBigInt } from "../../columns/integer.js";
import { BYTE, INT, LONG, NULL } from "../../columns/types.js";
import type { Integer } from "../../columns/value.js";
import { commonType } from "../../expressions/coercion.js";
import { define, fail, form, type Form, type FunctionDefinition, staged } from "./definition.js";
import { condition, exactly, int, integral, likeFirst } from "./parameters.js";

const isInt32 = (value: Integer): value is number => typeof value === "number" && (value | 0) === value;
export const widthOf = ({ kind }: DataType): number =>
  kind === "byte" ? 8 : kind === "short" ? 16 : kind === "int" ? 32 : 64;

const logical = (
  sign: string,
  narrow: (a: number, b: number) => number,
  wide: (a: bigint, b: bigint) => bigint,
): Form =>
  form(
    [integral, integral],
    likeFirst,
    (a, b) => (isInt32(a) && isInt32(b) ? narrow(a, b) : fromBigInt(wide(BigInt(a), BigInt(b)))),
    {
      coerce: (args) => {
        const common = commonType(args.map(({ type }) => type));
        const type = common && integral.accept(common, NULL);
        return type && [type, type];
      },
      inline: ([type], a, b) => (type!.kind === "long" ? undefined : `${a} ${sign} ${b}`),
    },
  );

/** As in Java, only the low bits of the distance count. */
const shift = (narrow: (a: number, bits: number) => number, wide: (a: bigint, bits: bigint) => bigint): Form[] => [
  form([exactly<Integer>(LONG), int], LONG, (a, bits) =>
    fromBigInt(BigInt.asIntN(64, wide(BigInt(a), BigInt(bits & 63)))),
  ),
  form([int, int], INT, narrow),
];

export const bitwise: FunctionDefinition[] = [
  define(
    "&",
    "The bits set in both.",
    logical(
      "&",
      (a, b) => a & b,
      (a, b) => a & b,
    ),
  ),
  define(
    "|",
    "The bits set in either.",
    logical(
      "|",
      (a, b) => a | b,
      (a, b) => a | b,
    ),
  ),
  define(
    "^",
    "The bits set in just one.",
    logical(
      "^",
      (a, b) => a ^ b,
      (a, b) => a ^ b,
    ),
  ),
  define(
    "~",
    "Every bit flipped.",
    form([integral], likeFirst, (a) => (isInt32(a) ? ~a : fromBigInt(~BigInt(a)))),
  ),
  define(
    "shiftleft <<",
    "The bits moved left.",
    ...shift(
      (a, bits) => a << bits,
      (a, bits) => a << bits,
    ),
  ),
  define(
    "shiftright >>",
    "The bits moved right, keeping the sign.",
    ...shift(
      (a, bits) => a >> bits,
      (a, bits) => a >> bits,
    ),
  ),
  define(
    "shiftrightunsigned >>>",
    "The bits moved right, with zeros coming in.",
    ...shift(
      (a, bits) => (a >>> bits) | 0,
      (a, bits) => BigInt.asUintN(64, a) >> bits,
    ),
  ),
  define(
    "bit_count",
    "How many bits are set in the number's 64-bit form.",
    form([integral], INT, (a) => BigInt.asUintN(64, BigInt(a)).toString(2).replaceAll("0", "").length),
    form([condition], INT, Number),
  ),
  define(
    "bit_get getbit",
    "The bit at a position, counted from 0 at the right.",
    staged([integral, int], BYTE, ({ types }) => (a, position) => {
      const width = widthOf(types[0]!);
      if (position < 0 || position >= width)
        fail("INVALID_PARAMETER_VALUE", `There is no bit ${position} in a ${width}-bit number.`);
      return Number((BigInt(a) >> BigInt(position)) & 1n);
    }),
  ),
];
