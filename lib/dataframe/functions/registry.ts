import { arithmetic } from "./arithmetic.js";
import { arrays } from "./arrays.js";
import { comparisons } from "./comparison.js";
import { conditionals } from "./conditionals.js";
import type { FunctionDefinition } from "./definition.js";
import { likes } from "./like.js";
import { structs } from "./structs.js";

/** Every scalar function, under the heading that the manual gives it. */
export const functionsByTopic: Readonly<Record<string, readonly FunctionDefinition[]>> = {
  Arithmetic: arithmetic,
  "Comparison and logic": comparisons,
  Conditions: conditionals,
  Patterns: likes,
  Arrays: arrays,
  Structs: structs,
};

export const scalarFunctions: readonly FunctionDefinition[] = Object.values(functionsByTopic).flat();

const byName = new Map(
  scalarFunctions.flatMap((definition) =>
    [definition.name, ...definition.aliases].map((name) => [name, definition] as const),
  ),
);

/** By its name or an alias, in lower case. */
export const findFunction = (name: string): FunctionDefinition | undefined => byName.get(name);

export const functionNames = (): string[] => [...byName.keys()];
