import { DataError } from "../../../base/errors/lineal-error.js";

/** The attributes of a type, beyond those that say how it is stored. */
export type Attributes = Readonly<Record<string, unknown>>;

/** An Avro type, with every name replaced by what it stands for. */
export type AvroType = { readonly attributes: Attributes } & (
  | { readonly kind: (typeof PRIMITIVES)[number] }
  | { readonly kind: "fixed"; readonly size: number }
  | { readonly kind: "enum"; readonly symbols: readonly string[] }
  | { readonly kind: "array" | "map"; readonly item: AvroType }
  | { readonly kind: "union"; readonly branches: readonly AvroType[] }
  | { readonly kind: "record"; readonly fields: readonly AvroField[] }
);

export interface AvroField {
  readonly name: string;
  readonly type: AvroType;
}

const PRIMITIVES = ["null", "boolean", "int", "long", "float", "double", "bytes", "string"] as const;

/** A column's own name, where Avro's rules for names made the writer give its field another. */
export const NAME_KEY = "lineal.name";
/** Avro has no intervals of one unit and no small integers. Spark and Kafka Connect mark them with these. */
export const [SPARK_TYPE_KEY, CONNECT_TYPE_KEY] = ["spark.sql.catalyst.type", "connect.type"];

function part<T>(value: unknown, is: (value: unknown) => value is T): T {
  if (is(value)) return value;
  throw new Error("its schema is not valid");
}

const isText = (value: unknown): value is string => typeof value === "string";
const isList = (value: unknown): value is unknown[] => Array.isArray(value);
const isSize = (value: unknown): value is number => Number.isSafeInteger(value);
const isObject = (value: unknown): value is Attributes => typeof value === "object" && value !== null;

export function parseAvroSchema(text: string): AvroType {
  /** A record maps to nothing while its own fields are being read. */
  const named = new Map<string, AvroType | undefined>();
  const qualified = (name: string, space: string): string => (name.includes(".") || !space ? name : `${space}.${name}`);

  function lookUp(name: string, space: string): AvroType {
    const full = [qualified(name, space), name].find((candidate) => named.has(candidate));
    if (full === undefined) throw new Error(`its schema uses the unknown type "${name}"`);
    const type = named.get(full);
    if (type) return type;
    const problem = `the record "${full}" contains itself, and recursive Avro types are not supported`;
    throw new DataError("UNSUPPORTED_AVRO", `${problem}. Convert the file to JSON first.`);
  }

  function parse(json: unknown, space: string): AvroType {
    if (isList(json)) return { kind: "union", branches: json.map((branch) => parse(branch, space)), attributes: {} };
    const attributes = isText(json) ? { type: json } : part(json, isObject);
    const { type } = attributes;
    if (!isText(type)) return parse(type, space);
    const primitive = PRIMITIVES.find((kind) => kind === type);
    if (primitive) return { kind: primitive, attributes };
    if (isText(json)) return lookUp(json, space);
    if (type === "array") return { kind: type, item: parse(attributes["items"], space), attributes };
    if (type === "map") return { kind: type, item: parse(attributes["values"], space), attributes };
    if (!["fixed", "enum", "record", "error"].includes(type)) return lookUp(type, space);
    const name = qualified(part(attributes["name"], isText), part(attributes["namespace"] ?? space, isText));
    named.set(name, undefined);
    const defined = define(type, attributes, name.replace(/\.?[^.]*$/, ""));
    named.set(name, defined);
    return defined;
  }

  function define(kind: string, attributes: Attributes, space: string): AvroType {
    if (kind === "fixed") return { kind, size: part(attributes["size"], isSize), attributes };
    if (kind === "enum") {
      return { kind, symbols: part(attributes["symbols"], isList).map((symbol) => part(symbol, isText)), attributes };
    }
    const fields = part(attributes["fields"], isList).map((given) => {
      const field = part(given, isObject);
      return { name: part(field[NAME_KEY] ?? field["name"], isText), type: parse(field["type"], space) };
    });
    return { kind: "record", fields, attributes };
  }

  return parse(JSON.parse(text), "");
}
