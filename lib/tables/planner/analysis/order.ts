import type { SortKey } from "../../expressions/aggregate-call.js";
import { at, fail } from "../logical/failure.js";
import type { RelationColumn, Subquery } from "../logical/relation.js";
import type { SortSyntax, Syntax } from "../syntax/tree.js";
import { resolve, sortKey } from "./expressions.js";
import { findName, sameName } from "./names.js";
import type { Scope } from "./scope.js";

/** The item that an integer literal stands for, counting from 1. */
export function positionIn<T>(items: readonly T[], syntax: Syntax, clause: "GROUP_BY" | "ORDER_BY"): T | undefined {
  if (syntax.kind !== "literal" || syntax.type.kind !== "int" || syntax.value === null) return undefined;
  const message = `Position ${String(syntax.value)} is not in the select list, which has ${items.length} columns.`;
  return items[Number(syntax.value) - 1] ?? fail(`${clause}_POS_OUT_OF_RANGE`, message);
}

/** Resolves ORDER BY, where a number is a position in `outputs` and a lone ALL stands for all of them. */
export function resolveOrder(
  keys: readonly SortSyntax[],
  outputs: readonly RelationColumn[],
  outside: Scope,
  isDistinct = false,
): SortKey<Subquery>[] {
  const scope = { ...outside, clause: "ORDER BY" };
  return keys.flatMap((key) =>
    at(key.value, () => {
      const { value } = key;
      const all = keys.length === 1 && value.kind === "name" && sameName(value.parts.join("."), "all");
      // Only a column of this query takes the place of the keyword, and not one of an outer query.
      // After DISTINCT, only the outputs are left to be meant.
      const own = {
        ...scope,
        ...(isDistinct && { tiers: [outputs] }),
        context: { ...scope.context, outer: undefined },
      };
      if (all && !findName(value.parts, own)) return outputs.map(({ attribute }) => sortKey(key, attribute));
      return sortKey(key, positionIn(outputs, value, "ORDER_BY")?.attribute ?? resolve(value, scope));
    }),
  );
}
