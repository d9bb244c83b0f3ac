import { enabledRules, type OptimizerRule } from "../../../base/config/optimizer-rules.js";
import type { Context } from "../../../core/rdd/context.js";
import type { LogicalPlan } from "../logical/plan.js";
import { estimateSize } from "../logical/size.js";
import { childrenOf } from "../logical/tree.js";
import type { PhysicalPlan } from "./plan.js";

export interface PlannerSettings {
  /** How many partitions a shuffle has. */
  readonly partitions: number;
  /** The largest side of a join that is broadcast without a hint; below 0 for none. */
  readonly broadcastBytes: number;
  /** The same, where the other side has many times its rows. */
  readonly lopsidedBroadcastBytes: number;
  readonly prefersMerge: boolean;
  /** Whether the plan may change as it runs, so that a wrong estimate is put right. */
  readonly adapts: boolean;
  /** An input with fewer rows is not worth a job or an operator that would only make it quicker. */
  readonly largeRows: number;
  readonly applies: (rule: OptimizerRule) => boolean;
}

export interface Planner extends PlannerSettings {
  readonly plan: (node: LogicalPlan) => PhysicalPlan;
  /** The exchange that stores each shared plan. */
  readonly shared: Map<LogicalPlan, PhysicalPlan>;
  /** The rows that sources are likely to give under their filters, the runtime filters planned so far included. */
  readonly filteredRows: Map<PhysicalPlan, number>;
}

const MIN_PARTITIONS = 8;
const MAX_PARTITIONS_PER_CORE = 64;
/** A join's strategy decides the order of its rows, so this follows neither the memory nor the backend. */
const LOPSIDED_BROADCAST_BYTES = 32 * 2 ** 20;

export function plannerSettings({ conf, defaultParallelism: cores }: Context, query: LogicalPlan): PlannerSettings {
  // Enough partitions for each to be of the advised size, and for a skewed one to stand out.
  // More than that make a large group-by no quicker.
  const needed = Math.ceil(inputBytes(query) / conf.get("sql.adaptive.advisoryPartitionSizeInBytes") / cores);
  const partitions = Math.max(MIN_PARTITIONS, cores * Math.min(Math.max(needed, 2), MAX_PARTITIONS_PER_CORE));
  const broadcastBytes = conf.get("sql.autoBroadcastJoinThreshold");
  const adapts = conf.get("sql.adaptive.enabled");
  return {
    partitions: conf.get("sql.shuffle.partitions") ?? partitions,
    broadcastBytes,
    lopsidedBroadcastBytes:
      adapts && !conf.isSet("sql.autoBroadcastJoinThreshold") ? LOPSIDED_BROADCAST_BYTES : broadcastBytes,
    prefersMerge: conf.get("sql.join.preferSortMergeJoin"),
    adapts,
    largeRows: conf.get("sql.optimizer.largeInputRows"),
    applies: enabledRules(conf.getAll()),
  };
}

/** The size of the sources that know theirs. */
function inputBytes(plan: LogicalPlan): number {
  const children = plan.kind === "shared" ? [plan.plan] : childrenOf(plan);
  if (children.length > 0) return children.reduce((sum, child) => sum + inputBytes(child), 0);
  return Number.isFinite(estimateSize(plan)) ? estimateSize(plan) : 0;
}
