import type { DataType } from "../../columns/data-type.js";

/** A test that a column's type cannot express. It takes JavaScript values, never null, and travels to executors. */
export type Constraint = { readonly name: string } & (
  | { readonly oneOf: readonly unknown[] }
  | { readonly keys: readonly string[] }
  | { readonly test: (value: unknown) => boolean }
);

/** Everything that a codec says about a column. */
export interface Shape {
  readonly type: DataType;
  readonly nullable: boolean;
  readonly constraints: readonly Constraint[];
  /** An array's element, a map's key and value, or a struct's fields. */
  readonly parts: readonly Shape[];
  /** For a Standard Schema, how it wants a value that a column holds in only one way. */
  readonly wants?: Readonly<Record<"nullable" | "optional" | "takesAnything" | "isBigInt", boolean>>;
}

export function shapeOfType(type: DataType, nullable = true): Shape {
  return { type, nullable, constraints: [], parts: partsOf(type) };
}

function partsOf(type: DataType): Shape[] {
  switch (type.kind) {
    case "array":
      return [shapeOfType(type.element)];
    case "map":
      return [shapeOfType(type.key), shapeOfType(type.value)];
    case "struct":
      return type.fields.map((field) => shapeOfType(field.type, field.nullable));
    default:
      return [];
  }
}
