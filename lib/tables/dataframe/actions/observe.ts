import { AnalysisError } from "../../../base/errors/lineal-error.js";
import { transform } from "../../../core/rdd/primitives.js";
import type { RDD } from "../../../core/rdd/rdd.js";
import type { ActionOptions } from "../../../core/rdd/run.js";
import type { ColumnBatch } from "../../columns/batch.js";
import { batchToRows } from "../../columns/rows.js";
import type { AggregateCall } from "../../expressions/aggregate-call.js";
import type { TableSource } from "../../formats/table-source.js";
import { Feed } from "../../operators/aggregate/feed.js";
import { Groups } from "../../operators/aggregate/groups.js";
import { listingStates, observing } from "../../operators/tasks/observing.js";
import { relationOf } from "../../planner/analysis/relations.js";
import { attributesIn, subqueriesIn } from "../../planner/logical/attributes.js";
import { distinctAttributes, keepOnly } from "../../planner/logical/build.js";
import type { Aggregate } from "../../planner/logical/plan.js";
import type { AnalyzedPlan, Subquery } from "../../planner/logical/relation.js";
import { estimateSize } from "../../planner/logical/size.js";
import { expressionsOf, outputOf } from "../../planner/logical/tree.js";
import { columnList } from "../arguments.js";
import { planned } from "../execution.js";
import { invalidArgument } from "../invalid-argument.js";
import { Observation } from "../observation.js";
import { running } from "../plan-sources.js";
import { Query } from "../query.js";
import type { Row } from "../types/row.js";
import { standIn } from "../verbs/stand-in.js";
import { first } from "./collect.js";

/** The observed rows become a source, so the optimizer moves no filter or limit past the point of observation. */
export function observe(query: Query, observation: unknown, given: readonly unknown[]): Query {
  if (!(observation instanceof Observation)) throw invalidArgument("observe", "an Observation first", observation);
  const columns = columnList(given, "observe");
  if (columns.length === 0) throw invalidArgument("observe", 'at least one aggregate, such as sum("x")', given);
  const metrics = query.derive((child) => ({ kind: "select", child, columns, groupBy: [] }), false);
  let observer: Observer;
  const observed = standIn(query, (rows) => (observer = new Observer(observation.name, rows, metrics)).source());
  observation.attach(async (options) => {
    await observed.ready(options);
    return observer.result(options);
  });
  return observed;
}

/** Gives the states of every partition, once one reading of the rows has passed through them all. */
type Pass = () => ColumnBatch[] | undefined;

class Observer {
  readonly #aggregation: Aggregate<Subquery>;
  readonly #calls: readonly AggregateCall[];
  #passes: Pass[] = [];
  #states: ColumnBatch[] | undefined;

  constructor(
    private readonly name: string,
    private readonly rows: Query,
    private readonly metrics: Query,
  ) {
    this.#aggregation = aggregationIn(metrics.relation.plan);
    this.#calls = this.#aggregation.aggregates.map(({ value }) => value as AggregateCall); // They have no subquery.
    const own = outputOf(rows.relation.plan).map(({ id }) => id);
    if (
      !expressionsOf(this.#aggregation)
        .flatMap(attributesIn)
        .every(({ id }) => own.includes(id))
    )
      refuse();
  }

  source(): TableSource {
    const { rows } = this;
    let size: number | undefined;
    const source: TableSource = {
      description: `Observe ${this.name}`,
      schema: rows.schema,
      get sizeInBytes() {
        return (size ??= estimateSize(planned(rows).optimized));
      },
      scan: ({ columns }) => this.#scan(columns),
    };
    return running(source, [rows.relation.plan]);
  }

  async result(options: ActionOptions): Promise<Row> {
    if (this.#settled() === undefined) await this.#scan([]).count(options);
    const groups = new Groups({ keys: [], feeds: this.#calls.map((call) => new Feed(call)) });
    for (const states of this.#settled() ?? []) groups.add(states, "states");
    const output = outputOf(this.#aggregation);
    const rows = [...groups.batches("results")].flatMap((batch) => batchToRows(output, batch));
    const over = (plan: AnalyzedPlan): AnalyzedPlan =>
      plan.kind === "project" ? { ...plan, child: over(plan.child) } : { kind: "rows", output, rows };
    const { plan, columns } = this.metrics.relation;
    return first(Query.of(this.rows.host, { plan: over(plan), columns }), options);
  }

  #settled(): ColumnBatch[] | undefined {
    for (const pass of this.#passes) this.#states ??= pass();
    if (this.#states) this.#passes = [];
    return this.#states;
  }

  #scan(columns: readonly number[]): RDD<ColumnBatch> {
    const { host, relation } = this.rows;
    const kept = columns.map((column) => outputOf(relation.plan)[column]!);
    const calls = this.#settled() ? [] : this.#calls;
    const read = calls.flatMap(({ args, filter }) => [...args, ...(filter ? [filter] : [])]).flatMap(attributesIn);
    const input = distinctAttributes([...kept, ...read]);
    const moment = { timeZone: host.context.conf.get("sql.session.timeZone"), now: Date.now() * 1000 };
    const { execution } = planned(Query.of(host, relationOf(keepOnly(relation.plan, input))), moment.now);
    const report = host.context.accumulator(listingStates());
    const rdd = transform("Observe", [execution.rdd], observing(calls, { input, kept }, moment, report));
    if (this.#states) return rdd;
    this.#passes.push(() => {
      // A partition counts once, however many times it has been computed.
      const byPartition = [...new Map(report.value)].sort(([a], [b]) => a - b);
      const isWhole = byPartition.length > 0 && byPartition.length === rdd.getNumPartitions();
      return isWhole ? byPartition.flatMap(([, states]) => states) : undefined;
    });
    return rdd;
  }
}

function aggregationIn(plan: AnalyzedPlan): Aggregate<Subquery> {
  if (expressionsOf(plan).some((expression) => subqueriesIn(expression).length > 0)) refuse();
  if (plan.kind === "project") return aggregationIn(plan.child);
  return plan.kind === "aggregate" && !plan.aggregates.some(({ value }) => value.distinct) ? plan : refuse();
}

function refuse(): never {
  throw new AnalysisError(
    "INVALID_OBSERVED_METRICS",
    "observe takes aggregates of the DataFrame's own columns, with no DISTINCT, window, subquery or input_file_name. " +
      "To count different values, use approx_count_distinct.",
  );
}
