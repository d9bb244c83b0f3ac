// The few nodes that the API builds everywhere. Loading this costs nothing until the first constant or name.
import { onDemand } from "../../closure/on-demand.js";
import type { RelationColumn } from "../logical/relation.js";
import type { CallSyntax, Syntax } from "../syntax/expression.js";

const literals = onDemand<typeof import("./literal.js")>(module, "./literal.js");
const names = onDemand<typeof import("../analysis/names.js")>(module, "../analysis/names.js");

export const STAR: Syntax = { kind: "star", qualifier: [] };

export const call = (name: string, args: readonly Syntax[]): CallSyntax => ({ kind: "call", name, args });

export const alias = (child: Syntax, name: string): Syntax => ({ kind: "alias", child, names: [name] });

export const bound = (column: RelationColumn): Syntax => ({ kind: "bound", column });

export const literalOf = (value: unknown): Syntax => literals().literalOf(value);

export const named = (text: string): Syntax => names().parseColumnName(text);
