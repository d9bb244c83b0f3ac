import type { Context } from "../../core/rdd/context.js";
import {
  countPartitions,
  deferred,
  exchange,
  type Exchange as Shuffle,
  fromSplits,
  runPartitions,
  transform,
  transformWithWhole,
} from "../../core/rdd/primitives.js";
import type { RDD } from "../../core/rdd/rdd.js";
import { type ActionOptions, indices } from "../../core/rdd/run.js";
import type { ColumnBatch } from "../columns/batch.js";
import { batchFromRows } from "../columns/rows.js";
import type { Selection } from "../formats/table-source.js";
import { otherSide } from "../planner/physical/joins.js";
import type { Broadcast, Exchange, Join, Leaf, PhysicalPlan } from "../planner/physical/plan.js";
import { labelOf } from "../planner/physical/print.js";
import { exchange as exchangeNode, pipe } from "../planner/physical/tree.js";
import { type BroadcastSide, broadcastSide, gatherSide } from "./broadcast-side.js";
import { selectionFor } from "./filtered-scan.js";
import type { Parcel } from "./shuffle/parcels.js";
import { boundsOf, type Sample, sampleSize } from "./shuffle/ranges.js";
import { orderColumns } from "./sort/order.js";
import { joining, joiningBroadcast } from "./tasks/joins.js";
import { piping } from "./tasks/pipes.js";
import { receiving, rowsIn, sampling, scattering } from "./tasks/shuffles.js";
import { countingUp, held, passing } from "./tasks/sources.js";
import { type Moment, type Probe, rowCounts } from "./tasks/streams.js";
import { timing } from "./tasks/timing.js";

type Rows = RDD<ColumnBatch>;

/** Turns physical plans into RDDs. A node is compiled once, so a shuffle that has been written is found again. */
export class Compiler {
  readonly #rdds = new Map<PhysicalPlan, Rows>();
  readonly #shuffles = new Map<Exchange, Shuffle<ColumnBatch>>();
  readonly #counters = new Map<PhysicalPlan, Probe["rows"]>();
  readonly #times = new Map<PhysicalPlan, Probe["rows"]>();
  readonly #sides = new Map<Broadcast, Promise<BroadcastSide>>();
  readonly #broadcasts: ReturnType<typeof broadcastSide>[] = [];
  #rowCounts: ReturnType<typeof rowCounts> | undefined;

  constructor(
    private readonly context: Context,
    private readonly moment: Moment,
    private readonly note: (change: string) => void,
    private readonly options: { readonly sharesSnapshot: boolean; readonly isTimed: boolean },
  ) {}

