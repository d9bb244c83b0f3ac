import { keyOf, readsAny, type Resolved } from "../logical/attributes.js";
import { idsOf } from "../logical/build.js";
import { at, fail } from "../logical/failure.js";
import { expressionsOfGrouping, type Select, type Syntax } from "../syntax/tree.js";
import { resolve } from "./expressions.js";
import { type GroupingKeys, resolveGroupBy } from "./grouping.js";
import { sameName } from "./names.js";
import { positionIn } from "./order.js";
import type { Scope } from "./scope.js";
import { inlineOutputs, type Output } from "./select-list.js";

/** What GROUP BY means: each item is an expression over the input, or the name or the position of an output. */
export function groupingKeysOf(select: Select, outputs: readonly Output[], scope: Scope): GroupingKeys | undefined {
  if (select.groupBy === undefined) return undefined;
  const { calls, groupingCalls } = scope.aggregation!;
  const windows = [...scope.windowing!.windows.values()].flatMap(({ functions }) => functions);
  const computedLater = idsOf([...calls.values(), ...groupingCalls, ...windows].map(({ attribute }) => attribute));
  const valueOf = ({ value }: Output): Resolved => inlineOutputs(value, outputs);

  if (select.groupBy === "all" && !scope.input.some(({ name }) => sameName(name, "all"))) {
    const keys = outputs.map(valueOf).filter((value) => !readsAny(value, computedLater));
    return { keys: [...new Map(keys.map((key) => [keyOf(key), key])).values()] };
  }
  const items =
    select.groupBy === "all" ? [{ kind: "key", value: { kind: "name", parts: ["all"] } } as const] : select.groupBy;

  const tiers = [scope.input, outputs.map(({ column }) => column)];
  const keyScope: Scope = { context: scope.context, clause: "GROUP BY", input: scope.input, tiers };
  const leading = [...new Set(items.flatMap(expressionsOfGrouping))];
  const resolveKey = (syntax: Syntax): Resolved => {
    // Keys that are also outputs are resolved once, so that `rand()` means the same in both places.
    const output = select.withKeys ? outputs[leading.indexOf(syntax)] : positionIn(outputs, syntax, "GROUP_BY");
    if (syntax.kind === "star") fail("INVALID_USAGE_OF_STAR", "Cannot group by *. Name the columns.");
    const key = output ? valueOf(output) : inlineOutputs(resolve(syntax, keyScope), outputs);
    if (readsAny(key, computedLater)) fail("GROUP_BY_AGGREGATE", "Cannot group by an aggregate or a window function.");
    return key;
  };
  return resolveGroupBy(items, (syntax) => at(syntax, () => resolveKey(syntax)));
}
