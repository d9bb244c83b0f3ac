// The text by which a checkpoint knows an operator. It is stored, so it must not depend on how plans are printed.
import type { DataType } from "../../columns/data-type.js";
import type { Attribute } from "../../expressions/expression.js";
import { children } from "../../expressions/traversal.js";
import { isVolatile } from "../../functions/calls/determinism.js";
import type { Resolved } from "../../planner/logical/attributes.js";
import type { AnalyzedPlan, Subquery } from "../../planner/logical/relation.js";
import { childrenOf } from "../../planner/logical/tree.js";

export function typeText(type: DataType): string {
  if (type.kind === "decimal") return `decimal(${type.precision},${type.scale})`;
  if (type.kind === "array") return `array<${typeText(type.element)}>`;
  if (type.kind === "map") return `map<${typeText(type.key)},${typeText(type.value)}>`;
  return type.kind === "struct" ? `struct<${columnsText(type.fields)}>` : type.kind;
}

export const columnsText = (columns: readonly Pick<Attribute, "name" | "type">[]): string =>
  columns.map(({ name, type }) => `${name} ${typeText(type)}`).join(", ");

/** A column of `input` counts by its name and type, unless it is a window: that counts by its length and slide too. */
export function expressionText(value: Resolved, input: AnalyzedPlan): string {
  const inner = (): string =>
    children<Subquery>(value)
      .map((child) => expressionText(child, input))
      .join(", ");
  switch (value.kind) {
    case "attribute": {
      const window = windowBehind(value.id, input);
      return window ? expressionText(window, input) : columnsText([value]);
    }
    case "literal":
      return typeof value.value === "string" ? JSON.stringify(value.value) : String(value.value);
    case "cast":
      return `cast(${inner()} as ${typeText(value.type)})`;
    case "call":
      return `${value.name}(${isVolatile(value) ? "" : inner()})`; // A seed may differ in each process.
    default:
      return `${value.kind}(${inner()})`;
  }
}

function windowBehind(id: number, plan: AnalyzedPlan): Resolved | undefined {
  if (plan.kind === "generate" && plan.generated[0]!.id === id) {
    return plan.collection.kind === "call" && plan.collection.name === "window" ? plan.collection : undefined;
  }
  if (plan.kind !== "project")
    return childrenOf(plan).reduce<Resolved | undefined>((found, child) => found ?? windowBehind(id, child), undefined);
  const value = plan.columns.find(({ attribute }) => attribute.id === id)?.value;
  return value?.kind === "attribute" ? windowBehind(value.id, plan.child) : undefined;
}
