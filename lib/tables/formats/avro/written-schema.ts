import type { DataType, Schema } from "../../columns/data-type.js";
import { typeName } from "../../columns/type-names.js";
import { field, isInterval } from "../../columns/types.js";
import { CONNECT_TYPE_KEY, NAME_KEY, SPARK_TYPE_KEY } from "./schema.js";

export interface WrittenSchema {
  readonly json: string;
  /** The names that Avro does not allow, each with the one that stands for it. */
  readonly renamed: ReadonlyMap<string, string>;
}

const logical = (type: string, logicalType: string) => ({ type, logicalType });

/** Every value but a map's key may be null, which is the first branch of its union. */
export function writtenSchema(schema: Schema): WrittenSchema {
  const renamed = new Map<string, string>();
  let records = 0;

  function record(fields: Schema, required = 0): object {
    const taken = new Set(fields.map(({ name }) => name));
    const name = records++ === 0 ? "row" : `record${records - 1}`;
    const described = fields.map(({ name, type }, i) => {
      const typed = i < required ? { type: typeOf(type) } : { type: nullable(type), default: null };
      if (/^[a-z_]\w*$/i.test(name)) return { name, ...typed };
      let allowed = name.replace(/\W|^(?=\d|$)/gu, "_");
      while (taken.has(allowed)) allowed += "_";
      taken.add(allowed);
      renamed.set(name, allowed);
      return { name: allowed, [NAME_KEY]: name, ...typed };
    });
    return { type: "record", name, fields: described };
  }

  const nullable = (type: DataType): unknown => (type.kind === "null" ? ["null"] : ["null", typeOf(type)]);

  function typeOf(type: DataType): unknown {
    if (isInterval(type))
      return { type: type.kind === "dayTimeInterval" ? "long" : "int", [SPARK_TYPE_KEY]: typeName(type) };
    switch (type.kind) {
      case "byte":
      case "short":
        return { type: "int", [CONNECT_TYPE_KEY]: type.kind === "byte" ? "int8" : "int16" };
      case "binary":
        return "bytes";
      case "date":
        return logical("int", "date");
      case "timestamp":
        return logical("long", "timestamp-micros");
      case "timestamp_ntz":
        return logical("long", "local-timestamp-micros");
      case "decimal":
        return { ...logical("bytes", "decimal"), precision: type.precision, scale: type.scale };
      case "array":
        return { type: "array", items: nullable(type.element) };
      case "map": // Avro's own maps have text keys. Iceberg stores the others like this.
        if (type.key.kind === "string") return { type: "map", values: nullable(type.value) };
        return { ...logical("array", "map"), items: record([field("key", type.key), field("value", type.value)], 1) };
      case "struct":
        return record(type.fields);
      default:
        return type.kind;
    }
  }

  return { json: JSON.stringify(record(schema)), renamed };
}
