import { DataError } from "../../../base/errors/lineal-error.js";
import { fromJavaScript, Mismatch } from "../../columns/from-javascript.js";
import { timeZoneNamed } from "../../columns/time-zone.js";
import { toJavaScript } from "../../columns/to-javascript.js";
import { typeName } from "../../columns/type-names.js";
import type { Value } from "../../columns/value.js";
import type { Environment } from "../../expressions/environment.js";
import type { UserCall } from "../../expressions/expression.js";

/** Calls a user's function with JavaScript values, nulls included, and checks its result against the declared type. */
export function userKernel(node: UserCall, { timeZone }: Environment): (...args: Value[]) => Value {
  const zone = timeZoneNamed(timeZone);
  const typed = node.isTyped ? `An argument of the function "${node.name}"` : undefined;
  const readers = node.args.map(({ type }, i) => toJavaScript(node.argumentTypes?.[i] ?? type, zone, typed));
  const write = fromJavaScript(node.type, zone);
  // On an executor, which is the only place where this is called, a Shipped has revived as its value.
  const run = node.function as unknown as (...args: unknown[]) => unknown;

  const checked = (result: unknown): Value => {
    if (isThenable(result)) throw asynchronous(node, result);
    const value = write(result);
    if (!(value instanceof Mismatch)) return value;
    throw new DataError(
      "UDF_RESULT_MISMATCH",
      `${value.describe(`The result of the function "${node.name}"`)}. ` +
        `Return a value of its declared type, ${typeName(node.type)}, or declare another.`,
    );
  };
  const [first] = readers;
  if (first && readers.length === 1) return (arg) => checked(run(first(arg)));
  return (...args) => checked(run(...args.map((arg, i) => readers[i]!(arg))));
}

const isThenable = (value: unknown): value is PromiseLike<unknown> =>
  typeof value === "object" && value !== null && "then" in value && typeof value.then === "function";

function asynchronous({ name }: UserCall, result: PromiseLike<unknown>): DataError {
  result.then(undefined, () => {}); // Nobody will wait for it, and its rejection must not end the process.
  return new DataError(
    "UDF_RESULT_MISMATCH",
    `The function "${name}" returned a Promise, but a UDF must be synchronous. Use df.rdd.mapAsync for such work.`,
  );
}
