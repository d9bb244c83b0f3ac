import { operandSyntax } from "../arguments.js";
import { column, valueSyntax } from "../column.js";
import { call } from "../syntax.js";
import type { Nulls, Parameter, Result, SqlFunction } from "../types/signature.js";

/**
 * The TypeScript face of a function that the registries define. `parameters` says where a string is a column's name
 * and where it is text; the other two arguments exist only to give the wrapper its type.
 */
export function sqlFunction<
  Name extends string,
  const P extends readonly Parameter[],
  R extends Result,
  N extends Nulls = "propagate",
>(name: Name, parameters: P, _result: R, _nulls?: N): SqlFunction<Name, P, R, N> {
  const takesText = (position: number): boolean => (parameters[position] ?? parameters.at(-1) ?? "").includes("value");
  return (...given: readonly unknown[]) => {
    // An optional argument that is undefined was not given. Anywhere else, undefined is null.
    const last = given.findLastIndex((one, i) => one !== undefined || !parameters[i]?.endsWith("?"));
    const args = given.slice(0, last + 1).map((one, i) => (takesText(i) ? valueSyntax(one) : operandSyntax(one)));
    return column({ ...call(name, args), ...(parameters[0] === "number" && { refusesText: true }) });
  };
}

/** The same as `sqlFunction`, for an aggregate. In `agg`, its arguments may read columns that are not keys. */
export const aggregateFunction = sqlFunction as <
  Name extends string,
  const P extends readonly Parameter[],
  R extends Result,
  N extends Nulls = "propagate",
>(
  name: Name,
  parameters: P,
  result: R,
  nulls?: N,
) => SqlFunction<Name, P, R, N, true>;
