/** How a partition value is spelled in a folder's name, and which type a column of such names has. */
import type { Steps } from "../../../base/files/pacing.js";
import type { DataType } from "../../columns/data-type.js";
import { type TimeZone, UTC } from "../../columns/time-zone.js";
import { DATE, DOUBLE, INT, isFloating, LONG, STRING, TIMESTAMP } from "../../columns/types.js";
import { formatterFor, parserFor } from "../../columns/value-text.js";
import type { Value } from "../../columns/value.js";
import { mergeTypes } from "../binary/evolution.js";

/** A time in the hour that comes twice when the clocks go back is written in UTC, so that it names one instant. */
export function spellerFor(type: DataType, zone: TimeZone): (value: Value) => string {
  const format = formatterFor(type, zone);
  if (type.kind !== "timestamp") return format;
  const [parse, inUtc] = [parserFor(type, zone), formatterFor(type, UTC)];
  return (value) => {
    const text = format(value);
    return parse(text) === value ? text : `${inUtc(value)}Z`;
  };
}

/** A value as the key of a `Map`, which would take -0 for 0. */
export const keyOf = (value: Value): Value => (Object.is(value, -0) ? "-0" : value);

/** DuckDB writes a null as `y=NULL`. In a column of text, that is text. */
export const isNullWord = (text: string): boolean => /^null$/i.test(text);

/** One text for all the ways to spell a number, such as `150`, `150.00` and `1.5E2`. Any other text stays as it is. */
export function canonicalNumber(text: string): string {
  const [, sign, whole, fraction = "", exponent = 0] = /^(-?)(\d+)(?:\.(\d+))?(?:e([-+]?\d+))?$/i.exec(text) ?? [];
  if (whole === undefined) return text;
  const digits = (whole + fraction).replace(/^0+/, "");
  if (digits === "") return `${sign}0`;
  return `${sign}0.${digits.replace(/0+$/, "")}e${digits.length - fraction.length + Number(exponent)}`;
}

/** A value as a folder spells it, with the zone that its table is written in. */
export interface Spelled {
  readonly text: string;
  readonly zone: TimeZone;
}

/** The types that Lineal recorded, if they explain all the folders. Otherwise another program wrote some. */
export function* partitionType(spelled: readonly Spelled[], recorded: readonly DataType[]): Steps<DataType> {
  if (recorded.length > 0) {
    const common = recorded.reduce((a, b) => mergeTypes(a, b) ?? STRING);
    if (common.kind === "string") return common;
    if ((yield* explains(recorded, spelled)) && (yield* holds(common, spelled))) return common;
  }
  if (spelled.every(({ text }) => isNullWord(text))) return STRING;
  for (const type of [INT, LONG, DOUBLE, DATE, TIMESTAMP]) {
    if ((yield* explains([type], spelled)) && (type !== DOUBLE || (yield* keepsApart(spelled)))) return type;
  }
  return STRING;
}

/** Whether each text is just how one of the types spells a value, so that `zip=01234` stays a code. */
function* explains(types: readonly DataType[], spelled: readonly Spelled[]): Steps<boolean> {
  for (const { text, zone } of spelled) {
    const spells = (type: DataType): boolean => {
      const value = parserFor(type, zone)(text);
      if (value === undefined) return false;
      return spellerFor(type, zone)(value) === text || (type.kind === "double" && String(value) === text);
    };
    if (!isNullWord(text) && !types.some(spells)) return false;
    yield;
  }
  return true;
}

/** Whether the type has each of the values. A double would round a large bigint. */
function* holds(type: DataType, spelled: readonly Spelled[]): Steps<boolean> {
  for (const { text, zone } of spelled) {
    yield;
    if (isNullWord(text)) continue;
    const value = parserFor(type, zone)(text);
    if (value === undefined) return false;
    if (isFloating(type) && canonicalNumber(spellerFor(type, zone)(value)) !== canonicalNumber(text)) return false;
  }
  return true;
}

/** `1` and `1.0` are two folders, and would be one double. */
function* keepsApart(spelled: readonly Spelled[]): Steps<boolean> {
  const texts = new Map<Value, string>();
  for (const { text, zone } of spelled) {
    const key = keyOf(parserFor(DOUBLE, zone)(text) ?? text);
    if ((texts.get(key) ?? text) !== text) return false;
    texts.set(key, text);
    yield;
  }
  return true;
}
