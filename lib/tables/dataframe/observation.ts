import { UsageError } from "../../base/errors/lineal-error.js";
import type { ActionOptions } from "../../core/rdd/run.js";
import type { Row } from "./types/row.js";

/**
 * Receives aggregates that are computed on the way, while an action runs for another purpose. Give it to one call of
 * `df.observe`.
 *
 * @example
 * const seen = new Observation();
 * await trips.observe(seen, count("*").as("rows"), max("fare").as("top")).collect();
 * await seen.get(); // { rows: 3, top: 20 }
 */
export class Observation {
  #read: ((options: ActionOptions) => Promise<Row>) | undefined;

  /** The name appears in plans. */
  constructor(readonly name: string = "observation") {}

  /**
   * Gives the aggregates over all the observed rows, each counted once however often its task ran. They come from the
   * first action that read every row. If none has, as after `take`, this reads the rows itself.
   */
  async get(options: ActionOptions = {}): Promise<Row> {
    if (this.#read) return this.#read(options);
    throw new UsageError(
      "NO_OBSERVE_BEFORE_GET",
      "This Observation observes nothing yet. Give it to df.observe first.",
    );
  }

  /** @internal */
  attach(read: (options: ActionOptions) => Promise<Row>): void {
    if (this.#read)
      throw new UsageError("REUSE_OBSERVATION", "This Observation is in use. Make a new one for each observe.");
    this.#read = read;
  }
}
