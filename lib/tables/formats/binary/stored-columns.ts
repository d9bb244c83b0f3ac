import { AnalysisError, DataError } from "../../../base/errors/lineal-error.js";
import type { FileInfo } from "../../../base/files/contract.js";
import { pace } from "../../../base/files/pacing.js";
import type { Vector } from "../../columns/batch.js";
import type { DataType, Field, Schema } from "../../columns/data-type.js";
import type { TimeZone } from "../../columns/time-zone.js";
import { typeName } from "../../columns/type-names.js";
import { schemasEqual, typesEqual } from "../../columns/types.js";
import { constantVector, valuesOf, vectorOf } from "../../columns/vector.js";
import { conversion, mergeFields } from "./evolution.js";

const FILES_AT_ONCE = 16;

/** The schema that holds the columns of all the files. */
export async function mergedSchema(
  files: readonly FileInfo[],
  schemaOf: (file: FileInfo) => Promise<Schema>,
): Promise<Schema> {
  let schema: Schema = [];
  for (let first = 0; first < files.length; first += FILES_AT_ONCE) {
    await pace();
    const some = files.slice(first, first + FILES_AT_ONCE);
    for (const [i, fields] of (await Promise.all(some.map(schemaOf))).entries()) {
      schema = mergeFile(schema, fields, some[i]!);
    }
  }
  return schema;
}

function mergeFile(schema: Schema, fields: Schema, file: FileInfo): Schema {
  const seen = new Set<string>();
  const twice = fields.find(({ name }) => seen.has(name) || !seen.add(name));
  if (twice) {
    const problem = `${file.path} has two columns named "${twice.name}", which cannot be told apart`;
    throw new AnalysisError("DUPLICATE_COLUMN", `${problem}. Rename one in the program that wrote it.`);
  }
  const merged = schemasEqual(schema, fields) ? schema : mergeFields(schema, fields);
  if (!("conflict" in merged)) return merged;
  throw new AnalysisError(
    "CANNOT_MERGE_SCHEMAS",
    `The column "${merged.conflict}" is ${typeName(merged.later)} in ${file.path}, but ${typeName(merged.earlier)} in ` +
      `the files before it. Give a schema, or read the files apart, cast the column and use unionByName.`,
  );
}

/** Makes vectors of a stored type into those of a table's column, and holds it to its promise of having no nulls. */
export function fitting(stored: DataType, { type, nullable }: Field, zone: TimeZone): (vector: Vector) => Vector {
  const convert = conversion(stored, type, zone);
  if (convert === undefined) {
    const message = `it holds ${typeName(stored)} and not ${typeName(type)}. Read it as it is stored, then cast it.`;
    throw new DataError("SCHEMA_MISMATCH", message);
  }
  const isSame = typesEqual(stored, type);
  return (vector) => {
    if (nullable || !vector.valid?.includes(0)) {
      if (stored.kind === "null") return constantVector(type, null, vector.values.length);
      return isSame ? vector : vectorOf(type, valuesOf(vector, stored).map(convert));
    }
    throw new DataError("SCHEMA_MISMATCH", "it is missing or has nulls, which the schema does not allow.");
  };
}