  rddOf(plan: PhysicalPlan): Rows {
    if (!this.#rdds.has(plan)) {
      const rows = this.#compile(plan);
      this.#rdds.set(
        plan,
        ["leaf", "pipe", "join", "shuffleRead"].includes(plan.kind) ? this.#timed(plan, rows) : rows,
      );
    }
    return this.#rdds.get(plan)!;
  }

  shuffleOf(plan: Exchange): Shuffle<ColumnBatch> {
    if (!this.#shuffles.has(plan))
      this.#shuffles.set(
        plan,
        exchange("Exchange", this.#timed(plan, this.#scattered(plan)), plan.partitions, {
          weigh: rowsIn(),
          unpack: receiving(),
        }),
      );
    return this.#shuffles.get(plan)!;
  }

  /** Computes a side that is to go through the driver. */
  sideOf(plan: Broadcast, options: ActionOptions): Promise<BroadcastSide> {
    if (!this.#sides.has(plan)) {
      const side = gatherSide(this.rddOf(plan), plan, options);
      this.#sides.set(plan, side);
      side.catch(() => this.#sides.delete(plan)); // The next action has its own try.
    }
    return this.#sides.get(plan)!;
  }

  /** Frees the shuffles and the broadcasts. The RDDs still work, by making them again. */
  async release(): Promise<void> {
    for (const broadcast of this.#broadcasts) this.context.scheduler.collector.withdraw(broadcast);
    for (const shuffle of this.#shuffles.values()) await shuffle.release();
  }

  /** How many rows a node has given; nothing if it has not run, or does not count. */
  rowsOf(plan: PhysicalPlan): number | undefined {
    return this.#counters.get(plan)?.value;
  }

  /** The milliseconds that a node has taken by itself, if times are measured. */
  timeOf(plan: PhysicalPlan): number | undefined {
    return this.#times.get(plan)?.value;
  }

  #timed<T>(plan: PhysicalPlan, rdd: RDD<T>): RDD<T> {
    if (!this.options.isTimed) return rdd;
    this.#times.set(plan, this.context.accumulator((this.#rowCounts ??= rowCounts())));
    return transform("Timing", [rdd], timing<T>(this.#times.get(plan)!, plan.kind === "exchange"));
  }

  #compile(plan: PhysicalPlan): Rows {
    const [name] = labelOf(plan);
    switch (plan.kind) {
      case "leaf":
        return this.#source(name, plan, this.#probe(plan));
      case "pipe": {
        const { child, operator, output } = plan;
        const [selection, probe] = [selectionFor(plan, () => this.#probe(child)), this.#probe(plan)];
        if (selection && child.kind === "leaf") return this.#source(name, child, probe, selection);
        return transform(name, [this.rddOf(child)], piping(operator, child.output, output, probe));
      }
      case "exchange":
        return this.shuffleOf(plan).read();
      case "shuffleRead":
        return this.shuffleOf(plan.child).read(plan.slices);
      case "broadcast":
        return this.rddOf(plan.child);
      case "join":
        return this.#join(name, plan);
      case "union": {
        const [first, ...others] = plan.children.map((child) => this.rddOf(child));
        return first!.union(...others);
      }
      case "coalesce":
        return this.rddOf(plan.child).coalesce(plan.partitions);
      case "collectLimit":
        return this.rddOf(
          pipe(exchangeNode(plan.child, { kind: "single" }, 1), { kind: "limit", count: plan.count, offset: 0 }),
        );
    }
  }

  #probe(plan: PhysicalPlan): Probe {
    this.#counters.set(plan, this.context.accumulator((this.#rowCounts ??= rowCounts())));
    return { ...this.moment, rows: this.#counters.get(plan)! };
  }

  #source(name: string, { source, output }: Leaf, probe: Probe, selection?: Selection): Rows {
    const [{ context }, { sharesSnapshot }] = [this, this.options];
    if (source.kind === "scan") {
      return transform(name, [source.source.scan({ ...source, sharesSnapshot, selection })], passing(probe));
    }
    const length =
      source.kind === "rows" ? source.rows.length : Math.max(0, Math.ceil((source.end - source.start) / source.step));
    const count =
      source.kind === "rows"
        ? Math.max(1, Math.min(length, context.defaultParallelism))
        : (source.partitions ?? context.defaultParallelism);
    const edge = (partition: number): number => Number((BigInt(length) * BigInt(partition)) / BigInt(count));
    const spans = indices(count).map((partition) => ({ from: edge(partition), to: edge(partition + 1) }));
    if (source.kind === "range") return fromSplits(context, name, spans, countingUp(source.start, source.step, probe));
    const splits = spans.map(({ from, to }) => batchFromRows(output, source.rows.slice(from, to)));
    return fromSplits(context, name, splits, held(probe));
  }

  /** Cutting rows into ranges takes a job first, which samples them. */
  #scattered(plan: Exchange): RDD<readonly [number, Parcel]> {
    const { routing, partitions, output } = plan;
    const [input, probe] = [this.rddOf(plan.child), this.#probe(plan)];
    const scattered = (bounds?: ColumnBatch) =>
      transform("Partition", [input], scattering(routing, partitions, output, bounds, probe));
    if (routing.kind !== "range" || partitions === 1) return scattered();
    const order = orderColumns(output, routing.keys);
    return deferred("Partition", scattered(), async (options) => {
      const size = sampleSize(partitions, await countPartitions(input, { ...options, name: "sample" }));
      const samples = transform<ColumnBatch, Sample>("Sample", [input], sampling(order, size));
      return scattered(
        boundsOf((await runPartitions(samples, { ...options, name: "sample" })).flat(), order, partitions),
      );
    });
  }

  #join(name: string, plan: Join): Rows {
    const { operator, output } = plan;
    const [probe, build] = [plan[otherSide(operator.build)], plan[operator.build]];
    const shape = { operator, probe: probe.output, build: build.output, output };
    const [streamed, whole, counted] = [this.rddOf(probe), this.rddOf(build), this.#probe(plan)];
    if (build.kind !== "broadcast") return transform(name, [streamed, whole], joining(shape, counted));
    const provisional = transformWithWhole(name, streamed, whole, joining(shape, counted));
    if (build.mostBytes === undefined) return provisional;
    return deferred(name, provisional, async (options) => {
      const side = await this.sideOf(build, options);
      const batches = side.batches();
      if (batches) {
        this.#broadcasts.push(Object.assign(broadcastSide(this.context, shape, batches), { madeFrom: side.rdd }));
        return transform(name, [streamed], joiningBroadcast(shape, this.#broadcasts.at(-1)!, counted));
      }
      // The rows come out in the same partitions and order, so this choice may depend on the memory.
      this.note(`The ${operator.build} side of a join is too large to broadcast: every task reads it from a shuffle.`);
      const shuffled = this.rddOf(exchangeNode(build.child, { kind: "single" }, 1));
      return transformWithWhole(name, streamed, shuffled, joining(shape, counted));
    });
  }
}
