import { type TimeZone, timeZoneNamed } from "../../columns/time-zone.js";
import type { Value } from "../../columns/value.js";
import type { Environment } from "../../expressions/environment.js";
import type { Attribute, Call, Cast, Expression, Extension } from "../../expressions/expression.js";
import { coreNode } from "../../expressions/traversal.js";
import { casterFor } from "../scalar/casts.js";
import type { Argument, Form, Kernel, Parameter } from "../scalar/definition.js";
import { findFunction } from "../scalar/registry.js";
import { checkResult, withinMemory } from "../scalar/size-limits.js";
import { isFoldable } from "./determinism.js";
import { userKernel } from "./user-function.js";

/** The value of an expression for which `isFoldable` holds. It throws what the expression would throw for any row. */
export function evaluateConstant(expression: Expression, environment: Environment): Value {
  return expression.kind === "literal" ? expression.value : interpret(expression, [], environment)([]);
}

/** Evaluates row by row, with no generated code. It is quick to start, and is the reference for what is compiled. */
export function interpret(
  expression: Expression,
  input: readonly Attribute[],
  environment: Environment,
): (row: readonly Value[]) => Value {
  const scope = new Map<number, Value>();

  const thunk = (node: Expression): (() => Value) => {
    switch (node.kind) {
      case "literal":
        return () => node.value;
      case "attribute":
        return () => scope.get(node.id) ?? null;
      case "lambda":
        return thunk(node.body);
      case "cast": {
        const convert = casterFor(node.child.type, node.type, zoneOf(node, environment), node.lenient);
        const child = thunk(node.child);
        return () => {
          const value = child();
          return value === null ? null : convert(value);
        };
      }
      case "udf": {
        const kernel = userKernel(node, environment);
        const args = node.args.map(thunk);
        return () => kernel(...args.map((arg) => arg()));
      }
      case "call":
        return callThunk(node);
    }
  };

  const pass = (arg: Expression, { passing }: Parameter<unknown>): (() => unknown) => {
    const value = thunk(arg);
    if (arg.kind !== "lambda") return passing === "lazy" ? () => value : value;
    return () =>
      (...values: Value[]) => {
        arg.parameters.forEach(({ id }, i) => scope.set(id, values[i] ?? null));
        return value();
      };
  };

  const callThunk = (node: Call): (() => Value) => {
    const kernel = kernelOf(node, environment);
    const slots = slotsOf(node).map(({ parameter, args }) => ({
      parameter,
      args: args.map((arg) => pass(arg, parameter)),
    }));
    return () => {
      const passed: unknown[] = [];
      for (const { parameter, args } of slots) {
        const values: unknown[] = [];
        for (const arg of args) {
          values.push(arg());
          if (values.at(-1) === null && !parameter.seesNull) return null;
        }
        passed.push(parameter.occurs === "rest" ? values : values[0]);
      }
      const result = kernel(...passed);
      checkResult(result, node.name);
      return result;
    };
  };

  const root = thunk(expression);
  return (row) => {
    input.forEach(({ id }, i) => scope.set(id, row[i] ?? null));
    return withinMemory(environment.memory, root);
  };
}

export const zoneOf = (node: Call | Cast, { timeZone }: Environment): TimeZone =>
  timeZoneNamed(node.timeZone ?? timeZone);

export const formOf = ({ name, form = 0 }: Call): Form => findFunction(name)!.forms[form]!;

/** A parameter of a kernel and the arguments that go into it: one, none if it is optional, or many for the rest. */
export interface Slot {
  readonly parameter: Parameter<unknown>;
  readonly args: readonly Expression[];
}

export const slotsOf = (node: Call): Slot[] =>
  formOf(node).parameters.map((parameter, i) => ({
    parameter,
    args: node.args.slice(i, parameter.occurs === "rest" ? undefined : i + 1),
  }));

export function kernelOf(node: Call, environment: Environment): Kernel {
  return formOf(node).bind({
    name: node.name,
    args: node.args.map((arg) => argumentOf(arg, environment)),
    types: node.args.map(({ type }) => type),
    type: node.type,
    zone: zoneOf(node, environment),
    environment,
  });
}

/** An expression as the definition of a function sees it. */
export function argumentOf(expression: Extension, environment: Environment): Argument {
  const node = coreNode(expression);
  return {
    type: expression.type,
    nullable: expression.nullable,
    label: node && labelOf(node),
    isLiteral: node?.kind === "literal",
    constant: () => (node && isFoldable(node) ? evaluateConstant(node, environment) : undefined),
  };
}

/** The name of the column or the field that an expression merely reads. */
export function labelOf(node: Expression): string | undefined {
  if (node.kind === "attribute") return node.name;
  if (node.kind !== "call" || node.name !== "getfield") return undefined;
  const [{ type }, ordinal] = [node.args[0]!, node.args[1]!];
  const holder = type.kind === "array" ? type.element : type;
  return holder.kind === "struct" && ordinal.kind === "literal"
    ? holder.fields[Number(ordinal.value)]?.name
    : undefined;
}
