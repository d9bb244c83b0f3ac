import type { DataType } from "../../../columns/data-type.js";
import { type Decimal, readDecimal } from "../../../columns/decimal.js";
import { isFloating } from "../../../columns/types.js";
import type { Integer } from "../../../columns/value.js";
import { asDecimal } from "../../../expressions/coercion.js";
import { fail } from "../definition.js";
import { digitsOf, grouped, isNegative } from "./digits.js";

const AFFIX = String.raw`((?:'[^']*'|[^#0,.;'])*)`;
const PART = String.raw`${AFFIX}([#,]*[0,]*)(?:\.(0*)(#*))?${AFFIX}`;
const PATTERN = new RegExp(`^${PART}(?:;${PART})?$`);

const unquoted = (affix = ""): string => affix.replace(/'([^']*)'/g, (_, text: string) => text || "'");

/** Formats numbers by a pattern of Java's `DecimalFormat`, such as `#,##0.00;(#,##0.00)`. Exponents are refused. */
export function compileDecimalFormat(pattern: string): (value: Integer, type: DataType) => string {
  const [, prefix, whole = "", zeros = "", hashes = "", suffix, negativePrefix, , , , negativeSuffix] =
    PATTERN.exec(pattern || "#,##0") ??
    fail("INVALID_FORMAT", `'${pattern}' is not a number pattern such as '#,##0.00'.`);
  const shift = `${prefix}${suffix}`.replace(/'[^']*'/g, "").includes("%") ? 2 : 0;
  const groupSize = whole.includes(",") ? whole.length - whole.lastIndexOf(",") - 1 : Infinity;
  // Java reads `#.##` as `0.##`.
  const leastWhole = whole.replace(/[^0]/g, "").length || (whole !== "" && zeros === "" ? 1 : 0);
  const places = zeros.length + hashes.length;
  const positive = [unquoted(prefix), unquoted(suffix)];
  const negative =
    negativePrefix === undefined
      ? [`-${positive[0]}`, positive[1]]
      : [unquoted(negativePrefix), unquoted(negativeSuffix)];

  return (value, type) => {
    if (Number.isNaN(value)) return "NaN";
    const [before, after] = isNegative(value) ? negative : positive;
    if (value === Infinity || value === -Infinity) return `${before}∞${after}`;
    const exact = isFloating(type)
      ? decimalOf(Number(value), places + shift)
      : { unscaled: value, scale: asDecimal(type).scale };
    const [digits, allPlaces] = digitsOf({ ...exact, scale: exact.scale - shift }, places, "halfEven");
    const integer = grouped((digits === "0" ? "" : digits).padStart(leastWhole, "0"), groupSize);
    const fraction = allPlaces.replace(/0+$/, "").padEnd(zeros.length, "0");
    return `${before}${fraction === "" ? integer || "0" : `${integer}.${fraction}`}${after}`;
  };
}

/** The shortest digits of a double, unless they look like a tie, which its exact value then decides. */
function decimalOf(value: number, places: number): Decimal {
  const shortest = readDecimal(String(value))!;
  return shortest.scale === places + 1 && places < 50 ? readDecimal(value.toFixed(100))! : shortest;
}
