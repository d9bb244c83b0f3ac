/** Actions that boil every partition down on its executor, and merge the results on the driver in partition order. */
import { UsageError } from "../../../base/errors/lineal-error.js";
import { takeWarnings } from "../../../base/errors/warnings.js";
import { ship } from "../../closure/ship.js";
import type { Shipped } from "../../closure/shipped.js";
import type { Compute } from "../../lineage/node.js";
import { reviveOnDriver } from "../../scheduler/shared-variables.js";
import { keyNumbering } from "../../shuffle/key-numbers.js";
import { shipSync, wholeNumber } from "../arguments.js";
import type { Action, Draft } from "../draft.js";
import { gathering } from "../kernels/combinations.js";
import { countingRecords, folding, leastOf, orderOf, selecting } from "../kernels/folds.js";
import { measuring, mergeMoments, type Moments, noMoments, summing } from "../kernels/numbers.js";
import { combiningPairs, type Merge, reducer } from "../kernels/pairs.js";
import type { Compare } from "../kernels/ranges.js";
import { onDriver } from "../on-driver.js";
import { transformOf } from "../operators/narrow.js";
import { routed } from "../operators/wide.js";
import { concatenated, runDraft } from "../run.js";

export const collect = async <T>(draft: Draft, action: Action): Promise<T[]> =>
  concatenated(await runDraft<T>(draft, action));

/** Runs `compute` over every partition and collects what it gives. */
export const gather = <R>(draft: Draft, action: Action, compute: Shipped<Compute<never, unknown>>): Promise<R[]> =>
  collect<R>(transformOf([draft], action.name, compute), action);

const total = (parts: readonly number[]): number => parts.reduce((sum, part) => sum + part, 0);

export const count = async (draft: Draft, action: Action): Promise<number> =>
  total(await gather(draft, action, countingRecords()));

export const sum = async (draft: Draft, action: Action): Promise<number> =>
  total(await gather(draft, action, summing()));

export function nonEmpty<T>(records: T[], action: string): [T, ...T[]] {
  if (records.length === 0)
    throw new UsageError("EMPTY_RDD", `${action} needs at least one record, and the RDD is empty.`);
  return records as [T, ...T[]];
}

function mergeAll<R>(parts: readonly unknown[], merge: Shipped<Merge>, action: Action): R {
  const f = reviveOnDriver(merge);
  return onDriver(action.name, () => parts.reduce((a, b) => f(a, b)) as R);
}

export async function reduce<T>(draft: Draft, action: Action, f: (a: T, b: T) => T, depth = 1): Promise<T> {
  const merge = shipSync(action.name, f as Merge);
  return mergedInTree(transformOf([draft], action.name, folding([], merge)), action, merge, depth, []);
}

export interface Aggregator<T, U> {
  readonly zero: U;
  readonly add: (total: U, record: T) => U;
  readonly merge: (a: U, b: U) => U;
}

export async function aggregate<T, U>(draft: Draft, action: Action, how: Aggregator<T, U>, depth = 1): Promise<U> {
  const { name } = action;
  const start = ship([how.zero] as unknown[], `the zero value given to ${name}`);
  const merge = shipSync(name, how.merge as Merge);
  const parts = transformOf([draft], name, folding(start, shipSync(name, how.add as Merge)));
  return mergedInTree(parts, action, merge, depth, reviveOnDriver(start));
}

/** With a `depth` above 1, executors merge neighbouring results in that many rounds less one, before the driver does. */
export async function mergedInTree<R>(
  parts: Draft,
  action: Action,
  merge: Shipped<Merge>,
  depth: number,
  start: readonly unknown[],
): Promise<R> {
  const { name } = action;
  wholeNumber(name, "the depth", depth, 1);
  let { partitions } = await parts.settled(action);
  const fanIn = Math.max(2, Math.ceil(partitions ** (1 / depth)));
  while (partitions > fanIn + Math.ceil(partitions / fanIn)) {
    partitions = Math.ceil(partitions / fanIn);
    const gathered = routed(name, transformOf([parts], name, gathering(fanIn)), partitions);
    parts = transformOf([gathered], name, folding([], merge));
  }
  return mergeAll(nonEmpty([...start, ...(await collect(parts, action))], name), merge, action);
}

/** Each partition reduces its own pairs, and the driver the results. */
export async function reduceByKeyLocally<K, V>(draft: Draft, action: Action, f: (a: V, b: V) => V): Promise<[K, V][]> {
  const shipped = shipSync(action.name, f as Merge);
  const parts = await gather<[K, V]>(draft, action, combiningPairs(reducer(shipped)));
  const [merge, numberOf] = [reviveOnDriver(shipped), keyNumbering()];
  const totals: [K, V][] = [];
  onDriver(action.name, () => {
    for (const pair of parts) {
      const total = totals[numberOf(pair[0])];
      if (total) total[1] = merge(total[1], pair[1]) as V;
      else totals.push(pair);
    }
  });
  return totals;
}

/** The first `count` records in an order, or in its reverse. */
export async function select<T>(
  draft: Draft,
  action: Action,
  count: number,
  given: Compare<T> | undefined,
  descending: boolean,
): Promise<T[]> {
  if (wholeNumber(action.name, "the number of records", count, 0) === 0) return [];
  const compare = given && shipSync(action.name, given as Compare);
  const candidates = await gather(draft, action, selecting(count, compare, descending));
  const least = leastOf(count, orderOf(compare && reviveOnDriver(compare), descending));
  const selected = onDriver(action.name, () => (least.add(candidates), least.result() as T[]));
  draft.context.scheduler.warn(takeWarnings());
  return selected;
}

/** A summary of some numbers. What is undefined for too few of them, such as the mean of none, is NaN. */
export interface Stats {
  readonly count: number;
  readonly sum: number;
  readonly mean: number;
  readonly min: number;
  readonly max: number;
  /** Of the population: divided by `count`. */
  readonly variance: number;
  readonly stdev: number;
  /** Of a sample: divided by `count - 1`. */
  readonly sampleVariance: number;
  readonly sampleStdev: number;
}

export async function stats(draft: Draft, action: Action): Promise<Stats> {
  const moments = (await gather<Moments>(draft, action, measuring())).reduce(mergeMoments, noMoments());
  const { count, sum, squares } = moments;
  const [min, max] = count === 0 ? [NaN, NaN] : [moments.min, moments.max];
  const [variance, sampleVariance] = [squares / count, count > 1 ? squares / (count - 1) : NaN];
  const spread = { variance, stdev: Math.sqrt(variance), sampleVariance, sampleStdev: Math.sqrt(sampleVariance) };
  return { count, sum, mean: sum / count, min, max, ...spread };
}
