import { STRING } from "../../columns/types.js";
import { attribute, literal } from "../../expressions/constructors.js";
import type { Attribute } from "../../expressions/expression.js";
import { mapChildren, someNode } from "../../expressions/traversal.js";
import { call } from "../../functions/calls/call.js";
import { type Resolved, subqueriesIn } from "../logical/attributes.js";
import { append, keepOnly, passThrough } from "../logical/build.js";
import { fail } from "../logical/failure.js";
import type { AnalyzedPlan, Subquery } from "../logical/relation.js";
import { childrenOf, expressionsOf, mapExpressions, mapInputs, outputOf } from "../logical/tree.js";

// input_file_name() is not computed. It becomes a column that the scan of the files gives, and that every operator
// between the two passes on. So it stays true after a shuffle, and a filter on it skips whole files.

const NAME = "input_file_name";

const isCall = (node: Resolved): boolean => node.kind === "call" && node.name === NAME;

/** A plan with one more column, which holds the path of each row's file. */
type Traced = readonly [plan: AnalyzedPlan, path: Attribute];

/** Plans with no call left in them, so that a step of a DataFrame does not look through the steps before it. */
const bound = new WeakSet<AnalyzedPlan>();

/** Replaces each call of `input_file_name` in a plan and its subqueries. */
export function bindFileNames(plan: AnalyzedPlan): AnalyzedPlan {
  const result = bound.has(plan) ? plan : bind(plan);
  bound.add(result);
  return result;
}

function bind(original: AnalyzedPlan): AnalyzedPlan {
  const inSubqueries = (node: Resolved): Resolved => {
    if (subqueriesIn(node).length === 0) return node;
    if (node.kind !== "subquery") return mapChildren<Subquery>(node, inSubqueries);
    const [inner, values] = [bindFileNames(node.plan), node.values.map(inSubqueries)];
    return inner === node.plan && values.every((value, i) => value === node.values[i])
      ? node
      : { ...node, plan: inner, values };
  };
  const plan = mapExpressions(mapInputs(original, bindFileNames), inSubqueries);
  const calls = (node: Resolved): boolean =>
    someNode<Subquery>(node, (one) => isCall(one) || (one.kind === "subquery" && one.values.some(calls)));
  if (!expressionsOf(plan).some(calls)) return plan;

  const [traced, path] = traceInput(plan);
  const replace = (node: Resolved): Resolved => {
    if (node.kind === "subquery") return { ...node, values: node.values.map(replace) };
    return isCall(node) ? path : mapChildren<Subquery>(node, replace);
  };
  return keepOnly(mapExpressions(traced, replace), outputOf(plan));
}

const readsFiles = (plan: AnalyzedPlan): boolean =>
  plan.kind === "scan" ? plan.source.withFileName !== undefined : childrenOf(plan).some(readsFiles);

const refuse = (problem: string): never =>
  fail(
    "UNSUPPORTED_FEATURE",
    `${NAME}() has no one answer ${problem}. Add it as a column right after reading the files.`,
  );

/** The same operator, with the path among the columns of its input. */
function traceInput(plan: AnalyzedPlan): Traced {
  const inputs = plan.kind === "join" && ["semi", "anti", "mark"].includes(plan.type) ? [plan.left] : childrenOf(plan);
  const [input = inputs[0]!, other] = inputs.filter(readsFiles);
  if (other !== undefined) refuse("after a join of two sets of files");
  const [traced, path] = trace(input);
  return [mapInputs(plan, (child) => (child === input ? traced : child)), path];
}

function trace(plan: AnalyzedPlan): Traced {
  const path = attribute(NAME, STRING, false);
  // As in Spark, a row that comes from no file has the empty name.
  if (!readsFiles(plan)) return [append(plan, [{ attribute: path, value: literal("", STRING) }]), path];
  switch (plan.kind) {
    case "scan": {
      const source = plan.source.withFileName!();
      const columns = [...plan.columns, source.schema.length - 1];
      return [{ ...plan, source, columns, output: [...plan.output, path] }, path];
    }
    case "union": {
      const children = plan.children.map((child) => {
        const [traced, own] = trace(child);
        return keepOnly(traced, [...outputOf(child), own]);
      });
      return [{ ...plan, children, output: [...plan.output, path] }, path];
    }
    case "aggregate":
    case "expand":
      return refuse("for rows that were grouped");
    case "project": {
      const [child, own] = trace(plan.child);
      return [{ ...plan, child, columns: [...plan.columns, passThrough(own)] }, own];
    }
    default: {
      const [traced, own] = traceInput(plan);
      const given = outputOf(traced).find(({ id }) => id === own.id)!;
      if (!given.nullable) return [traced, given];
      // An outer join has rows with nothing from the side of the files.
      const value = call<Subquery>("coalesce", [given, literal("", STRING)]);
      return [append(traced, [{ attribute: path, value }]), path];
    }
  }
}
