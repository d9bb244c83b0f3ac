/** Aggregation before a join, as Yan and Larson describe it in "Eager Aggregation and Lazy Aggregation" (1995). */
import { DOUBLE, isFloating, isNested, LONG, MAX_PRECISION } from "../../columns/types.js";
import type { AggregateCall } from "../../expressions/aggregate-call.js";
import { attribute, literal } from "../../expressions/constructors.js";
import { definitionOf } from "../../functions/aggregates/registry.js";
import { resolveAggregate } from "../../functions/aggregates/resolve.js";
import { call, coerce } from "../../functions/calls/call.js";
import { isDeterministic } from "../../functions/calls/determinism.js";
import { countGroups, estimate } from "../estimates/estimate.js";
import {
  attributesIn,
  definitionsOf,
  keyOf,
  readsOnly,
  type Resolved,
  substitute,
  unchangedColumns,
} from "../logical/attributes.js";
import { idsOf, isPassThrough, passThrough, project } from "../logical/build.js";
import type { Aggregate, Expand, Join, Named } from "../logical/plan.js";
import type { AnalyzedPlan, Subquery } from "../logical/relation.js";
import { asNullable, expressionsOf, mapExpressions, mapInputs, outputOf } from "../logical/tree.js";
import { isHarmless, isNullWith } from "./effects.js";

type Call = AggregateCall<Subquery>;

/** An early aggregate must leave fewer than one row in this many. */
const LEAST_REDUCTION = 4;

/**
 * Totals one input of the joins below an aggregate by the columns that the rest needs of it, and totals those totals
 * afterwards. The joins then see far fewer rows, and the many rows are grouped by a join's key rather than by names.
 */
export function aggregateEarly(original: AnalyzedPlan, leastRows: number): AnalyzedPlan {
  const plan = mapInputs(original, (child) => aggregateEarly(child, leastRows));
  if (plan.kind === "join" && ["semi", "anti", "mark"].includes(plan.type)) return withoutRepeats(plan, leastRows);
  return plan.kind === "aggregate" && estimate(plan.child).rows >= leastRows ? totalledEarly(plan) : plan;
}

/** A join that only asks whether there is a match needs each combination of the values that it reads just once. */
function withoutRepeats(plan: Join<Subquery>, leastRows: number): AnalyzedPlan {
  const { right } = plan;
  const keys = keysOf(right, idsOf(expressionsOf(plan).flatMap(attributesIn)));
  const input = estimate(right);
  const pays = keys && input.rows >= leastRows && countGroups(keys, input) * LEAST_REDUCTION < input.rows;
  if (!pays || !expressionsOf(plan).every(isDeterministic)) return plan;
  return { ...plan, right: totalledEarly({ kind: "aggregate", child: right, keys, aggregates: [] }) };
}

/** The columns to group an input by. Grouping makes one value of 0 and -0, and with no key it makes a row of no rows. */
function keysOf(input: AnalyzedPlan, read: ReadonlySet<number>): Named<Resolved>[] | undefined {
  const keys = outputOf(input).filter(({ id }) => read.has(id));
  return keys.length > 0 && !keys.some(({ type }) => isFloating(type) || isNested(type))
    ? keys.map(passThrough)
    : undefined;
}

function totalledEarly(plan: Aggregate<Subquery>): AnalyzedPlan {
  const direct = withoutProjection(plan);
  if (!direct.aggregates.every(({ value }) => canSplit(value)) || !expressionsOf(direct).every(isDeterministic))
    return plan;

  const calls = direct.aggregates.map(({ value }) => value);
  const needed = direct.keys.flatMap(({ value }) => attributesIn(value));
  const rows = estimate(direct.child).rows;
  const [best] = placesIn(direct.child, calls, idsOf(needed))
    .map((place) => ({ ...place, groups: countGroups(place.keys, estimate(place.input)) }))
    // The joins above will send their keys down, so the input is no larger than what they leave of it.
    .filter(({ input, groups }) => groups * LEAST_REDUCTION < Math.min(rows, estimate(input).rows))
    .reverse() // Of two that are as good, the lower spares more joins.
    .sort((a, b) => a.groups - b.groups);
  return best ? split(direct, best) : plan;
}

function withoutProjection(plan: Aggregate<Subquery>): Aggregate<Subquery> {
  const { child } = plan;
  if (child.kind !== "project" || !expressionsOf(child).every(isHarmless)) return plan;
  const definitions = definitionsOf(child.columns);
  const inlined = mapExpressions({ ...plan, child: child.child }, (value) => substitute(value, definitions));
  return inlined as Aggregate<Subquery>;
}

const inputsOf = ({ args, filter }: Call): readonly Resolved[] => (filter ? [...args, filter] : args);

/** The early totals take in rows that the joins would have dropped, so nothing about them may fail or overflow. */
function canSplit(total: Call): boolean {
  if (total.distinct || !inputsOf(total).every(isHarmless)) return false;
  const { name } = definitionOf(total);
  if (name === "avg") return total.type.kind === "double";
  if (name !== "sum") return ["count", "min", "max"].includes(name);
  const { type } = total.args[0]!;
  return type.kind === "decimal"
    ? type.precision + 10 <= MAX_PRECISION
    : ["byte", "short", "int"].includes(type.kind) || isFloating(type);
}

