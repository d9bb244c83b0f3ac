import { AnalysisError } from "../../base/errors/lineal-error.js";
import type { Field } from "../columns/data-type.js";
import { holds } from "../columns/marks.js";

export const unstorable = (what = "A column"): AnalysisError =>
  new AnalysisError(
    "UNSUPPORTED_DATA_TYPE_FOR_DATASOURCE",
    `${what} has an interval that may mix months with days, which cannot be written. Cast it to a string.`,
  );

export function requireStorable({ name, type }: Field): void {
  if (holds(type, ({ kind }) => kind === "calendarInterval")) throw unstorable(`The column "${name}"`);
}
