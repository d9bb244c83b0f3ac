import { attribute, literal } from "../../expressions/constructors.js";
import type { Expression } from "../../expressions/expression.js";
import { call } from "../../functions/calls/call.js";
import { expressionKey } from "../../functions/calls/expression-key.js";
import { readsAny } from "../logical/attributes.js";
import {
  argumentsOf,
  conjuncts,
  disjuncts,
  distinct,
  filter,
  join,
  keepOnly,
  passThrough,
  twinOf,
} from "../logical/build.js";
import type { Join, LogicalPlan } from "../logical/plan.js";
import { outputOf } from "../logical/tree.js";
import { type Equality, equalityIn } from "./join-keys.js";

/**
 * NOT IN asks whether some row has `a = b OR isnull(a = b)`, which has no key to hash. This asks it in two parts that
 * do. One matches `a` with `b`, or a null `a` with any row. The other matches every `a` with the rows where `b` is null.
 */
export function withoutNullAwareness(node: Join): LogicalPlan | undefined {
  const { type, left, right, mark } = node;
  if (type !== "anti" && type !== "mark") return undefined;
  const tests = conjuncts(node.condition);
  const at = tests.findIndex((test) => possibleEquality(test, node));
  if (at < 0) return undefined;
  const { left: a, right: b } = possibleEquality(tests[at]!, node)!;
  const others = tests.toSpliced(at, 1);
  const kept = outputOf(right).filter(({ id }) => others.some((test) => readsAny(test, new Set([id]))));

  const key = attribute("key", b.type);
  const projections = [b, literal(null, b.type)].map((value) => [value, ...kept]);
  const keyed = distinct<never>({ kind: "expand", child: right, output: [key, ...kept], projections });
  const nulls = keepOnly(filter(right, [call("isnull", [b])]), kept);
  const [byKey, byNull] = [mark && twinOf(mark), mark && twinOf(mark)];
  const joined = join(
    type,
    join(type, left, keyed, [call("<=>", [a, key]), ...others], byKey),
    others.length === 0 ? { kind: "limit", child: nulls, count: 1, offset: 0 } : nulls,
    others,
    byNull,
  );
  if (!mark) return joined;
  const columns = [...outputOf(left).map(passThrough), { attribute: mark, value: call("or", [byKey!, byNull!]) }];
  return { kind: "project", child: joined, columns };
}

function possibleEquality(test: Expression, node: Join): Equality | undefined {
  const [equal, unknown, ...more] = disjuncts(test);
  const subject = unknown && argumentsOf("isnull", unknown)?.[0];
  const fits = subject && more.length === 0 && expressionKey(subject) === expressionKey(equal!);
  return fits ? equalityIn(equal!, node) : undefined;
}