/** An input that may be totalled, by `keys`. */
interface Place {
  readonly input: AnalyzedPlan;
  readonly keys: readonly Named<Resolved>[];
  /** The plan with another input in its place. */
  readonly rebuild: (input: AnalyzedPlan) => AnalyzedPlan;
}

/** The sides of joins that hold all that the calls read. `needed` has the columns that something else above reads. */
function placesIn(plan: AnalyzedPlan, calls: readonly Call[], needed: ReadonlySet<number>): Place[] {
  if (!expressionsOf(plan).every(isDeterministic)) return [];
  if (plan.kind === "project") return plan.columns.every(isPassThrough) ? placesIn(plan.child, calls, needed) : [];
  if (plan.kind === "expand") return placesUnder(plan, calls, needed);
  const read = new Set([...needed, ...idsOf(expressionsOf(plan).flatMap(attributesIn))]);
  const under = (side: "child" | "left" | "right", places: readonly Place[]): Place[] =>
    places.map((place) => ({ ...place, rebuild: (input) => ({ ...plan, [side]: place.rebuild(input) }) }));
  if (plan.kind === "filter") return under("child", placesIn(plan.child, calls, read));
  if (plan.kind !== "join" || plan.type === "full" || plan.type === "single") return [];

  return (["left", "right"] as const).flatMap((side) => {
    const input = plan[side];
    const own = idsOf(outputOf(input));
    // A row of nulls that an outer join adds must count for nothing.
    const mayBeNulls = (plan.type === "left" || plan.type === "right") && plan.type !== side;
    const fits = (total: Call): boolean =>
      inputsOf(total).every((value) => attributesIn(value).every(({ id }) => own.has(id))) &&
      (!mayBeNulls || total.args.some((arg) => isNullWith(arg, own)));
    if (!calls.every(fits) || (side === "right" && !["inner", "left", "right"].includes(plan.type))) return [];
    const keys = keysOf(input, read);
    const here = keys ? [{ input, keys, rebuild: (same: AnalyzedPlan) => same }] : [];
    return under(side, [...here, ...placesIn(input, calls, read)]);
  });
}

/** Grouping sets repeat the rows, and can as well repeat the early totals in place of what those were made from. */
function placesUnder(plan: Expand<Subquery>, calls: readonly Call[], needed: ReadonlySet<number>): Place[] {
  const unchanged = unchangedColumns(plan);
  if (!calls.flatMap(inputsOf).every((value) => readsOnly(value, unchanged))) return [];
  const kept = <T>(row: readonly T[]): T[] => row.filter((_, i) => needed.has(plan.output[i]!.id));
  const [output, projections] = [kept(plan.output), plan.projections.map(kept)];
  return placesIn(plan.child, calls, idsOf(projections.flat().flatMap(attributesIn))).map((place) => ({
    ...place,
    rebuild: (input) => {
      const totals = outputOf(input).slice(place.keys.length).map(asNullable);
      return {
        ...plan,
        child: place.rebuild(input),
        output: [...output, ...totals],
        projections: projections.map((row) => [...row, ...totals]),
      };
    },
  }));
}

function totalOf(name: string, args: readonly Resolved[], filter?: Resolved): Named<Call> {
  const value = resolveAggregate<Subquery>(name, args, { filter });
  return { attribute: attribute(name, value.type, value.nullable), value };
}

function split(plan: Aggregate<Subquery>, { input, keys, rebuild }: Place): AnalyzedPlan {
  const early = new Map<string, Named<Call>>();
  const late: Named<Call>[] = [];
  const total = (first: string, second: string, { args, filter }: Pick<Call, "args" | "filter">): Resolved => {
    const key = JSON.stringify([first, args.map(keyOf), filter && keyOf(filter)]);
    if (!early.has(key)) early.set(key, totalOf(first, args, filter));
    late.push(totalOf(second, [asNullable(early.get(key)!.attribute)]));
    return late.at(-1)!.attribute;
  };
  const resultOf = (value: Call): Resolved => {
    const { name } = definitionOf(value);
    if (name === "count") return call<Subquery>("coalesce", [total(name, "sum", value), literal(0, LONG)]);
    if (name !== "avg") return total(name, name, value);
    const real = { ...value, args: value.args.map((arg) => coerce<Subquery>(arg, DOUBLE)) };
    return call<Subquery>("try_divide", [
      total("sum", "sum", real),
      coerce<Subquery>(total("count", "sum", value), DOUBLE),
    ]);
  };
  const results = plan.aggregates.map(({ attribute, value }) => ({
    attribute,
    value: coerce<Subquery>(resultOf(value), attribute.type),
  }));
  const child = rebuild({ kind: "aggregate", child: input, keys, aggregates: [...early.values()] });
  const groups = plan.keys.map(({ attribute }) => passThrough(attribute));
  return project<Subquery>({ ...plan, child, aggregates: late }, [...groups, ...results]);
}
