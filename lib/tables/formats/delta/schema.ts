import * as t from "io-ts";
import type { DataType, Field, Schema } from "../../columns/data-type.js";
import { parseType } from "../../columns/ddl.js";
import { arrayType, field, mapType, structType } from "../../columns/types.js";
import { positionOf } from "../binary/evolution.js";
import { locating } from "../binary/failures.js";
import { CORRUPT, type Metadata } from "./actions.js";
import { columnMappingOf, unsupported } from "./protocol.js";

type JsonField = { name: string; type: JsonType; metadata?: Record<string, unknown> };
type JsonType =
  string | { elementType: JsonType } | { keyType: JsonType; valueType: JsonType } | { fields: JsonField[] };

const JsonType: t.Type<JsonType> = t.recursion("a type", () =>
  t.union([t.string, t.type({ elementType: JsonType }), t.type({ keyType: JsonType, valueType: JsonType }), Struct]),
);
const Struct = t.type({
  fields: t.array(
    t.intersection([t.type({ name: t.string, type: JsonType }), t.partial({ metadata: t.UnknownRecord })]),
  ),
});

/** A table's columns twice, in one order: as users name them, and as its files do. Renaming changes only the first. */
export interface Naming {
  readonly logical: Schema;
  readonly physical: Schema;
}

export function namingOf(root: string, metadata: Metadata): Naming {
  const row = locating(CORRUPT, `the schema of ${root}`, () => {
    const json: unknown = JSON.parse(metadata.schemaString);
    if (Struct.is(json)) return json;
    throw new Error("it is not a struct");
  });
  function fieldsOf(fields: readonly JsonField[], isPhysical: boolean): Schema {
    const typeOf = (json: JsonType): DataType => {
      if (json === "variant") throw unsupported(root, "the table feature variantType");
      if (typeof json === "string") return locating(CORRUPT, `the schema of ${root}`, () => parseType(json));
      if ("fields" in json) return structType(fieldsOf(json.fields, isPhysical));
      return "elementType" in json
        ? arrayType(typeOf(json.elementType))
        : mapType(typeOf(json.keyType), typeOf(json.valueType));
    };
    return fields.map(({ name, type, metadata }) => {
      const stored = isPhysical ? metadata?.["delta.columnMapping.physicalName"] : undefined;
      return field(typeof stored === "string" ? stored : name, typeOf(type));
    });
  }
  return { logical: fieldsOf(row.fields, false), physical: fieldsOf(row.fields, columnMappingOf(metadata) !== "none") };
}

/** A column that the user asks for, with the names that the files have for it and for the fields inside it. */
export function storedAs(wanted: Field, { logical, physical }: Naming): Field {
  const position = positionOf(wanted.name, logical);
  const [known, stored] = [logical[position], physical[position]];
  return known && stored ? field(stored.name, renamed(wanted.type, known.type, stored.type), wanted.nullable) : wanted;
}

function renamed(wanted: DataType, known: DataType, stored: DataType): DataType {
  if (wanted.kind === "struct" && known.kind === "struct" && stored.kind === "struct") {
    return structType(wanted.fields.map((one) => storedAs(one, { logical: known.fields, physical: stored.fields })));
  }
  if (wanted.kind === "array" && known.kind === "array" && stored.kind === "array") {
    return arrayType(renamed(wanted.element, known.element, stored.element));
  }
  if (wanted.kind === "map" && known.kind === "map" && stored.kind === "map") {
    return mapType(renamed(wanted.key, known.key, stored.key), renamed(wanted.value, known.value, stored.value));
  }
  return wanted;
}
