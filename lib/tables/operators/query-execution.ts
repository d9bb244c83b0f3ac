import type { Settings } from "../../base/config/configuration.js";
import type { Context } from "../../core/rdd/context.js";
import { countPartitions, deferred, runPartitions, transform } from "../../core/rdd/primitives.js";
import type { RDD } from "../../core/rdd/rdd.js";
import { type ActionOptions, indices } from "../../core/rdd/run.js";
import type { EventDetails } from "../../core/scheduler/events.js";
import type { ColumnBatch } from "../columns/batch.js";
import { sliceBatch } from "../columns/rows.js";
import { adaptStage } from "../planner/adaptive/adapt.js";
import { withinStack } from "../planner/logical/limits.js";
import type { LogicalPlan } from "../planner/logical/plan.js";
import { childrenOf } from "../planner/logical/tree.js";
import type { PhysicalPlan } from "../planner/physical/plan.js";
import { planPhysical } from "../planner/physical/planner.js";
import { describePlan, printCode, printPhysical } from "../planner/physical/print.js";
import { plannerSettings } from "../planner/physical/settings.js";
import { inputsOf } from "../planner/physical/tree.js";
import { Compiler } from "./compiler.js";
import { compacting, unchanged } from "./tasks/sources.js";
import type { Moment } from "./tasks/streams.js";

type Action = ActionOptions & { readonly name: string };

/** A take that needs more rows asks this many times as many partitions. */
const TAKE_GROWTH = 4;

/** One query on its way from a logical plan to RDDs, under the settings that held when it was planned. */
export class QueryExecution {
  /** How many of its scans read a source that has snapshots. */
  readonly snapshotScans: number;
  readonly #compiler: Compiler;
  readonly #settings: Settings;
  readonly #partitions: number;
  readonly #initial: PhysicalPlan;
  #current: PhysicalPlan;
  #adaptations: string[] = [];
  #rdd: RDD<ColumnBatch> | undefined;

  constructor(
    private readonly context: Context,
    readonly logical: LogicalPlan,
    moment: Moment,
  ) {
    this.snapshotScans = withinStack(() => countSnapshotScans(logical));
    this.#compiler = new Compiler(context, moment, (change) => this.#adaptations.push(change), this.snapshotScans > 1);
    this.#settings = context.conf.getAll();
    const settings = withinStack(() => plannerSettings(context, logical));
    this.#partitions = settings.partitions;
    this.#current = this.#initial = withinStack(() => planPhysical(logical, settings));
  }

  /** The query's rows. Asking for this runs nothing. */
  get rdd(): RDD<ColumnBatch> {
    if (!this.#adapts) return this.#compiled(this.#initial);
    const topped = (plan: PhysicalPlan): RDD<ColumnBatch> =>
      transform("AdaptivePlan", [this.#compiled(plan)], unchanged());
    return (this.#rdd ??= deferred("AdaptivePlan", topped(this.#initial), async (options) =>
      topped(await this.#adapted(options)),
    ));
  }

  /** The RDDs of the plan as it stands, for pictures: as planned at first, and after a run, as adapted. */
  get lineage(): RDD<ColumnBatch> {
    return this.#compiled(this.#current);
  }

  async collect(action: Action): Promise<ColumnBatch[]> {
    const plan = await this.#adapted(action);
    const rows = this.#compiled(plan.kind === "collectLimit" ? plan.child : plan);
    const rdd = transform(action.name, [rows], compacting());
    return plan.kind === "collectLimit" ? take(rdd, plan.count, action) : (await runPartitions(rdd, action)).flat();
  }

  /** Frees the files and the executors' memory that the query holds. Call it when nothing more will be read. */
  release(): Promise<void> {
    return this.#compiler.release();
  }

  /** The plan as it stands, with the rows that each operator has given and what adapted. */
  describe(): EventDetails["query"]["execution"] {
    return {
      plan: describePlan(this.#current, (node) => this.#compiler.rowsOf(node)),
      adaptations: [...this.#adaptations],
    };
  }

  explain({ codegen = false } = {}): string {
    const { plan, adaptations } = this.describe();
    const changes = adaptations.length > 0 ? [["Adaptive changes:", ...adaptations].join("\n- ")] : [];
    return [printPhysical(plan), ...changes, ...(codegen ? printCode(this.#current) : [])].join("\n\n");
  }

  #compiled(plan: PhysicalPlan): RDD<ColumnBatch> {
    return withinStack(() => this.#compiler.rddOf(plan));
  }

  get #adapts(): boolean {
    return this.#settings["sql.adaptive.enabled"] && canAdapt(this.#initial);
  }

  async #adapted(options: ActionOptions): Promise<PhysicalPlan> {
    if (!this.#adapts) return this.#initial;
    const notes: string[] = (this.#adaptations = []);
    return (this.#current = await adaptStage(this.#initial, {
      settings: this.#settings,
      parallelism: this.context.defaultParallelism,
      partitions: this.#partitions,
      isMisjudged: async (side) => mayBeMisjudged(side) && (await this.#compiler.sideOf(side, options)).isMisjudged,
      write: (exchange) => this.#compiler.shuffleOf(exchange).materialize(options),
      note: (change) => notes.push(change),
    }));
  }
}

/** A plan may use one subplan many times over, so each is counted once and remembered. */
function countSnapshotScans(plan: LogicalPlan, known = new Map<LogicalPlan, number>()): number {
  if (plan.kind === "scan") return plan.source.hasSnapshots ? 1 : 0;
  if (!known.has(plan))
    known.set(
      plan,
      childrenOf(plan).reduce((sum, child) => sum + countSnapshotScans(child, known), 0),
    );
  return known.get(plan)!;
}

const canAdapt = (plan: PhysicalPlan): boolean =>
  plan.kind === "exchange" || mayBeMisjudged(plan) || inputsOf(plan).some(canAdapt);

const mayBeMisjudged = (plan: PhysicalPlan): boolean => plan.kind === "broadcast" && Number.isFinite(plan.mostBytes);

async function take(rdd: RDD<ColumnBatch>, count: number, action: Action): Promise<ColumnBatch[]> {
  const total = await countPartitions(rdd, action);
  const taken: ColumnBatch[] = [];
  let wanted = count;
  for (let from = 0, step = 1; from < total && wanted > 0; from += step, step *= TAKE_GROWTH) {
    const partitions = indices(Math.min(step, total - from), from);
    for (const batch of (await runPartitions(rdd, { ...action, partitions })).flat()) {
      if (wanted > 0) taken.push(sliceBatch(batch, 0, wanted));
      wanted -= batch.length;
    }
  }
  return taken;
}
