import type { Call } from "../../expressions/expression.js";
import { call } from "../../functions/calls/call.js";
import { isDeterministic } from "../../functions/calls/determinism.js";
import { keyOf, type Resolved } from "../logical/attributes.js";
import { allOf, anyOf, argumentsOf, conjuncts, FALSE, TRUE } from "../logical/build.js";
import type { Subquery } from "../logical/relation.js";
import { canFail } from "./effects.js";

export const isConstant = (expression: Resolved, value: boolean | null): boolean =>
  expression.kind === "literal" && expression.value === value;

/** Simplifies one node whose children are already simple. Every step holds in three-valued logic. */
export function simplifyLogic(node: Resolved): Resolved {
  if (node.kind !== "call") return node;
  const [a, b] = node.args as [Resolved, Resolved, Resolved];
  switch (node.name) {
    case "and":
      if (isConstant(a, false) || isConstant(b, false)) return FALSE;
      return isConstant(a, true) ? b : isConstant(b, true) ? a : node;
    case "or":
      if (isConstant(a, true) || isConstant(b, true)) return TRUE;
      return isConstant(a, false) ? b : isConstant(b, false) ? a : factorOut(node, a, b);
    case "not":
      return negated(a) ?? node;
    case "between":
      return splitBetween(node);
    default:
      return node;
  }
}

/** `(p AND q) OR (p AND r)` is `p AND (q OR r)`, where `p` may be the equality that a join needs. */
function factorOut(node: Resolved, a: Resolved, b: Resolved): Resolved {
  if (!argumentsOf("and", a) && !argumentsOf("and", b)) return node;
  const [left, right] = [conjuncts(a), conjuncts(b)];
  const inRight = new Set(right.map(symmetricKey));
  const common = left.filter((test, i) => {
    const mayGoFirst = i === 0 && symmetricKey(test) === symmetricKey(right[0]!) && isDeterministic<Subquery>(test);
    return inRight.has(symmetricKey(test)) && (mayGoFirst || (!canFail(test) && isDeterministic<Subquery>(test)));
  });
  if (common.length === 0) return node;
  const shared = new Set(common.map(symmetricKey));
  const rests = [left, right].map((tests) => tests.filter((test) => !shared.has(symmetricKey(test))));
  return allOf(rests.some((rest) => rest.length === 0) ? common : [...common, anyOf(rests.map((rest) => allOf(rest)))]);
}

const symmetricKey = (test: Resolved): string => argumentsOf("=", test)?.map(keyOf).sort().join("=") ?? keyOf(test);

const OPPOSITES = new Map(
  Object.entries({
    "=": "!=",
    "!=": "=",
    "<": ">=",
    ">=": "<",
    ">": "<=",
    "<=": ">",
    isnull: "isnotnull",
    isnotnull: "isnull",
  }),
);

function negated(test: Resolved): Resolved | undefined {
  if (test.kind !== "call") return undefined;
  if (test.name === "not") return test.args[0];
  const opposite = OPPOSITES.get(test.name);
  return opposite === undefined ? undefined : call<Subquery>(opposite, test.args);
}

/** Two comparisons of a column can be pushed down, each by itself. */
function splitBetween(node: Call<Subquery>): Resolved {
  const [value, low, high] = node.args as [Resolved, Resolved, Resolved];
  if (value.kind !== "attribute") return node;
  return allOf([call<Subquery>(">=", [value, low]), call<Subquery>("<=", [value, high])]);
}
