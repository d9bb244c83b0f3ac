import { UsageError } from "../../base/errors/lineal-error.js";
import { runPartitions, transform } from "../../core/rdd/primitives.js";
import type { RDD } from "../../core/rdd/rdd.js";
import type { Accumulator } from "../../core/scheduler/shared-variables.js";
import { StorageLevel } from "../../core/storage/storage-level.js";
import type { ColumnBatch } from "../columns/batch.js";
import { planned } from "../dataframe/execution.js";
import { sourcesOf } from "../dataframe/plan-sources.js";
import { Query, type QueryHost } from "../dataframe/query.js";
import { call, STAR } from "../dataframe/syntax.js";
import type { TableSource } from "../formats/table-source.js";
import { relationOf, resultPlan, scanRelation } from "../planner/analysis/relations.js";
import { project, twinOf } from "../planner/logical/build.js";
import type { AnalyzedPlan, Subquery } from "../planner/logical/relation.js";
import { mapInputs, outputOf } from "../planner/logical/tree.js";
import type { Checkpoint } from "./checkpoint/checkpoint.js";
import type { PlannedBatch } from "./checkpoint/records.js";
import { operatorRdd } from "./operator-rdd.js";
import { countingRows, greatest, type Report, takingReports, takingRows, watchingTimes } from "./operators/tasks.js";
import { reseeder } from "./plan/reseed.js";
import { type Slot, slotOf, type StreamPlan } from "./plan/stream-plan.js";

type Scan = (columns: readonly number[]) => RDD<ColumnBatch>;

/** The jobs of one batch. Each part of the stream's plan runs as an ordinary query, with its slots filled. */
export class BatchRun {
  /** By operator and partition. */
  readonly reports: Report[][] = [];
  /** The latest time that each watermark has seen, or -Infinity. */
  readonly latest: readonly Accumulator<number>[];
  /** For each source, a count for each time that it was read. */
  readonly #counts: Accumulator<number>[][];
  readonly #outputs: RDD<ColumnBatch | Report>[] = [];
  readonly #releases: (() => unknown)[] = [];
  readonly #reseed: (plan: AnalyzedPlan) => AnalyzedPlan;
  #hasEnded = false;

  /** `inputs` has the new rows of each source, if it has any. */
  constructor(
    private readonly host: QueryHost,
    private readonly plan: StreamPlan,
    private readonly checkpoint: Checkpoint,
    private readonly batch: PlannedBatch,
    private readonly inputs: readonly (Query | undefined)[],
  ) {
    this.latest = plan.watermarks.map(() => host.context.accumulator(greatest()));
    this.#counts = plan.sources.map(() => []);
    this.#reseed = reseeder(checkpoint.query.id, batch.id);
  }

  get inputRows(): number[] {
    return this.#counts.map((counts) => Math.max(0, ...counts.map(({ value }) => value)));
  }

  /** Runs the operators that keep state, and keeps their rows. So the state is right whatever the sink reads. */
  async updateState(signal: AbortSignal): Promise<void> {
    const { batch, checkpoint } = this;
    const moment = { timeZone: this.host.context.conf.get("sql.session.timeZone"), now: batch.timestamp * 1000 };
    for (const [index, operator] of this.plan.operators.entries()) {
      const behind = (mark: number | null): number | null =>
        mark === null || operator.lag === undefined ? null : mark - operator.lag;
      const clock = {
        id: batch.id,
        timestamp: batch.timestamp,
        watermark: behind(batch.watermark),
        lateMark: behind(batch.lateMark),
      };
      const states = checkpoint.committed?.states[index] ?? [];
      const standing = { place: checkpoint.statePlace, operator: index, states, clock, moment };
      const rows = operator.inputs.map((input) => this.#rddOf(this.#filled(input)));
      const { rdd, release } = operatorRdd(operator, rows, checkpoint.query.partitions, standing);
      this.#outputs.push(rdd.persist(StorageLevel.MEMORY_AND_DISK));
      this.#releases.push(() => rdd.unpersist(), release);
      const name = `batch ${batch.id}`;
      this.reports.push((await runPartitions(transform(name, [rdd], takingReports()), { name, signal })).flat());
    }
  }

  /** The rows for the sink, which has the columns of `query`. */
  result({ schema, isTyped }: Query): Query {
    const filled = this.#filled(this.plan.result);
    const source = this.#sourceOf(filled, (columns) => this.#rddOf(filled, columns));
    return Query.of(this.host, scanRelation({ ...source, description: `Batch ${this.batch.id}`, schema }), isTyped);
  }

  async end(): Promise<void> {
    this.#hasEnded = true;
    for (const release of this.#releases.splice(0)) await release();
  }

  #rddOf(plan: AnalyzedPlan, columns?: readonly number[]): RDD<ColumnBatch> {
    if (this.#hasEnded) {
      const message = `Batch ${this.batch.id} has ended, and its rows are gone. Await each action inside foreachBatch.`;
      throw new UsageError("BATCH_ENDED", message);
    }
    const output = outputOf(plan);
    const wanted = columns?.map((column) => ({ attribute: twinOf(output[column]!), value: output[column]! }));
    const query = Query.of(this.host, relationOf(wanted ? project<Subquery>(plan, wanted) : plan));
    const { execution } = planned(query, this.batch.timestamp * 1000);
    this.#releases.push(() => execution.release());
    return execution.rdd;
  }

  #filled(plan: AnalyzedPlan): AnalyzedPlan {
    if (plan.kind !== "scan") {
      const filled = mapInputs(plan, (input) => this.#filled(input));
      return filled === plan ? plan : this.#reseed(filled);
    }
    const slot = slotOf(plan.source);
    const source = slot && this.#fill(slot, plan.source);
    return !slot ? plan : source ? { ...plan, source } : { kind: "rows", output: plan.output, rows: [] };
  }

  #fill(slot: Slot, blank: TableSource): TableSource | undefined {
    const { description, schema, sizeInBytes } = blank;
    if (slot.kind === "operator") {
      const rows = this.#outputs[slot.index]!;
      return {
        description,
        schema,
        sizeInBytes,
        scan: ({ columns }) => transform("StateRows", [rows], takingRows(columns)),
      };
    }
    if (slot.kind === "source") {
      const query = this.inputs[slot.index];
      if (!query) return undefined;
      const columns = [STAR, call("input_file_name", [])];
      const plan = resultPlan(
        (slot.hasFileName ? query.derive((child) => ({ kind: "select", child, columns })) : query).relation,
      );
      return this.#sourceOf(plan, (wanted) => {
        const count = this.host.context.counter();
        this.#counts[slot.index]!.push(count);
        return transform("CountInput", [this.#rddOf(plan, wanted)], countingRows(count));
      });
    }
    const { input, column } = this.plan.watermarks[slot.index]!;
    const plan = this.#filled(input);
    return this.#sourceOf(plan, (wanted) => {
      const watch = watchingTimes([...wanted.keys()], this.latest[slot.index]!);
      return transform("Watermark", [this.#rddOf(plan, [...wanted, column])], watch);
    });
  }

  #sourceOf(plan: AnalyzedPlan, scan: Scan): TableSource {
    const sources = sourcesOf(plan);
    return {
      description: sources.map(({ description }) => description).join(", "),
      schema: outputOf(plan),
      sizeInBytes: sources.reduce((sum, { sizeInBytes }) => sum + sizeInBytes, 0),
      scan: ({ columns }) => scan(columns),
    };
  }
}
