/** Finds a stage's columns in a DataFrame, and checks what they hold before any job runs. */
import { col } from "../../../functions.js";
import { AnalysisError, type Column, DataFrame, type DataType, LinealError, type Schema } from "../../../index.js";
import { invalid } from "../../arguments.js";
import type { Kind } from "./flow.js";

/** The column of exactly this name, even if it has a dot in it. */
export const named = (name: string): Column => col(`\`${name.replaceAll("`", "``")}\`` as string);

export function frameOf(caller: string, given: unknown): DataFrame {
  if (given instanceof DataFrame) return given as DataFrame;
  throw invalid(caller, "a DataFrame", given);
}

/** A DataFrame that has yet to look at its files has no schema. Its values are still checked one by one. */
export function schemaIfKnown(frame: DataFrame): Schema | undefined {
  try {
    return frame.schema;
  } catch (error) {
    if (error instanceof LinealError && error.code === "SCHEMA_PENDING") return undefined;
    throw error;
  }
}

const NUMERIC = new Set(["null", "boolean", "byte", "short", "int", "long", "float", "double", "decimal"]);
export const isNumeric = (type: DataType): boolean => NUMERIC.has(type.kind);
const isCategory = (type: DataType): boolean => isNumeric(type) || type.kind === "string";
const isVector = (type: DataType): boolean =>
  type.kind === "array"
    ? isNumeric(type.element)
    : type.kind === "null" || (type.kind === "struct" && type.fields.some(({ name }) => name === "values"));

const HOLDS: Record<Kind, (type: DataType) => boolean> = {
  numbers: isNumeric,
  vectors: isVector,
  "numbers or vectors": (type) => isNumeric(type) || isVector(type),
  text: (type) => type.kind === "string" || type.kind === "null",
  "arrays of text": (type) => type.kind === "array" && HOLDS.text(type.element),
  categories: isCategory,
};

function adviceFor(kind: Kind, found: DataType): string {
  if (kind === "vectors") return "Gather numbers into vectors with a VectorAssembler.";
  if (kind === "arrays of text") return "Split text into words with a Tokenizer.";
  return found.kind === "string" ? "Cast it, or number its values with a StringIndexer." : "Cast it first.";
}

export function checkColumn(stage: string, schema: Schema, name: string, kind: Kind): void {
  const type = schema.find((field) => field.name === name)?.type;
  if (type === undefined) {
    const known = schema.map((field) => field.name).join(", ");
    throw new AnalysisError("UNRESOLVED_COLUMN", `${stage} needs the column "${name}", but the columns are ${known}.`);
  }
  if (HOLDS[kind](type)) return;
  throw new AnalysisError(
    "DATATYPE_MISMATCH",
    `${stage} needs ${kind} in the column "${name}", but its type is ${type.kind}. ${adviceFor(kind, type)}`,
  );
}

/** Some columns of a DataFrame that is ready, under new names: `{ label: ["tipped", "numbers"] }`. */
export function selected(stage: string, frame: DataFrame, wanted: Record<string, readonly [string, Kind]>): DataFrame {
  for (const [name, kind] of Object.values(wanted)) checkColumn(stage, frame.schema, name, kind);
  return frame.select(...Object.entries(wanted).map(([as, [name]]) => named(name).as(as)));
}
