import { invalid } from "../../../core/rdd/arguments.js";
import { RDD } from "../../../core/rdd/rdd.js";
import type { Session } from "../../../session/session.js";
import type { Input } from "../arbitraries/arbitrary-of.js";
import { copy } from "../copy.js";
import { type PipelineOptions, runCheck } from "./run-check.js";

export interface PipelineCheck<A, B> extends PipelineOptions {
  /** A codec or an arbitrary of one record. */
  readonly input: Input<A>;
  /** Anything else that it needs, such as a broadcast or a second RDD, must be made in the session that it is given. */
  readonly pipeline: (input: RDD<A>, session: Session) => RDD<B> | Promise<RDD<B>>;
  /** The same computation on an array, written so plainly that it is obviously right. */
  readonly model?: ((input: A[]) => Iterable<unknown> | Promise<Iterable<unknown>>) | undefined;
}

/**
 * Checks that a pipeline's result depends on its records alone, and not on partitioning, order after a shuffle,
 * caching, faults or chance; that it equals the model's; and that the input is left as it was.
 *
 * @throws PropertyError whose `counterexample` is the partitions of the smallest failing input.
 */
export async function checkPipeline<A, B>(check: PipelineCheck<A, B>): Promise<void> {
  const { input, pipeline, model } = check;
  await runCheck<A>("checkPipeline", check, {
    input,
    async subject(rdd, session) {
      const output = await pipeline(rdd, session);
      if (output instanceof RDD) return output;
      throw invalid("checkPipeline", "a pipeline that returns an RDD", output);
    },
    model: model && (async (records) => model(records.map(copy))),
  });
}
