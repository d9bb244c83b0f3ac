import { RDD, type Session } from "../../../index.js";
import { invalid } from "../../arguments.js";
import type { Input } from "../arbitraries/arbitrary-of.js";
import { copy } from "../copy.js";
import { asGiven, mapInputs } from "./conditions.js";
import { type AnyCheck, inputsOf, type PipelineOptions, runCheck } from "./run-check.js";

/** What `checkPipeline` takes for a pipeline with one input. */
export interface PipelineCheck<A, B> extends PipelineOptions {
  /** A codec or an arbitrary of one record. */
  readonly input: Input<A>;
  /** Anything else that it needs, such as a broadcast, must be made in the session that it is given. */
  readonly pipeline: (input: RDD<A>, session: Session) => RDD<B> | Promise<RDD<B>>;
  /** The same computation on an array, written so plainly that it is obviously right. */
  readonly model?: ((input: A[]) => Iterable<unknown> | Promise<Iterable<unknown>>) | undefined;
  /** Inputs to try first in every run, each an array of partitions, as a failure's `counterexample` is. */
  readonly examples?: readonly (readonly (readonly NoInfer<A>[])[])[] | undefined;
}

/** What `checkPipeline` takes for a pipeline with several inputs. `I` has the type of a record of each. */
export interface MultiPipelineCheck<I, B> extends PipelineOptions {
  /** By name, a codec or an arbitrary of one record. */
  readonly inputs: { readonly [K in keyof I]: Input<I[K]> };
  /** It gets an RDD under each name. */
  readonly pipeline: (inputs: { [K in keyof NoInfer<I>]: RDD<I[K]> }, session: Session) => RDD<B> | Promise<RDD<B>>;
  /** It gets an array under each name. */
  readonly model?:
    ((inputs: { [K in keyof NoInfer<I>]: I[K][] }) => Iterable<unknown> | Promise<Iterable<unknown>>) | undefined;
  /** Inputs to try first in every run, each with an array of partitions under each name. */
  readonly examples?: readonly NoInfer<{ readonly [K in keyof I]: readonly (readonly I[K][])[] }>[] | undefined;
}

/**
 * Checks that a pipeline's result depends on its records alone, and not on partitioning, order after a shuffle,
 * caching, faults, chance or the thread that it runs on; that it equals the model's; and that it changes neither its
 * input nor its cached records. It runs the pipeline a few hundred times.
 *
 * @throws PropertyError whose `counterexample` is the partitions of the smallest failing input.
 */
export function checkPipeline<A, B>(check: PipelineCheck<A, B>): Promise<void>;
/** The same for a pipeline with several inputs, such as a join. A `counterexample` has the partitions of each. */
export function checkPipeline<I, B>(check: MultiPipelineCheck<I, B>): Promise<void>;
export async function checkPipeline(check: AnyCheck): Promise<void> {
  const records = inputsOf("checkPipeline", check);
  const { pipeline, model } = check;
  // The overloads tie each function's argument to the form of the inputs, which `asGiven` keeps.
  await runCheck("checkPipeline", check, {
    records,
    async subject(inputs, session) {
      const output = await pipeline(asGiven(inputs) as never, session);
      if (output instanceof RDD) return output;
      throw invalid("checkPipeline", "a pipeline that returns an RDD", output);
    },
    model: model && (async (inputs) => model(asGiven(mapInputs(inputs, (all) => all.map(copy))) as never)),
  });
}
