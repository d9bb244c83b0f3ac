import type { KeyValue } from "hyparquet";
import type { DataType, Schema } from "../../../columns/data-type.js";
import { arrayType, INT, mapType, structType } from "../../../columns/types.js";
import { encodeSchema } from "../../arrow/write/ipc-writer.js";
import { ARROW_KEY } from "../read/hints.js";

/** The footer entry by which pyarrow, pandas and Polars tell a duration from an integer, if there is a duration. */
export function arrowSchemaEntries(schema: Schema): KeyValue[] {
  if (!schema.some(({ type }) => holdsDuration(type))) return [];
  return [{ key: ARROW_KEY, value: encodeSchema(storedFields(schema)).toString("base64") }];
}

function holdsDuration(type: DataType): boolean {
  if (type.kind === "array") return holdsDuration(type.element);
  if (type.kind === "map") return holdsDuration(type.key) || holdsDuration(type.value);
  return type.kind === "struct" ? type.fields.some((one) => holdsDuration(one.type)) : type.kind === "dayTimeInterval";
}

const storedFields = (fields: Schema): Schema => fields.map((one) => ({ ...one, type: stored(one.type) }));

/** None of them can turn a count of months into an interval. */
function stored(type: DataType): DataType {
  if (type.kind === "array") return arrayType(stored(type.element));
  if (type.kind === "map") return mapType(stored(type.key), stored(type.value));
  if (type.kind === "struct") return structType(storedFields(type.fields));
  return type.kind === "yearMonthInterval" ? INT : type;
}
