import type { ConfigInput } from "../../../base/config/configuration.js";
import { type ConfigKey, type DataFrame, RDD, Session, type SessionBuilder } from "../../../index.js";
import { rddOf } from "../arbitraries/datasets.js";
import { type Conditions, mapInputs, type Named } from "./conditions.js";
import { InputWatch, type Loan } from "./input-watch.js";
import { UnreliableBackend } from "./unreliable-backend.js";

export type Config = { readonly [K in ConfigKey]?: ConfigInput<K> };

/** Applies the pipeline under test to its inputs. */
export type Subject = (
  inputs: Named<RDD<unknown>>,
  session: Session,
  conditions: Conditions,
) => Promise<RDD<unknown> | DataFrame<unknown>>;

export type Outcome =
  /** One list of records for each action that was run. */
  | { readonly kind: "gave"; readonly results: unknown[][] }
  | { readonly kind: "threw"; readonly error: unknown }
  | ({ readonly kind: "changedInput" } & Loan)
  | { readonly kind: "changedCache"; readonly cached: string };

/** Sessions of its own, in which one pipeline is run again and again under chosen conditions. */
export class Bench {
  /** Its tasks run on the calling thread, where they can be watched and made to fail. */
  readonly session: Session;
  readonly #backend = new UnreliableBackend();
  #withExecutors: Session | undefined;

  constructor(
    private readonly subject: Subject,
    private readonly configure: (builder: SessionBuilder) => SessionBuilder,
  ) {
    this.session = this.#builder().scheduler(this.#backend).create();
  }

  async run(conditions: Conditions): Promise<Outcome> {
    if (conditions.onExecutors) return this.#outcome((this.#withExecutors ??= this.#builder().create()), conditions);
    const watch = new InputWatch();
    this.#backend.arrange(conditions);
    try {
      const outcome = await this.#outcome(this.session, conditions, watch);
      const [{ mutation }, cached] = [watch, this.#backend.changedCache];
      if (outcome.kind === "threw") return outcome;
      if (mutation) return { kind: "changedInput", ...mutation };
      return cached === undefined ? outcome : { kind: "changedCache", cached };
    } finally {
      watch.close();
    }
  }

  async close(): Promise<void> {
    await Promise.all([this.session.stop(), this.#withExecutors?.stop()]);
  }

  #builder(): SessionBuilder {
    return this.configure(Session.builder().master("local[1]").config("ui.retainedJobs", 1));
  }

  async #outcome(session: Session, conditions: Conditions, watch?: InputWatch): Promise<Outcome> {
    try {
      const given = mapInputs(conditions.inputs, (partitions) => rddOf(session, partitions));
      const inputs = watch ? mapInputs(given, (input) => watch.over(input)) : given;
      return { kind: "gave", results: await this.#results(session, inputs, conditions) };
    } catch (error) {
      return { kind: "threw", error };
    }
  }

  async #results(session: Session, inputs: Named<RDD<unknown>>, conditions: Conditions): Promise<unknown[][]> {
    const { level, fault } = conditions;
    const output = await this.subject(inputs, session, conditions);
    const datasets = level ? [...Object.values(inputs), output] : [];
    // Only now, and only where the pipeline has not chosen a level itself.
    for (const dataset of datasets) if (!(dataset instanceof RDD && dataset.getStorageLevel())) dataset.persist(level);
    try {
      const first = await output.collect();
      if (fault?.kind === "dataLost")
        await loseData(session, output instanceof RDD ? output : Object.values(inputs)[0]!);
      return level || fault?.kind === "dataLost" ? [first, await output.collect()] : [first];
    } finally {
      for (const dataset of datasets) dataset.unpersist();
    }
  }
}

async function loseData({ faults }: Session, rdd: RDD<unknown>): Promise<void> {
  await faults.dropShuffle(rdd, 0);
  if (rdd.getNumPartitions() > 0) await faults.dropPartition(rdd, 0);
}
