/** A number as it is written, where a double would lose something: digits, or the point of `1.0`. */
export class Numeral {
  constructor(readonly text: string) {}
}

export type Json = null | boolean | number | string | Numeral | Json[] | JsonObject;

export interface JsonObject {
  readonly [key: string]: Json;
}

export const MAX_DEPTH = 200;

/**
 * Why a record cannot be read, as a clause. It is thrown but is no `Error`: a stack trace would cost more than the
 * parsing, in a file with many bad rows.
 */
export class Refusal {
  constructor(readonly reason: string) {}
}

export const tooDeep = (): Refusal => new Refusal(`the record is nested more than ${MAX_DEPTH} deep`);

export const isObject = (value: Json): value is JsonObject =>
  typeof value === "object" && value !== null && !Array.isArray(value) && !(value instanceof Numeral);

/** JavaScript lists the keys that look like integers first. For objects with such keys, the parser notes their order. */
export const writtenOrder = new WeakMap<JsonObject, ReadonlySet<string>>();

export const keysOf = (object: JsonObject): string[] => [...(writtenOrder.get(object) ?? Object.keys(object))];

/** For an object in which a key is repeated, the parser notes every member. The object itself has the last value. */
export const writtenMembers = new WeakMap<JsonObject, readonly Member[]>();

export type Member = readonly [key: string, value: Json];

export const membersOf = (object: JsonObject): readonly Member[] =>
  writtenMembers.get(object) ?? keysOf(object).map((key) => [key, object[key]!]);

/** Compact JSON text, with every digit kept. */
export function jsonText(value: Json, depth = 0): string {
  if (depth > MAX_DEPTH) throw tooDeep();
  if (value instanceof Numeral) return value.text;
  if (Array.isArray(value)) return `[${value.map((element) => jsonText(element, depth + 1)).join(",")}]`;
  if (!isObject(value)) return JSON.stringify(value);
  const members = Object.entries(value).map(([key, member]) => `${JSON.stringify(key)}:${jsonText(member, depth + 1)}`);
  return `{${members.join(",")}}`;
}
