import { takeWarnings } from "../../../base/errors/warnings.js";
import type { Shipped } from "../../closure/shipped.js";
import type { Node } from "../../lineage/node.js";
import { reviveOnDriver } from "../../scheduler/shared-variables.js";
import { Draft, type Shape } from "../draft.js";
import { concatenating } from "../kernels/combinations.js";
import { orderOf } from "../kernels/folds.js";
import { byRange, type Compare, type KeySample, samplingKeys } from "../kernels/ranges.js";
import { onDriver } from "../on-driver.js";
import { runNode } from "../run.js";
import { aligned, probe } from "./narrow.js";

export interface Order {
  readonly ascending: boolean;
  readonly compare?: Shipped<Compare> | undefined;
}

const KEYS_PER_RANGE = 200;
const MAX_KEYS = 500_000;

/**
 * Finds ranges of keys that cut `pairs` into about equal parts, by one sampling job at the first action. The result is
 * no part of any lineage: it only carries the partitioning, for wide operators to use.
 */
export function rangesOver(
  pairs: Draft,
  label: string,
  count: number | undefined,
  order: Order,
  source: object,
): Draft {
  const countFor = (node: Node): number => count ?? Math.max(1, node.partitions);
  const carrying = (node: Node, bounds: unknown[]): Shape => {
    const partitions = countFor(node);
    const route = byRange(bounds, partitions, order.ascending, order.compare);
    return { ...aligned([node], concatenating()), partitioning: { kind: "range", partitions, route, source } };
  };
  const draft: Draft = new Draft(pairs.context, {
    label,
    parents: [pairs],
    build: ([node]) => carrying(node!, []),
    settle: async ([node], action) => {
      const partitions = countFor(node!);
      if (partitions === 1 || node!.partitions === 0) return carrying(node!, []);
      const size = Math.ceil(Math.min(MAX_KEYS, KEYS_PER_RANGE * partitions) / node!.partitions) + 10;
      const samples = await runNode<KeySample>(draft.context, probe(draft, node!, samplingKeys(size)), {
        ...action,
        name: label,
      });
      const compare = orderOf(order.compare && reviveOnDriver(order.compare), false);
      const bounds = onDriver(label, () => chooseBounds(samples.flat(), partitions, compare));
      draft.context.scheduler.warn(takeWarnings());
      return carrying(node!, bounds);
    },
  });
  return draft;
}

/** Upper bounds for all ranges but the last. There are fewer when the keys are few, and then some ranges stay empty. */
function chooseBounds(samples: readonly KeySample[], partitions: number, compare: Compare): unknown[] {
  const weighted = samples.flatMap(({ keys, records }) => keys.map((key) => ({ key, weight: records / keys.length })));
  const share = samples.reduce((sum, { records }) => sum + records, 0) / partitions;
  const bounds: unknown[] = [];
  let passed = 0;
  for (const { key, weight } of weighted.sort((a, b) => compare(a.key, b.key))) {
    passed += weight;
    const due = bounds.length < partitions - 1 && passed >= share * (bounds.length + 1);
    if (due && (bounds.length === 0 || compare(key, bounds.at(-1)) > 0)) bounds.push(key);
  }
  return bounds;
}
