import type { Settings } from "../../base/config/configuration.js";
import type { Context } from "../../core/rdd/context.js";
import { countPartitions, deferred, runPartitions, transform } from "../../core/rdd/primitives.js";
import type { RDD } from "../../core/rdd/rdd.js";
import { type ActionOptions, indices } from "../../core/rdd/run.js";
import type { EventDetails } from "../../core/scheduler/events.js";
import type { ColumnBatch } from "../columns/batch.js";
import { sliceBatch } from "../columns/rows.js";
import { adaptStage } from "../planner/adaptive/adapt.js";
import { jobQueue, Notes } from "../planner/adaptive/branches.js";
import { withinStack } from "../planner/logical/limits.js";
import type { LogicalPlan } from "../planner/logical/plan.js";
import { estimateSize } from "../planner/logical/size.js";
import { childrenOf } from "../planner/logical/tree.js";
import type { PhysicalPlan } from "../planner/physical/plan.js";
import { planPhysical } from "../planner/physical/planner.js";
import { describePlan, type Figures, printCode, printPhysical } from "../planner/physical/print.js";
import { plannerSettings } from "../planner/physical/settings.js";
import { inputsOf, pipe } from "../planner/physical/tree.js";
import { Compiler } from "./compiler.js";
import { keysOfSide } from "./side-keys.js";
import { compacting, unchanged } from "./tasks/sources.js";
import type { Moment } from "./tasks/streams.js";

type Action = ActionOptions & { readonly name: string };

/** A take that needs more rows asks this many times as many partitions. */
const TAKE_GROWTH = 4;

const NO_COLUMNS = { kind: "project", columns: [] } as const;

/** One query on its way from a logical plan to RDDs, under the settings that held when it was planned. */
export class QueryExecution {
  /** How many of its scans read a source that has snapshots. */
  readonly snapshotScans: number;
  readonly #compiler: Compiler;
  readonly #settings: Settings;
  readonly #partitions: number;
  readonly #initial: PhysicalPlan;
  #current: PhysicalPlan;
  #notes = new Notes();
  #rdd: RDD<ColumnBatch> | undefined;

  constructor(
    private readonly context: Context,
    readonly logical: LogicalPlan,
    moment: Moment,
    isTimed = false,
  ) {
    this.snapshotScans = withinStack(() => countSnapshotScans(logical));
    this.#settings = context.conf.getAll();
    this.#compiler = new Compiler(context, moment, (change) => this.#notes.add(change), {
      sharesSnapshot: this.snapshotScans > 1,
      isTimed: isTimed || this.#settings["sql.operatorTimes.enabled"],
    });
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

  /** Computes every row, and keeps none. */
  async discard(action: Action): Promise<void> {
    const plan = await this.#adapted(action);
    if (plan.kind === "collectLimit") await take(this.#compiled(pipe(plan.child, NO_COLUMNS, [])), plan.count, action);
    else await runPartitions(this.#compiled(pipe(plan, NO_COLUMNS, [])), action);
  }

  /** Frees the files and the executors' memory that the query holds. Call it when nothing more will be read. */
  release(): Promise<void> {
    return this.#compiler.release();
  }

  /** The plan as it stands, with the rows that each operator has given and what adapted. */
  describe(): EventDetails["query"]["execution"] {
    const figuresOf = (node: PhysicalPlan): Figures => {
      const [rows, time] = [this.#compiler.rowsOf(node), this.#compiler.timeOf(node)];
      const estimate = node.estimate !== undefined && hasKnownSources(node) ? Math.round(node.estimate) : undefined;
      return {
        ...(rows !== undefined && { rows }),
        ...(estimate !== undefined && { estimate }),
        ...(time !== undefined && { time }),
      };
    };
    return { plan: describePlan(this.#current, figuresOf), adaptations: this.#notes.all };
  }

  explain({ codegen = false, analyzed = false } = {}, { plan, adaptations } = this.describe()): string {
    const changes = adaptations.length > 0 ? [["Adaptive changes:", ...adaptations].join("\n- ")] : [];
    return [printPhysical(plan, analyzed), ...changes, ...(codegen ? printCode(this.#current) : [])].join("\n\n");
  }

  #compiled(plan: PhysicalPlan): RDD<ColumnBatch> {
    return withinStack(() => this.#compiler.rddOf(plan));
  }

  get #adapts(): boolean {
    return this.#settings["sql.adaptive.enabled"] && canAdapt(this.#initial);
  }

  async #adapted(options: ActionOptions): Promise<PhysicalPlan> {
    if (!this.#adapts) return this.#initial;
    const [compiler, run] = [this.#compiler, jobQueue()];
    return (this.#current = await adaptStage(this.#initial, {
      settings: this.#settings,
      parallelism: this.context.defaultParallelism,
      partitions: this.#partitions,
      isMisjudged: async (side) =>
        side.mostBytes !== undefined && (await run(() => compiler.sideOf(side, options))).isMisjudged,
      write: (exchange) => run(() => compiler.shuffleOf(exchange).materialize(options)),
      keysOf: (side, key, mostRows) => run(() => keysOfSide(compiler, side, key, mostRows, options)),
      shared: new Map(),
      notes: (this.#notes = new Notes()),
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
  plan.kind === "exchange" ||
  (plan.kind === "broadcast" && Number.isFinite(plan.mostBytes)) ||
  (plan.kind === "join" && plan.sends !== undefined) ||
  inputsOf(plan).some(canAdapt);

const knownSources = new WeakMap<PhysicalPlan, boolean>();

function hasKnownSources(plan: PhysicalPlan): boolean {
  if (plan.kind === "leaf") return Number.isFinite(estimateSize(plan.source));
  if (!knownSources.has(plan)) knownSources.set(plan, inputsOf(plan).every(hasKnownSources));
  return knownSources.get(plan)!;
}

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
