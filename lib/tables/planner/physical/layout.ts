/** What is known about which partition a row is in. It saves the shuffles that would move nothing. */
import type { Attribute, Expression } from "../../expressions/expression.js";
import { isRandom } from "../logical/attributes.js";
import { distinctAttributes, idsOf } from "../logical/build.js";
import type { Named } from "../logical/plan.js";
import type { Join, PhysicalPlan, Pipe } from "./plan.js";
import { exchange, expressionsIn, takesRows } from "./tree.js";

/** The hash of these columns, by id, decides a row's partition. With none, there is only one partition. */
interface Layout {
  readonly keys: readonly number[];
  readonly partitions: number;
}

const SINGLE: Layout = { keys: [], partitions: 1 };

function layoutsOf(plan: PhysicalPlan): readonly Layout[] {
  switch (plan.kind) {
    case "exchange": {
      const { routing, partitions } = plan;
      if (routing.kind === "hash") return [{ keys: routing.keys.map(({ id }) => id), partitions }];
      return partitions === 1 && routing.kind !== "shared" ? [SINGLE] : [];
    }
    case "leaf":
      return plan.source.kind === "rows" && plan.source.rows.length <= 1 ? [SINGLE] : [];
    case "pipe":
      return throughPipe(plan);
    case "join":
      return throughJoin(plan);
    default:
      return [];
  }
}

function throughPipe({ operator, child }: Pipe): readonly Layout[] {
  const layouts = layoutsOf(child);
  if (operator.kind === "project") return renamed(layouts, operator.columns);
  if (operator.kind === "expand") return renamed(layouts, []);
  return operator.kind === "aggregate" && takesRows(operator) ? renamed(layouts, operator.keys) : layouts;
}

function renamed(layouts: readonly Layout[], columns: readonly Named<Expression>[]): Layout[] {
  const ids = new Map(
    columns.flatMap(({ attribute, value }) => (value.kind === "attribute" ? [[value.id, attribute.id]] : [])),
  );
  return layouts
    .filter(({ keys }) => keys.every((id) => ids.has(id)))
    .map(({ keys, partitions }) => ({ keys: keys.map((id) => ids.get(id)!), partitions }));
}

function throughJoin({ operator: { type, strategy, build }, left, right }: Join): readonly Layout[] {
  if (strategy === "broadcast") return layoutsOf(build === "left" ? right : left);
  if (type === "inner") return [...layoutsOf(left), ...layoutsOf(right)];
  return type === "full" ? [] : layoutsOf(type === "right" ? right : left);
}

export const isSingle = (plan: PhysicalPlan): boolean => isClustered(plan, []);

/** Whether rows that agree in these columns are in one partition. */
export const isClustered = (plan: PhysicalPlan, columns: readonly Attribute[]): boolean =>
  layoutsOf(plan).some(({ keys }) => keys.every((id) => columns.some((column) => column.id === id)));

export const gathered = (plan: PhysicalPlan): PhysicalPlan =>
  isSingle(plan) ? plan : exchange(plan, { kind: "single" }, 1);

export function clustered(plan: PhysicalPlan, keys: readonly Attribute[], partitions: number): PhysicalPlan {
  if (keys.length === 0) return gathered(plan);
  return isClustered(plan, keys) ? plan : exchange(plan, { kind: "hash", keys }, partitions);
}

/**
 * As `clustered`, but it can make do with a shuffle further down that goes by more columns, by leaving the others out
 * of it. That suits a window, which has as many rows as that shuffle gave, and so would be just as skewed.
 */
export function clusteredEarly(plan: PhysicalPlan, keys: readonly Attribute[], partitions: number): PhysicalPlan {
  const early = keys.length > 0 && !isClustered(plan, keys) ? withFewerKeys(plan, idsOf(keys)) : undefined;
  return early ?? clustered(plan, keys, partitions);
}

function withFewerKeys(plan: PhysicalPlan, ids: ReadonlySet<number>): PhysicalPlan | undefined {
  if (plan.kind === "exchange" && plan.routing.kind === "hash" && !plan.fixed) {
    const keys = distinctAttributes(plan.routing.keys.filter(({ id }) => ids.has(id)));
    return keys.length === ids.size ? { ...plan, routing: { kind: "hash", keys } } : undefined;
  }
  if (plan.kind !== "pipe" || expressionsIn(plan.operator).some(isRandom)) return undefined;
  const { operator } = plan;
  const keepsRows = ["project", "sort", "window"].includes(operator.kind);
  if (!keepsRows && !(operator.kind === "aggregate" && operator.phase === "final")) return undefined;
  const sources =
    operator.kind === "project"
      ? operator.columns.filter(({ attribute }) => ids.has(attribute.id)).map(({ value }) => value)
      : plan.output.filter(({ id }) => ids.has(id));
  const child = sources.every((value) => value.kind === "attribute") && withFewerKeys(plan.child, idsOf(sources));
  return child ? { ...plan, child } : undefined;
}

/** Stricter than `clustered`: the two sides of a join must agree on the very partition. */
export function hashed(plan: PhysicalPlan, keys: readonly Attribute[], partitions: number): PhysicalPlan {
  const fits = (layout: Layout): boolean =>
    layout.partitions === partitions && layout.keys.join() === keys.map(({ id }) => id).join();
  return layoutsOf(plan).some(fits) ? plan : exchange(plan, { kind: "hash", keys }, partitions);
}
