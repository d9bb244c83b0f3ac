import type { Value } from "../../columns/value.js";
import type { AggregateCall } from "../../expressions/aggregate-call.js";
import { bitmapAggregates } from "./bitmaps.js";
import { choices } from "./choices.js";
import { collections } from "./collections.js";
import { correlations } from "./correlations.js";
import { counts } from "./counts.js";
import type { AggregateDefinition, FunctionDefinition, Reads } from "./definition.js";
import { countMinSketch } from "./frequencies.js";
import { histogram } from "./histogram.js";
import { moments } from "./moments.js";
import { percentiles } from "./percentiles.js";
import { sums } from "./sums.js";
import { variantSchema } from "./variant-schema.js";
import { windowFunctions } from "./window-functions.js";

export const definitions: readonly FunctionDefinition[] = [
  ...counts,
  ...sums,
  ...choices,
  ...moments,
  ...correlations,
  ...percentiles,
  histogram,
  ...collections,
  ...bitmapAggregates,
  countMinSketch,
  variantSchema,
  ...windowFunctions,
];

export const definitionsByName: ReadonlyMap<string, FunctionDefinition> = new Map(
  definitions.flatMap((definition) =>
    [definition.name, ...(definition.aliases ?? [])].map((name) => [name, definition]),
  ),
);

/** The definition behind a call that has been resolved. */
export const definitionOf = (call: { readonly name: string }): FunctionDefinition => definitionsByName.get(call.name)!;

/** The same where the analyzer has ruled out window functions. */
export const aggregateOf = (call: AggregateCall): AggregateDefinition => definitionOf(call) as AggregateDefinition;

export const readsOf = (call: AggregateCall): Reads =>
  aggregateOf(call).reads?.(call) ?? { inputs: call.args, required: call.args.length };

/** What an aggregate gives for no rows. */
export function emptyResultOf(call: AggregateCall): Value {
  const { empty = null } = aggregateOf(call);
  return typeof empty === "function" ? empty(call) : empty;
}
