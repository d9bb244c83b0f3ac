import type { Decimal } from "../../../columns/decimal.js";
import { parseInteger } from "../../../columns/integer.js";
import { decimalType, type DecimalType } from "../../../columns/types.js";
import type { Integer } from "../../../columns/value.js";
import { refuse } from "../definition.js";
import { digitsOf } from "./digits.js";

/** A format of `to_number` and `to_char`, such as `S$9,999.00`, taken apart. */
export interface NumberTemplate {
  readonly leadingSign: string;
  readonly dollar: string;
  /** Digits and commas. */
  readonly whole: string;
  readonly point: string;
  readonly fraction: string;
  readonly trailingDollar: string;
  readonly trailingSign: string;
  readonly type: DecimalType;
}

const TEMPLATE = /^(S|MI|)(\$?)((?:[09]+(?:,[09]+)*)?)(\.?)([09]*)(\$?)(S|MI|PR|)$/;

export function parseTemplate(text: string): NumberTemplate {
  const normal = text.toUpperCase().replaceAll("G", ",").replaceAll("D", ".");
  const [
    ,
    leadingSign = "",
    dollar = "",
    whole = "",
    point = "",
    fraction = "",
    trailingDollar = "",
    trailingSign = "",
  ] = TEMPLATE.exec(normal) ?? [];
  const precision = whole.replaceAll(",", "").length + fraction.length;
  if (precision === 0 || (leadingSign && trailingSign) || (dollar && trailingDollar)) {
    refuse(`'${text}' is not a number format. Write it like 'S$9,999.00' or '999D99PR'.`, "INVALID_FORMAT");
  }
  return {
    leadingSign,
    dollar,
    whole,
    point,
    fraction,
    trailingDollar,
    trailingSign,
    type: decimalType(precision, fraction.length),
  };
}

const NUMBER = /^(<?)([+-]?)(\$?)([\d,]*)(?:(\.)(\d*))?(\$?)([+-]?)(>?)$/;

/** The unscaled value of text that fits a template. */
export function readNumber(text: string, template: NumberTemplate): Integer | undefined {
  const match = NUMBER.exec(text.replace(/\s/g, ""));
  if (!match) return undefined;
  const [, open, leading = "", dollar, whole = "", point, fraction = "", trailingDollar, trailing = "", close] = match;
  const allows = (sign: string, slot: string): boolean =>
    sign === "" || slot === "S" || (slot === "MI" && sign === "-");
  const [groups, slots] = [whole.split(",").reverse(), template.whole.split(",").reverse()];
  const fitsGroup = (slot: string, i: number): boolean => {
    const { length } = groups[i] ?? "";
    return slot.startsWith("0") || i < groups.length - 1 ? length === slot.length : length <= slot.length;
  };
  const fits =
    allows(leading, template.leadingSign) &&
    allows(trailing, template.trailingSign) &&
    (open ? close && template.trailingSign === "PR" : !close) &&
    dollar === template.dollar &&
    trailingDollar === template.trailingDollar &&
    groups.length <= slots.length &&
    slots.every(fitsGroup) &&
    (!point || template.point) &&
    fraction.length <= template.fraction.length &&
    /\d/.test(whole + fraction);
  if (!fits) return undefined;
  const sign = open || leading === "-" || trailing === "-" ? "-" : "";
  return parseInteger(sign + whole.replaceAll(",", "") + fraction.padEnd(template.fraction.length, "0"));
}

/** A number laid out by a template. One that has too many digits, on either side of the point, shows as `#`s. */
export function writeNumber(number: Decimal, template: NumberTemplate): string {
  const negative = number.unscaled < 0;
  const signIn = (slot: string): string =>
    slot === "S" || slot === "MI" ? (negative ? "-" : slot === "S" ? "+" : " ") : "";
  const [open, close] = template.trailingSign === "PR" ? (negative ? ["<", ">"] : ["", "  "]) : ["", ""];
  const text =
    open +
    signIn(template.leadingSign) +
    template.dollar +
    writeDigits(number, template) +
    template.trailingDollar +
    signIn(template.trailingSign) +
    close;
  // Signs and brackets keep close to the digits.
  const opened = text.replace(/^([<+-])( +)/, "$2$1");
  const signed = template.trailingSign ? opened.replace(/( +)([>+-])$/, "$2$1") : opened;
  // The zero before the point takes a blank, so a sign that stands there leaves no room for it.
  return signed.replace(" .", "0.");
}

function writeDigits(number: Decimal, { whole, point, fraction, type }: NumberTemplate): string {
  const [allDigits, allPlaces] = digitsOf(number, number.scale, "down");
  const [digits, places] = [[...allDigits.replace(/^0/, "")], allPlaces.replace(/0+$/, "")];
  if (digits.length > type.precision - type.scale || places.length > type.scale) {
    return (whole + point + fraction).replace(/\d/g, "#").replaceAll(",", " ");
  }
  const groups = whole
    .split(",")
    .reverse()
    .map((slot) =>
      digits
        .splice(-slot.length)
        .join("")
        .padStart(slot.length, slot.startsWith("0") ? "0" : " "),
    );
  const integer = groups.reverse().join(",").replaceAll(" ,", "  ");
  if (!point) return integer;
  return fraction ? `${integer}.${places.padEnd(type.scale, "0")}` : `${integer.replace(/ $/, "0")} `;
}
