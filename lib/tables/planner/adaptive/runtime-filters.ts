/** Carries the keys of one side of a join, which may still be running, down to the sources of the other side. */
import type { Vector } from "../../columns/batch.js";
import { type KeyFilter, keyFilterOf } from "../../formats/key-filter.js";
import type { SourceFilter } from "../../formats/table-source.js";
import { otherSide } from "../physical/joins.js";
import { type KeyPath, pathsBelow } from "../physical/key-paths.js";
import type { Join, Leaf, PhysicalPlan } from "../physical/plan.js";
import { pipe } from "../physical/tree.js";
import { allEnded } from "./branches.js";
import type { Adaptation } from "./sizes.js";

/** The values that a column must have for its row to matter. */
export interface PendingFilter extends KeyPath {
  /** Waits for the other side. The filter is made once, and only if some source asks for it. */
  readonly made: () => Promise<KeyFilter | undefined>;
  /** Whether more than a look in a hash table lies between here and the join, which an early test would spare. */
  readonly sparesWork: boolean;
}

/** The keys pass through the driver. */
const MOST_KEYS = 4_000_000;

/** The filters that a join's leading side gives for the other. */
export function filtersFrom(
  { operator, sends }: Join,
  lead: Promise<PhysicalPlan>,
  adaptation: Adaptation,
): PendingFilter[] {
  return operator.keys.flatMap((key, i) => {
    const mostRows = Math.min(MOST_KEYS, sends?.mostRows[i] ?? 0);
    if (!sends || mostRows === 0) return [];
    const make = async (): Promise<KeyFilter | undefined> => {
      const side = await lead;
      if (side?.kind !== "broadcast" && side?.kind !== "shuffleRead") return undefined;
      const vectors = await adaptation.keysOf(side, key[sends.side], mostRows);
      // A filter drops the rows whose key is null.
      return vectors && !(key.nullSafe && vectors.some(hasNull)) ? keyFilterOf(key.left.type, vectors) : undefined;
    };
    let filter: ReturnType<typeof make> | undefined;
    return { id: key[otherSide(sends.side)].id, mayFail: false, made: () => (filter ??= make()), sparesWork: false };
  });
}

const hasNull = ({ valid }: Vector): boolean => valid?.includes(0) ?? false;

/** The filters for each input of a node. */
export function filtersBelow(plan: PhysicalPlan, filters: readonly PendingFilter[], input: number): PendingFilter[] {
  const isCheap = plan.kind === "pipe" ? ["project", "filter"].includes(plan.operator.kind) : plan.kind === "union";
  const below = new Map<PendingFilter["made"], PendingFilter[]>();
  for (const filter of filters) {
    const same = below.get(filter.made) ?? below.set(filter.made, []).get(filter.made)!;
    for (const path of pathsBelow(plan, filter)[input]!)
      if (!same.some(({ id }) => id === path.id))
        same.push({ ...filter, ...path, sparesWork: filter.sparesWork || !isCheap });
  }
  return [...below.values()].flat();
}

/** Offers the filters to a source. One that does not test rows itself gets an operator for that above it. */
export async function filteredLeaf(
  leaf: Leaf,
  filters: readonly PendingFilter[],
  adaptation: Adaptation,
): Promise<PhysicalPlan> {
  const { source } = leaf;
  if (source.kind !== "scan") return filteredRows(leaf, filters, adaptation);
  const offered = (await ready(leaf, filters, adaptation)).map(({ id, keys }): SourceFilter => ({
    kind: "keys",
    column: source.columns[source.output.findIndex((column) => column.id === id)]!,
    keys,
  }));
  if (offered.length === 0) return leaf;
  const scan = { ...leaf, source: { ...source, filters: [...source.filters, ...offered] } };
  return source.source.selects ? scan : filteredRows(scan, filters, adaptation);
}

export async function filteredRows(
  plan: PhysicalPlan,
  filters: readonly PendingFilter[],
  adaptation: Adaptation,
): Promise<PhysicalPlan> {
  const useful = filters.filter(({ sparesWork }) => sparesWork);
  return (await ready(plan, useful, adaptation)).reduce<PhysicalPlan>(
    (child, { id, keys }) =>
      pipe(child, { kind: "keyFilter", key: plan.output.find((column) => column.id === id)!, keys }),
    plan,
  );
}

/** A small source does not wait. */
async function ready(plan: PhysicalPlan, filters: readonly PendingFilter[], { settings }: Adaptation) {
  if ((plan.estimate ?? 0) < settings["sql.optimizer.largeInputRows"]) return [];
  const made = await allEnded(filters.map(({ made }) => made()));
  return filters.flatMap(({ id }, i) => (made[i] ? { id, keys: made[i] } : []));
}
