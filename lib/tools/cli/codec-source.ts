// Writes the columns of a table as a TypeScript module. Names enter it only as identifiers or as quoted strings.
import { DataError } from "../../base/errors/lineal-error.js";
import type { Schema } from "../../tables/columns/data-type.js";
import { isAnyLong } from "../../tables/columns/marks.js";
import { typeName } from "../../tables/columns/type-names.js";
import type { Shape } from "../../tables/dataframe/schema/shape.js";

export function codecSource(name: string, schema: Schema, columns: readonly Shape[]): string {
  const codec = objectSource(schema, columns, "");
  return [
    'import * as t from "io-ts";',
    ...(/(?:: |\()codecs\./.test(codec) ? ['import { codecs } from "lineal";'] : []),
    "",
    `export const ${name} = ${codec};`,
    `export type ${name} = t.TypeOf<typeof ${name}>;`,
    "",
  ].join("\n");
}

/** `data/yellow-trips_2024.csv` gives `YellowTrips2024`. */
export function constantName(path: string): string {
  const [stem = ""] = (
    path
      .replace(/\?.*/s, "")
      .split(/[\\/]/)
      .findLast((part) => /^[^*]/.test(part)) ?? ""
  ).split(".");
  const words = stem.match(/[a-z\d]+/gi) ?? [];
  const name = words.map((word) => word[0]!.toUpperCase() + word.slice(1)).join("");
  return /^[A-Z]/.test(name) ? name : `Row${name}`;
}

function objectSource(fields: Schema, parts: readonly Shape[], indent: string): string {
  const names = fields.map(({ name }) => name);
  const repeated = names.find((name, i) => names.indexOf(name) < i);
  if (repeated !== undefined) {
    throw new DataError("DUPLICATE_COLUMN", `The name "${repeated}" occurs twice, and a codec can have it only once.`);
  }
  const lines = names.map((name, i) => `${indent}  ${keySource(name)}: ${sourceOf(parts[i]!, `${indent}  `)},\n`);
  return `t.type({\n${lines.join("")}${indent}})`;
}

function keySource(name: string): string {
  if (name === "__proto__") return '["__proto__"]'; // Without the brackets, it would set the object's prototype.
  return /^[a-z_$][\w$]*$/i.test(name) ? name : JSON.stringify(name);
}

function sourceOf(shape: Shape, indent: string): string {
  const present = presentSource(shape, indent);
  return shape.nullable && shape.type.kind !== "null" ? `codecs.nullable(${present})` : present;
}

function presentSource({ type, parts }: Shape, indent: string): string {
  const inner = (): string => parts.map((part) => sourceOf(part, indent)).join(", ");
  switch (type.kind) {
    case "null":
    case "string":
    case "boolean":
      return `t.${type.kind}`;
    case "double":
      return "t.number";
    case "long":
      return isAnyLong(type) ? "codecs.long" : "t.Int";
    case "timestamp_ntz":
      return "codecs.timestampNtz";
    case "decimal":
      return `codecs.decimal(${type.precision}, ${type.scale})`;
    case "array":
      return `t.array(${inner()})`;
    case "map":
      return `codecs.map(${inner()})`;
    case "struct":
      return objectSource(type.fields, parts, indent);
    case "byte":
    case "short":
    case "int":
    case "float":
    case "binary":
    case "date":
    case "timestamp":
      return `codecs.${type.kind}`;
    default:
      return `codecs.interval(${JSON.stringify(typeName(type).replace(/^interval ?/, ""))})`;
  }
}
