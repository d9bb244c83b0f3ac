import type { DataType } from "../../../columns/data-type.js";
import * as types from "../../../columns/types.js";
import { READABLE_TYPES, sqlTypeOf, wireTypeOf } from "../wire-types.js";
import type { BaseType, TargetColumn } from "./target-columns.js";
import { TEXT_CATEGORY, textLoss } from "./text-loss.js";

export interface Conversion {
  /** The type in which the column is staged. It differs from the given one where the session's time zone applies. */
  readonly staged: DataType;
  /** The value for the table, as SQL over the staged row. */
  readonly value: string;
  /** Absent if every value survives. */
  readonly loss?: Loss | undefined;
}

export interface Loss {
  /** A condition that holds for the values that the table's type would round or cut. */
  readonly when: string;
  /** What the user can do about it, as a sentence. */
  readonly advice: string;
}

const isTemporal = (type: DataType): boolean => types.isTimestamp(type) || type.kind === "date";

/** Numbers fit numbers and money, and times fit times. Text fits whatever Lineal reads as text, such as uuid and json. */
export function convert(column: string, type: DataType, target: TargetColumn): Conversion | undefined {
  const { base } = target;
  const brackets = target.isArray ? "[]" : "";
  if (type.kind === "null") return { staged: type, value: `NULL::${base.bare}${brackets}` };
  if (sqlTypeOf(type) === target.declared) return { staged: type, value: column };
  if ((type.kind === "array") !== target.isArray) return undefined;
  const from = type.kind === "array" ? type.element : type;
  const to = READABLE_TYPES.find(({ oid }) => oid === base.oid)?.type;
  const cast = (value: string): string => `${value}::${base.declared}${brackets}`;

  if (from.kind === "null" || (from.kind === "string" && takesText(base, to))) {
    // An explicit cast to the declared type would cut long text short, where an assignment refuses it.
    const value = base.category === TEXT_CATEGORY ? column : `${column}::${base.bare}${brackets}`;
    const loss = textLoss(target.isArray ? "element" : column, base);
    if (loss === undefined || !target.isArray) return { staged: type, value, loss };
    const when = `EXISTS (SELECT FROM unnest(${column}) AS elements (element) WHERE ${loss.when})`;
    return { staged: type, value, loss: { ...loss, when } };
  }
  // Through text, since a direct cast from a double keeps only 15 digits.
  const exact = (value: string): string => `${value}::text${brackets}::numeric${brackets}`;
  if (types.isNumeric(from) && base.name === "money") {
    const value = cast(exact(column));
    const advice = `Round it first to the decimals of the currency, as in round(${column}, 2).`;
    return { staged: type, value, loss: { when: `${value}::numeric${brackets} <> ${exact(column)}`, advice } };
  }
  if (to !== undefined && types.isNumeric(from) && types.isNumeric(to)) {
    if (types.isIntegral(from) && to.kind === "long") return { staged: type, value: cast(column) };
    const value = cast(types.isFloating(from) || types.isFloating(to) ? exact(column) : column);
    const loss = { when: `${exact(value)} <> ${exact(column)}`, advice: howToRound(column, to, base) };
    return { staged: type, value, loss };
  }
  const areTimes = to !== undefined && isTemporal(from) && isTemporal(to);
  if (!areTimes && wireTypeOf(from).oid !== base.oid) return undefined;
  const element = areTimes ? zoneFree(from, to) : from;
  const staged = type.kind === "array" ? { ...type, element } : element;
  const advice = "Round it first, as date_trunc does, or give the table a finer type.";
  return { staged, value: cast(column), loss: { when: `${cast(column)}::${sqlTypeOf(staged)} <> ${column}`, advice } };
}

/** A numeric that may have more digits than a decimal can be read as text, so it must take text too. */
function takesText(base: BaseType, to: DataType | undefined): boolean {
  if (to?.kind !== "decimal") return to === undefined || to.kind === "string";
  return Number(/\d+/.exec(base.declared) ?? Infinity) > types.MAX_PRECISION;
}

/** The server's zones are not Lineal's: they have other names, and settle a repeated hour the other way. */
function zoneFree(from: DataType, to: DataType): DataType {
  if (to.kind === "timestamp") return types.TIMESTAMP;
  return from.kind === "timestamp" ? types.TIMESTAMP_NTZ : from;
}

function howToRound(column: string, to: DataType, base: BaseType): string {
  if (types.isFloating(to)) return `Round it first by casting ${column} to ${to.kind}, or give the table a wider type.`;
  const scale = /,(-?\d+)\)/.exec(base.declared)?.[1] ?? 0;
  return `Round it first, as in round(${column}, ${scale}), or give the table a wider type.`;
}
