import { AnalysisError } from "../../../base/errors/lineal-error.js";
import { didYouMean } from "../../../base/errors/suggestion.js";
import { longAfter } from "../../columns/marks.js";
import type { AggregateCall, SortKey } from "../../expressions/aggregate-call.js";
import type { Expression, Extension } from "../../expressions/expression.js";
import { Arguments } from "./arguments.js";
import type { FunctionDefinition } from "./definition.js";
import { definitionOf, definitions, definitionsByName } from "./registry.js";

export { resolveFrame } from "./frame.js";

export interface AggregateOptions<X = never> {
  readonly distinct?: boolean | undefined;
  readonly ignoreNulls?: boolean | undefined;
  readonly filter?: Expression<X> | undefined;
  readonly withinGroup?: readonly SortKey<X>[] | undefined;
}

/** Aggregates and window functions, aliases included. */
export const aggregateNames: readonly string[] = [...definitionsByName.keys()];

/** What the function reference says about each. */
export const aggregateDocs = definitions.map(({ name, aliases = [], doc, kind }) => ({
  name,
  aliases,
  doc,
  kind: kind === "aggregate" ? ("aggregate" as const) : ("window" as const),
}));

export const isAggregateFunction = (name: string): boolean =>
  definitionsByName.get(name.toLowerCase())?.kind === "aggregate";

/** Whether the function means something only with OVER. */
export const isWindowFunction = (name: string): boolean =>
  definitionsByName.has(name.toLowerCase()) && !isAggregateFunction(name);

/** Checks a call, coerces its arguments and gives it its type. The keys of WITHIN GROUP become arguments. */
export function resolveAggregate<X extends Extension = never>(
  spelling: string,
  args: readonly Expression<X>[],
  options: AggregateOptions<X> = {},
): AggregateCall<X> {
  const name = spelling.toLowerCase();
  const definition = definitionsByName.get(name);
  if (definition === undefined) {
    throw new AnalysisError(
      "UNRESOLVED_ROUTINE",
      `There is no aggregate "${spelling}".${didYouMean(name, aggregateNames)}`,
    );
  }
  checkArity(name, definition, args.length);
  checkClauses(name, definition, options);
  const { filter, withinGroup } = options;
  if (filter !== undefined && filter.type.kind !== "boolean") {
    throw new AnalysisError("INVALID_AGGREGATE_FILTER", `The FILTER of ${name} must be a condition.`);
  }
  // Definitions look only at types and constants, so they need not know about `X`.
  const signature = definition.resolve(new Arguments(name, args as Expression[], withinGroup as SortKey[] | undefined));
  return {
    name: name === "array_agg" ? definition.name : name,
    args: signature.args,
    type: longAfter(args, signature.type),
    nullable: definition.kind === "aggregate" ? definition.empty === undefined : definition.kind === "offset",
    distinct: options.distinct ?? false,
    ignoreNulls: Boolean(options.ignoreNulls || signature.ignoreNulls),
    ...(filter && { filter }),
  };
}

function checkArity(name: string, { arity: [least, most] }: FunctionDefinition, given: number): void {
  if (given >= least && given <= most) return;
  const wanted = least === most ? `${least}` : most === Infinity ? `at least ${least}` : `${least} to ${most}`;
  const noun = (most === Infinity ? least : most) === 1 ? "argument" : "arguments";
  throw new AnalysisError("WRONG_NUM_ARGS", `${name} takes ${wanted} ${noun}, but was given ${given}.`);
}

function checkClauses<X>(name: string, { kind, accepts }: FunctionDefinition, options: AggregateOptions<X>): void {
  const ordered = Boolean(options.withinGroup?.length);
  const refused = Object.entries({
    DISTINCT: options.distinct && (kind !== "aggregate" || (ordered && name !== "listagg" && name !== "string_agg")),
    FILTER: options.filter && kind !== "aggregate",
    "IGNORE NULLS": options.ignoreNulls && accepts !== "IGNORE NULLS",
    "WITHIN GROUP": ordered && accepts !== "WITHIN GROUP",
  }).find(([, wrong]) => wrong);
  if (refused) throw new AnalysisError("INVALID_FUNCTION_SYNTAX", `${name} cannot be used with ${refused[0]}.`);
}

/** The call as Spark writes it in a column's name, given a way to write its arguments. */
export function formatAggregate<X>(call: AggregateCall<X>, format: (expression: Expression<X>) => string): string {
  const head = (args: readonly string[]): string =>
    `${call.name}(${call.distinct ? "DISTINCT " : ""}${args.join(", ")})`;
  const args = call.args.map((arg) => format(arg));
  const text = definitionOf(call).format?.(call as AggregateCall, args, head) ?? head(args); // As in `resolveAggregate`.
  return call.filter ? `${text} FILTER (WHERE ${format(call.filter)})` : text;
}
