import type { ConvertedType, LogicalType, SchemaElement } from "hyparquet";
import { AnalysisError } from "../../../../base/errors/lineal-error.js";
import type { DataType, Schema } from "../../../columns/data-type.js";

/** A leaf column of the file being written. */
export interface LeafColumn {
  readonly path: string[];
  readonly type: DataType;
  readonly element: SchemaElement;
  /** The highest definition and repetition levels. */
  readonly defined: number;
  readonly depth: number;
}

export interface FileLayout {
  /** Parquet's schema: the tree in depth-first order. */
  readonly elements: SchemaElement[];
  /** The leaves of each column. */
  readonly columns: readonly (readonly LeafColumn[])[];
}

/** Lays a schema out as Spark does: standard three-level lists and maps, and everything optional but map keys. */
export function layOut(schema: Schema): FileLayout {
  const elements: SchemaElement[] = [{ name: "schema", num_children: schema.length }];

  function visit(path: string[], type: DataType, above: number, depth: number, required = false): LeafColumn[] {
    const head = { name: path.at(-1)!, repetition_type: required ? "REQUIRED" : "OPTIONAL" } as const;
    const defined = required ? above : above + 1;
    const collection = (kind: "LIST" | "MAP", name: string, num_children: number) =>
      elements.push(
        { ...head, num_children: 1, converted_type: kind, logical_type: { type: kind } },
        { name, repetition_type: "REPEATED", num_children },
      );
    switch (type.kind) {
      case "array":
        collection("LIST", "list", 1);
        return visit([...path, "list", "element"], type.element, defined + 1, depth + 1);
      case "map":
        collection("MAP", "key_value", 2);
        return [
          ...visit([...path, "key_value", "key"], type.key, defined + 1, depth + 1, true),
          ...visit([...path, "key_value", "value"], type.value, defined + 1, depth + 1),
        ];
      case "struct":
        checkFields(type.fields, `The struct "${path.join(".")}"`);
        elements.push({ ...head, num_children: type.fields.length });
        return type.fields.flatMap((field) => visit([...path, field.name], field.type, defined, depth));
      default: {
        const element = { ...head, ...physical(type) };
        elements.push(element);
        return [{ path, type, element, defined, depth }];
      }
    }
  }

  checkFields(schema, "The DataFrame");
  return { elements, columns: schema.map(({ name, type }) => visit([name], type, 0, 0)) };
}

function checkFields(fields: Schema, owner: string): void {
  const names = fields.map(({ name }) => name);
  const twice = names.find((name, i) => names.indexOf(name) !== i);
  if (names.length > 0 && twice === undefined) return;
  const problem =
    twice === undefined ? "has no fields to store. Add one" : `has two fields named "${twice}". Rename one`;
  throw new AnalysisError("UNSUPPORTED_SCHEMA", `${owner} ${problem} before writing Parquet.`);
}

type Physical = Omit<SchemaElement, "name">;

const annotated = (
  type: Physical["type"],
  converted_type: ConvertedType | undefined,
  logical_type: LogicalType,
): Physical => ({
  type,
  converted_type,
  logical_type,
});

function physical(type: DataType): Physical {
  switch (type.kind) {
    case "null":
      return annotated("INT32", undefined, { type: "NULL" });
    case "boolean":
      return { type: "BOOLEAN" };
    // Only the older annotation: hyparquet-writer stores the newer one's width in a form that other readers refuse.
    case "byte":
      return { type: "INT32", converted_type: "INT_8" };
    case "short":
      return { type: "INT32", converted_type: "INT_16" };
    case "int":
    case "yearMonthInterval":
      return { type: "INT32" };
    case "long":
    case "dayTimeInterval":
      return { type: "INT64" };
    case "float":
      return { type: "FLOAT" };
    case "double":
      return { type: "DOUBLE" };
    case "string":
      return annotated("BYTE_ARRAY", "UTF8", { type: "STRING" });
    case "date":
      return annotated("INT32", "DATE", { type: "DATE" });
    case "timestamp":
      return annotated("INT64", "TIMESTAMP_MICROS", { type: "TIMESTAMP", unit: "MICROS", isAdjustedToUTC: true });
    case "timestamp_ntz":
      return annotated("INT64", undefined, { type: "TIMESTAMP", unit: "MICROS", isAdjustedToUTC: false });
    case "decimal": {
      const { precision, scale } = type;
      const stored = precision <= 9 ? "INT32" : precision <= 18 ? "INT64" : "FIXED_LEN_BYTE_ARRAY";
      const type_length = precision <= 18 ? undefined : Math.ceil((precision * Math.log2(10) + 1) / 8);
      return { ...annotated(stored, "DECIMAL", { type: "DECIMAL", precision, scale }), precision, scale, type_length };
    }
    default:
      return { type: "BYTE_ARRAY" };
  }
}
