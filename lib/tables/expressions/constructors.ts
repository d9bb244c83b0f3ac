import type { Shipped } from "../../core/closure/shipped.js";
import type { DataType } from "../columns/data-type.js";
import type { Value } from "../columns/value.js";
import type { Attribute, Expression, Extension, Lambda, Literal, UserCall } from "./expression.js";

let lastId = 0;

/** A column that differs from every other, whatever its name. */
export function attribute(name: string, type: DataType, nullable = true): Attribute {
  return { kind: "attribute", id: ++lastId, name, type, nullable };
}

export function literal(value: Value, type: DataType): Literal {
  return { kind: "literal", value, type, nullable: value === null };
}

export function lambda<X extends Extension = never>(parameters: readonly Attribute[], body: Expression<X>): Lambda<X> {
  return { kind: "lambda", parameters, body, type: body.type, nullable: body.nullable };
}

export function userCall<X extends Extension = never>(
  name: string,
  shipped: Shipped<(...args: unknown[]) => unknown>,
  args: readonly Expression<X>[],
  type: DataType,
): UserCall<X> {
  return { kind: "udf", name, function: shipped, args, type, nullable: true };
}

export function isLiteral(expression: Extension): expression is Literal {
  return expression.kind === "literal";
}
