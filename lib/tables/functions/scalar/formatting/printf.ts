import type { DataType } from "../../../columns/data-type.js";
import { type Decimal, readDecimal } from "../../../columns/decimal.js";
import { abs } from "../../../columns/integer.js";
import { typeName } from "../../../columns/type-names.js";
import { isFloating, isIntegral, isNumeric } from "../../../columns/types.js";
import type { Integer, Value } from "../../../columns/value.js";
import { asDecimal } from "../../../expressions/coercion.js";
import { widthOf } from "../bitwise.js";
import { fail } from "../definition.js";
import { digitsOf, grouped, isNegative } from "./digits.js";

/** An argument, with what is needed to print it. */
export interface Printable {
  readonly value: Value;
  readonly type: DataType;
  readonly text: (value: Value) => string;
}

interface Specifier {
  readonly flags: string;
  readonly width: number;
  readonly precision: number | undefined;
  readonly conversion: string;
}

const SPECIFIER = /%(?:(\d+)\$)?([-#+ 0,(<]*)(\d{1,6})?(?:\.(\d{1,3}))?(.?)/gs;

const invalid = (message: string): never => fail("INVALID_FORMAT", message);

/** Java's `String.format`, without dates and hexadecimal floats. */
export function printf(format: string, args: readonly Printable[]): string {
  let [next, previous] = [0, -1];
  return format.replace(
    SPECIFIER,
    (whole, index?: string, flags: string = "", width?: string, precision?: string, letter: string = "") => {
      if (letter === "%") return "%";
      if (letter === "n") return "\n";
      if (!/[sSbBcCdoxXfeEgG]/.test(letter)) invalid(`In the format '${format}', ${whole} is not supported.`);
      if (!flags.includes("<")) previous = index === undefined ? next++ : Number(index) - 1;
      const argument = args[previous] ?? invalid(`The format '${format}' has no argument for ${whole}.`);
      const specifier = {
        flags,
        width: Number(width ?? 0),
        precision: precision === undefined ? undefined : Number(precision),
        conversion: letter.toLowerCase(),
      };
      const text =
        convert(argument, specifier) ?? invalid(`${whole} cannot format a value of type ${typeName(argument.type)}.`);
      const cased = letter === specifier.conversion ? text : text.toUpperCase();
      return flags.includes("-") ? cased.padEnd(specifier.width) : cased.padStart(specifier.width);
    },
  );
}

function convert({ value, type, text }: Printable, specifier: Specifier): string | undefined {
  const { conversion, precision } = specifier;
  if (conversion === "b") return String(value !== null && value !== false).slice(0, precision);
  if (conversion === "s" || value === null) return text(value).slice(0, precision);
  if (!isNumeric(type) || "cdox".includes(conversion) !== isIntegral(type)) return undefined;
  const number = value as Integer; // Its type is numeric.
  if (conversion === "c") return number >= 0 && number <= 0x10ffff ? String.fromCodePoint(Number(number)) : undefined;
  if (conversion === "d") return signed(String(abs(number)), number < 0, specifier);
  if (conversion === "o" || conversion === "x") {
    const digits = BigInt.asUintN(widthOf(type), BigInt(number)).toString(conversion === "o" ? 8 : 16);
    const prefix = specifier.flags.includes("#") ? (conversion === "o" ? "0" : "0x") : "";
    return prefix + (specifier.flags.includes("0") ? digits.padStart(specifier.width - prefix.length, "0") : digits);
  }
  const exact = isFloating(type) ? readDecimal(String(number)) : { unscaled: number, scale: asDecimal(type).scale };
  return exact ? signed(magnitude(exact, conversion, precision ?? 6), isNegative(number), specifier) : String(number);
}

function magnitude(exact: Decimal, conversion: string, precision: number): string {
  const fixed = (number: Decimal, places: number): string =>
    digitsOf(number, places, "halfUp").join(places > 0 ? "." : "");
  if (conversion === "f") return fixed(exact, precision);
  const places = conversion === "g" ? Math.max(precision, 1) - 1 : precision;
  const mantissa = (power: number): string => fixed({ ...exact, scale: exact.scale + power }, places);
  let exponent = exact.unscaled === 0 ? 0 : String(abs(exact.unscaled)).length - 1 - exact.scale;
  if (mantissa(exponent).startsWith("10")) exponent++;
  if (conversion === "g" && exponent >= -4 && exponent <= places) return fixed(exact, places - exponent);
  return `${mantissa(exponent)}e${exponent < 0 ? "-" : "+"}${String(Math.abs(exponent)).padStart(2, "0")}`;
}

function signed(digits: string, negative: boolean, { flags, width }: Specifier): string {
  const body = flags.includes(",") ? digits.replace(/^\d+/, (whole) => grouped(whole)) : digits;
  const [before, after] = negative
    ? flags.includes("(")
      ? ["(", ")"]
      : ["-", ""]
    : [/[+ ]/.exec(flags)?.[0] ?? "", ""];
  return before + (flags.includes("0") ? body.padStart(width - before.length - after.length, "0") : body) + after;
}
