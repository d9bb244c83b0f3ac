/** What a join stands to gain by computing one side first, and sending its keys to the scans of the other. */
import { layoutOf } from "../../columns/types.js";
import type { Attribute, Expression } from "../../expressions/expression.js";
import { columnFor, type Estimate } from "../estimates/columns.js";
import { estimate } from "../estimates/estimate.js";
import { keySpace } from "../estimates/keys.js";
import { originsOf } from "./key-paths.js";
import type { JoinSide, KeySending, PhysicalPlan } from "./plan.js";
import type { Planner } from "./settings.js";

/** One side of a join, with its keys as they were written and as the columns that hold them. */
export interface KeyedSide {
  readonly plan: PhysicalPlan;
  readonly estimate: Estimate;
  readonly values: readonly Expression[];
  readonly keys: readonly Attribute[];
}

export interface Lead extends KeySending {
  /** How many rows the other side is likely to be spared. */
  readonly saved: number;
  /** The rows that each source which the keys reach is then likely to give. */
  readonly remaining: ReadonlyMap<PhysicalPlan, number>;
}

/** A filter that lets a greater share of the rows through does not pay for itself. */
const MOST_KEPT = 0.7;

/** However few rows a scan gives, it has this share of its work left, which another filter may spare by skipping. */
const LEAST_WORK = 0.1;

/** Equal values of these types are held alike. */
const isSendable = ({ type }: Attribute): boolean => ["int32", "integer", "dictionary"].includes(layoutOf(type));

export function leadOf(side: JoinSide, lead: KeyedSide, other: KeyedSide, { largeRows, filteredRows }: Planner): Lead {
  const rowsOf = (source: PhysicalPlan): number =>
    Math.max(filteredRows.get(source) ?? source.estimate!, source.estimate! * LEAST_WORK);
  const remaining = new Map<PhysicalPlan, number>();
  const mostRows = other.keys.map((key, i) => {
    const sent = columnFor(lead.values[i]!, lead.estimate);
    const origins = isSendable(key) ? originsOf(other.plan, { id: key.id, mayFail: false }) : [];
    let most = 0;
    for (const { plan, id } of origins.filter(({ plan }) => (plan.estimate ?? 0) >= largeRows)) {
      const read =
        plan.kind === "leaf" ? estimate(plan.source).column(id)! : columnFor(other.values[i]!, other.estimate);
      const kept = Math.min(1, Math.min(sent.present, lead.estimate.rows) / keySpace([sent, read]));
      remaining.set(plan, Math.min(remaining.get(plan) ?? Infinity, rowsOf(plan) * kept));
      // A filter that looks useless is still made if the side turns out to have too few rows to hold most of the keys.
      most = Math.max(most, kept < MOST_KEPT ? plan.estimate! : read.values * MOST_KEPT);
    }
    return most;
  });
  const saved = [...remaining].reduce((sum, [source, rows]) => sum + rowsOf(source) - rows, 0);
  return { side, mostRows, saved, remaining };
}
