import type { Expression } from "../../expressions/expression.js";
import { children } from "../../expressions/traversal.js";
import { isVolatile } from "../calls/determinism.js";
import type { Emitter } from "./emitter.js";
import { NEVER, type Operand } from "./operand.js";

/** How generated code finds a row's entry in a dictionary. Null counts as one more entry, after the last. */
export interface DictionaryAccess {
  readonly entry: string;
  readonly entries: string;
}

/** An attribute's id if a node depends on that alone, and otherwise one of these. */
const NOTHING = -1;
const MORE = -2;

/** The largest parts of an expression that are functions of a single column, with that column's id. */
export function singleColumnParts(root: Expression): Map<Expression, number> {
  const parts = new Map<Expression, number>();
  const keep = (node: Expression, source: number): void => {
    if (source >= 0 && isWorthKeeping(node)) parts.set(node, source);
  };
  const sourceOf = (node: Expression): number => {
    if (node.kind === "attribute") return node.id;
    if (node.kind === "lambda") return MORE;
    const sources = children(node).map(sourceOf);
    const merged = sources.reduce((a, b) => (a === NOTHING || a === b ? b : b === NOTHING ? a : MORE), NOTHING);
    if (merged !== MORE && !isVolatile(node)) return merged;
    children(node).forEach((child, i) => keep(child, sources[i]!));
    return MORE;
  };
  keep(root, sourceOf(root));
  return parts;
}

function isWorthKeeping(node: Expression): boolean {
  if (node.kind !== "call") return node.kind === "cast";
  return (node.name !== "isnull" && node.name !== "isnotnull") || node.args[0]!.kind !== "attribute";
}

/**
 * Makes the emitter compute a node once for each dictionary entry. An entry is computed when the first row needs it,
 * so one that no row uses, or that a condition guards, cannot raise an error. Call this before the loop is written.
 *
 * @returns The name of the array of results, by entry.
 */
export function memoize(emitter: Emitter, node: Expression, { entry, entries }: DictionaryAccess): string {
  const { code } = emitter;
  const [states, results] = [code.name("states"), code.name("results")];
  code.line(`const ${states} = new Uint8Array(${entries}); // 0: not yet computed, 1: a value, 2: null`);
  code.line(`const ${results} = new Array(${entries})${node.type.kind === "string" ? '.fill("")' : ""};`);
  emitter.wrappers.set(node, (compute): Operand => {
    const at = code.name("entry");
    let mayBeNull = false;
    code.line(`const ${at} = ${entry};`);
    code.block(`if (${states}[${at}] === 0)`, () => {
      const { value, isNull } = compute();
      mayBeNull = isNull !== NEVER;
      if (mayBeNull) code.line(`if (${isNull}) ${states}[${at}] = 2; else`);
      code.line(`{ ${states}[${at}] = 1; ${results}[${at}] = ${value}; }`);
    });
    return { value: `${results}[${at}]`, isNull: mayBeNull ? `${states}[${at}] === 2` : NEVER };
  });
  return results;
}
