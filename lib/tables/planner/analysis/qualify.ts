import { isRandom, readsAny, type Resolved } from "../logical/attributes.js";
import { idsOf } from "../logical/build.js";
import { at, fail } from "../logical/failure.js";
import type { Syntax } from "../syntax/tree.js";
import { resolveCondition } from "./expressions.js";
import type { Scope } from "./scope.js";
import { inlineOutputs, type Output } from "./select-list.js";

/**
 * The condition of QUALIFY, with its window calls set aside. A name means a column of the input first, and an output
 * of the select next. `keys` are those of GROUP BY, if the select aggregates: no other input can be meant then.
 */
export function resolveQualify(
  syntax: Syntax,
  outputs: readonly Output[],
  keys: readonly Resolved[] | undefined,
  scope: Scope,
): Resolved {
  const { windows } = scope.windowing!;
  const windowed = idsOf([...windows.values()].flatMap(({ functions }) => functions.map(({ attribute }) => attribute)));
  const aliases = outputs.filter(({ value }) => !readsAny(inlineOutputs(value, outputs), windowed));
  const grouped = keys && idsOf(keys.filter((key) => key.kind === "attribute"));
  const preferred = scope.input.filter(({ attribute }) => grouped?.has(attribute.id) ?? true);
  const condition = resolveCondition(syntax, {
    ...scope,
    clause: "QUALIFY",
    tiers: [preferred, outputs.map(({ column }) => column), scope.input],
    windowing: { ...scope.windowing!, aliases: aliases.map(({ column }) => column) },
  });
  if (windows.size === 0) {
    const message = "QUALIFY needs a window function, in its condition or in the select list. Use WHERE or HAVING.";
    at(syntax, () => fail("QUALIFY_REQUIRES_WINDOW_FUNCTION", message));
  }

  // An output is computed again where QUALIFY reads it, which would draw another random number.
  const random = idsOf(
    outputs.filter(({ value }) => isRandom(inlineOutputs(value, outputs))).map(({ attribute }) => attribute),
  );
  const inWindows = [...windows.values()].flatMap(({ partitionBy, orderBy, functions }) => [
    ...partitionBy,
    ...orderBy.map(({ value }) => value),
    ...functions.flatMap(({ value }) => value.args),
  ]);
  if ([condition, ...inWindows].some((expression) => readsAny(expression, random))) {
    const message = "QUALIFY cannot read a random column of its own select list. Compute that column in a subquery.";
    at(syntax, () => fail("UNSUPPORTED_FEATURE", message));
  }
  return inlineOutputs(condition, outputs);
}
