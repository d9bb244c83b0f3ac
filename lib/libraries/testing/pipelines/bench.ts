import type { ConfigInput, ConfigKey } from "../../../base/config/configuration.js";
import { RDD } from "../../../core/rdd/rdd.js";
import { Session } from "../../../session/session.js";
import type { DataFrame } from "../../../tables/dataframe/dataframe.js";
import type { Conditions } from "./conditions.js";
import { UnreliableBackend } from "./unreliable-backend.js";
import { WatchedInput } from "./watched-input.js";

export type Config = { readonly [K in ConfigKey]?: ConfigInput<K> };

/** Applies the pipeline under test to an input. */
export type Subject<A> = (
  input: RDD<A>,
  session: Session,
  conditions: Conditions<A>,
) => Promise<RDD<unknown> | DataFrame<unknown>>;

export type Outcome =
  /** One list of records for each action that was run. */
  | { readonly kind: "gave"; readonly results: unknown[][] }
  | { readonly kind: "threw"; readonly error: unknown }
  | { readonly kind: "mutated"; readonly before: unknown; readonly after: unknown };

/** A session of its own, in which one pipeline is run again and again under chosen conditions. */
export class Bench<A> {
  readonly session: Session;
  readonly #backend = new UnreliableBackend();

  constructor(
    private readonly subject: Subject<A>,
    config: Config = {},
  ) {
    const builder = Session.builder().config("ui.retainedJobs", 1);
    for (const [key, value] of Object.entries(config)) builder.config(key as ConfigKey, value as never);
    this.session = builder.scheduler(this.#backend).create();
  }

  async run(conditions: Conditions<A>): Promise<Outcome> {
    const input = new WatchedInput(this.session, conditions.partitions);
    this.#backend.arrange(conditions);
    try {
      const results = await this.#results(input.rdd, conditions);
      const { mutation } = input;
      return mutation ? { kind: "mutated", ...mutation } : { kind: "gave", results };
    } catch (error) {
      return { kind: "threw", error };
    } finally {
      input.close();
    }
  }

  async #results(input: RDD<A>, conditions: Conditions<A>): Promise<unknown[][]> {
    const { level, fault } = conditions;
    const output = await this.subject(input, this.session, conditions);
    // Only now, and only where the pipeline has not chosen a level itself.
    for (const dataset of level ? [input, output] : []) {
      if (!(dataset instanceof RDD && dataset.getStorageLevel())) dataset.persist(level);
    }
    try {
      const first = await output.collect();
      if (fault?.kind === "dataLost") await this.#loseData(output instanceof RDD ? output : input);
      return level || fault?.kind === "dataLost" ? [first, await output.collect()] : [first];
    } finally {
      if (level) for (const dataset of [input, output]) dataset.unpersist();
    }
  }

  async #loseData(rdd: RDD<unknown>): Promise<void> {
    await this.session.faults.dropShuffle(rdd, 0);
    if (rdd.getNumPartitions() > 0) await this.session.faults.dropPartition(rdd, 0);
  }
}
