import { AnalysisError } from "../../base/errors/lineal-error.js";
import type { DataType, Field } from "../columns/data-type.js";
import { holds } from "../columns/marks.js";
import { typeName } from "../columns/type-names.js";

export const unstorable = (type: DataType, what = "A column"): AnalysisError =>
  new AnalysisError(
    "UNSUPPORTED_DATA_TYPE_FOR_DATASOURCE",
    `${what} is of the type ${typeName(type)}, which cannot be written. Make text of it, with a cast or with to_json.`,
  );

export function requireStorable({ name, type }: Field): void {
  if (holds(type, ({ kind }) => kind === "calendarInterval" || kind === "variant"))
    throw unstorable(type, `The column "${name}"`);
}
