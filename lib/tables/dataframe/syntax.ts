// The few nodes that the API builds everywhere. Loading this costs nothing until the first constant or name.
import { onDemand } from "../../base/on-demand.js";
import type { DataType } from "../columns/data-type.js";
import type { RelationColumn } from "../planner/logical/relation.js";
import type { CallSyntax, Syntax } from "../planner/syntax/tree.js";

const literals = onDemand<typeof import("./literal.js")>(module, "./literal.js");
const names = onDemand<typeof import("../planner/analysis/names.js")>(module, "../planner/analysis/names.js");

export const STAR: Syntax = { kind: "star", qualifier: [] };

export const call = (name: string, args: readonly Syntax[]): CallSyntax => ({ kind: "call", name, args });

export const alias = (child: Syntax, name: string): Syntax => ({ kind: "alias", child, names: [name] });

export const cast = (child: Syntax, type: DataType): Syntax => ({ kind: "cast", child, type, lenient: false });

export const bound = (column: RelationColumn): Syntax => ({ kind: "bound", column });

export const literalOf = (value: unknown): Syntax => literals().literalOf(value);

export const named = (text: string): Syntax => names().parseColumnName(text);

/** Rebuilds a struct around a change to the innermost struct on a dotted path. */
export function atPath(struct: Syntax, path: string, change: (parent: Syntax, name: Syntax) => Syntax): Syntax {
  const dot = path.indexOf(".");
  if (dot < 0) return change(struct, literalOf(path));
  const key = literalOf(path.slice(0, dot));
  return call("withfield", [struct, key, atPath({ kind: "extract", child: struct, key }, path.slice(dot + 1), change)]);
}
