import { AnalysisError } from "../../../base/errors/lineal-error.js";
import { isAggregateFunction } from "../../functions/aggregates/resolve.js";
import { at, fail } from "../logical/failure.js";
import { checkSize, withinStack } from "../logical/limits.js";
import type { Relation } from "../logical/relation.js";
import type { CommonTable, ParsedPlan, Syntax } from "../syntax/tree.js";
import { analyzeAlias, analyzeDrop, analyzeLateralView, analyzeRename, analyzeWithColumns } from "./column-verbs.js";
import type { Environment } from "./environment.js";
import { bindFileNames } from "./file-names.js";
import { analyzeHint, analyzeRepartition } from "./hints.js";
import { analyzeJoin } from "./join.js";
import { analyzeTable, analyzeTableFunction, analyzeValues } from "./leaves.js";
import { pinZone } from "./pin-zone.js";
import { analyzePivot } from "./pivot.js";
import { analyzeRecursive } from "./recursion.js";
import { copyRelation } from "./relations.js";
import { analyzeDistinct, analyzeFilter, analyzeLimit, analyzeSort } from "./row-verbs.js";
import type { Context } from "./scope.js";
import { analyzeSelect, type Ordering } from "./select.js";
import { analyzeSetOperation } from "./set-operation.js";
import { analyzeUnpivot } from "./unpivot.js";

/**
 * Binds every name and checks every type, or throws an AnalysisError. It runs no job and reads no data.
 * An `analyzed` leaf is not looked into again, so each step of a DataFrame costs only its own expressions.
 */
export function analyze(plan: ParsedPlan, environment: Environment): Relation {
  const context = { environment, analyze: analyzeNode, commonTables: new Map() };
  return withinStack(() => finish(analyzeNode(plan, context), environment));
}

/** Makes a relation ready to run as a query of its own. */
function finish(relation: Relation, { timeZone }: Environment): Relation {
  checkSize(relation.plan);
  const bound = pinZone(bindFileNames(relation.plan), timeZone);
  return bound === relation.plan ? relation : { ...relation, plan: bound };
}

function analyzeNode(plan: ParsedPlan, context: Context): Relation {
  return at(plan, () => dispatch(plan, context));
}

function dispatch(plan: ParsedPlan, context: Context): Relation {
  switch (plan.kind) {
    case "analyzed": {
      const continued = continueFrom(plan.relation);
      return context.copyLeaves ? copyRelation(continued) : continued;
    }
    case "table":
      return analyzeTable(plan.name, context);
    case "values":
      return analyzeValues(plan.rows, context);
    case "tableFunction":
      return analyzeTableFunction(plan.name, plan.args, context);
    case "join":
      return analyzeJoin(plan, context);
    case "setOperation":
      return analyzeSetOperation(plan, context);
    case "with":
      return analyzeNode(plan.child, plan.tables.reduce(defineTable(plan.tables), context));
    case "hint":
      return analyzeHint(plan.name, plan.args, plan.child, context);
    case "sort":
      return analyzeOrdered(plan, plan.child, context);
    case "filter":
      return analyzeFiltered(plan.condition, plan.child, context);
    default:
      return analyzeStep(plan, analyzeNode(plan.child, context), context);
  }
}

type Step = Exclude<Extract<ParsedPlan, { child: ParsedPlan }>, { kind: "with" | "hint" | "sort" | "filter" }>;

function analyzeStep(plan: Step, input: Relation, context: Context): Relation {
  switch (plan.kind) {
    case "select":
      return analyzeSelect(plan, input, context);
    case "limit":
      return analyzeLimit(plan.count, plan.offset, input, context);
    case "alias":
      return analyzeAlias(plan.name, plan.columns, input);
    case "withColumns":
      return analyzeWithColumns(plan.columns, input, context);
    case "drop":
      return analyzeDrop(plan.columns, input, context);
    case "rename":
      return analyzeRename(plan.names, input);
    case "distinct":
      return analyzeDistinct(plan.columns, input);
    case "pivot":
      return analyzePivot(plan, input, context);
    case "unpivot":
      return analyzeUnpivot(plan, input, context);
    case "lateralView":
      return analyzeLateralView(plan, input, context);
    case "repartition":
      return analyzeRepartition(plan, input, context);
    case "sample": {
      const { fraction, withReplacement, seed } = plan;
      if (!(fraction >= 0 && fraction <= (withReplacement ? Number.MAX_VALUE : 1))) {
        fail("INVALID_PARAMETER_VALUE", `The fraction to sample must be from 0 to 1, not ${fraction}.`);
      }
      return { ...input, plan: { kind: "sample", child: input.plan, fraction, withReplacement, seed } };
    }
  }
}

/** Links each column to the one that it continues, for `df.col(name)`. */
function continueFrom(relation: Relation): Relation {
  return { ...relation, columns: relation.columns.map((from) => ({ ...from, from, joined: false })) };
}

const defineTable =
  (tables: readonly CommonTable[]) =>
  (context: Context, table: CommonTable, position: number): Context => {
    const name = table.name.toLowerCase();
    if (tables.findIndex((other) => other.name.toLowerCase() === name) < position) {
      at(table, () => fail("DUPLICATED_CTE_NAMES", `WITH defines "${table.name}" twice.`));
    }
    const relation = table.isRecursive
      ? at(table, () => analyzeRecursive(table, context, finish))
      : analyzeNode(table.query, context);
    return { ...context, commonTables: new Map(context.commonTables).set(name, () => relation) };
  };

/** A sort is planned together with the select under it when it needs that select's input or its aggregates. */
function analyzeOrdered(ordering: Ordering, child: ParsedPlan, context: Context): Relation {
  if (child.kind === "select") return analyzeSelect(child, analyzeNode(child.child, context), context, ordering);
  try {
    return analyzeSort(ordering, analyzeNode(child, context), context);
  } catch (error) {
    const select = child.kind === "analyzed" ? child.parsed : undefined;
    if (!(error instanceof AnalysisError) || select?.kind !== "select" || !select.groupBy) throw error;
    return analyzeOrdered(ordering, select, context);
  }
}

/** As in Spark, a DataFrame's filter that follows an aggregation and calls an aggregate is that aggregation's HAVING. */
function analyzeFiltered(condition: Syntax, child: ParsedPlan, context: Context): Relation {
  const input = analyzeNode(child, context);
  const select = child.kind === "analyzed" ? child.parsed : undefined;
  const isAggregation =
    select?.kind === "select" && select.child.kind === "analyzed" && !input.input && !select.distinct;
  if (!isAggregation || !callsAggregate(condition)) return analyzeFilter(condition, input, context);
  const from = analyzeNode(select.child, context);
  return analyzeSelect({ ...select, having: condition }, from, context, undefined, input.columns);
}

function callsAggregate(syntax: Syntax): boolean {
  if (syntax.kind === "call" && !syntax.over && isAggregateFunction(syntax.name)) return true;
  if (syntax.kind === "call" && /^grouping(_id)?$/i.test(syntax.name)) return true;
  if (syntax.kind === "subquery") return syntax.values.some(callsAggregate);
  if (syntax.kind === "lambda") return callsAggregate(syntax.body);
  if (syntax.kind === "extract" && callsAggregate(syntax.key)) return true;
  return "args" in syntax ? syntax.args.some(callsAggregate) : "child" in syntax && callsAggregate(syntax.child);
}
