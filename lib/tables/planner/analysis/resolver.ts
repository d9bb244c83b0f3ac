import type { SortKey } from "../../expressions/aggregate-call.js";
import type { Resolved } from "../logical/attributes.js";
import type { Subquery } from "../logical/relation.js";
import type { SortSyntax, Syntax } from "../syntax/tree.js";
import type { Scope } from "./scope.js";
import type { Item } from "./star.js";

/** How a file that resolves one kind of node resolves that node's children. `expressions.ts` hands it one. */
export interface Resolver {
  readonly resolve: (syntax: Syntax, scope: Scope) => Resolved;
  readonly resolveItems: (syntax: Syntax, scope: Scope) => Item[];
  readonly resolveCondition: (syntax: Syntax, scope: Scope) => Resolved;
  readonly resolveSortKey: (syntax: SortSyntax, scope: Scope) => SortKey<Subquery>;
  readonly nameOf: (value: Resolved) => string;
}
