import { LinealError } from "../../../base/errors/lineal-error.js";
import type { DataType, Schema } from "../../columns/data-type.js";
import { parseSchema, parseType } from "../../columns/ddl.js";
import { type Cursor, NESTING_COST } from "./cursor.js";

/** Finds where a type ends, and leaves its meaning to the parser of schemas. */
export function parseDataType(cursor: Cursor): DataType {
  const first = cursor.peek();
  if (first.kind !== "word") cursor.unexpected("a type");
  if (first.key === "TIME") cursor.unsupported("The TIME type");
  cursor.next();
  if (first.key === "INTERVAL") {
    if (cursor.acceptOneOf("YEAR", "MONTH", "DAY", "HOUR", "MINUTE", "SECOND") && cursor.accept("TO")) cursor.next();
  } else if (cursor.at("(") || ["ARRAY", "MAP", "STRUCT"].includes(first.key)) {
    skipBrackets(cursor);
  }
  return reading(cursor, first, parseType);
}

/** `(name type, ...)`. */
export function parseColumnDefinitions(cursor: Cursor): Schema {
  const first = cursor.peek();
  skipBrackets(cursor);
  return reading(cursor, first, (text) => parseSchema(text.slice(1, -1)));
}

function skipBrackets(cursor: Cursor): void {
  let depth = 0;
  do {
    if (cursor.peek().kind === "end") cursor.unexpected("the rest of the type");
    for (const character of cursor.next().key)
      depth += "<(".includes(character) ? 1 : ">)".includes(character) ? -1 : 0;
    cursor.chain(() => cursor.deepen(depth * NESTING_COST));
  } while (depth > 0);
}

function reading<T>(cursor: Cursor, first: { readonly start: number }, parse: (text: string) => T): T {
  const origin = cursor.since(first);
  try {
    return parse(origin.text.slice(origin.start, origin.end));
  } catch (error) {
    if (error instanceof LinealError) cursor.fail(error.code, error.message, origin);
    throw error;
  }
}
