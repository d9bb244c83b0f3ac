import { invalid } from "../../../core/rdd/arguments.js";
import type { Session } from "../../../session/session.js";
import { arbitraryFrom, type Input } from "../arbitraries/arbitrary-of.js";
import { partitionings, type SizeOptions } from "../arbitraries/datasets.js";
import { type CompareOptions, toleranceOf } from "../comparison/difference.js";
import { forAll, type RunOptions } from "../property.js";
import { Bench, type Config, type Subject } from "./bench.js";
import { conditions } from "./conditions.js";
import { Examiner } from "./examiner.js";

export interface PipelineOptions extends RunOptions, CompareOptions, SizeOptions {
  /** Pass false if the pipeline is meant to rely on the order in which records come out of a shuffle. */
  readonly reorder?: boolean | undefined;
  /** Settings for the session in which the check runs. */
  readonly config?: Config | undefined;
}

interface Check<A> {
  readonly input: Input<A>;
  readonly subject: Subject<A>;
  readonly model: ((records: A[], session: Session) => Promise<Iterable<unknown>>) | undefined;
}

/** What the checks of RDDs and of DataFrames share. `name` is the public function's. */
export async function runCheck<A>(
  name: string,
  options: PipelineOptions & { readonly pipeline: unknown; readonly model?: unknown },
  { input, subject, model }: Check<A>,
): Promise<void> {
  if (typeof options.pipeline !== "function") throw invalid(name, "a function as its pipeline", options.pipeline);
  if (model && typeof options.model !== "function") throw invalid(name, "a function as its model", options.model);
  toleranceOf(options);
  const cases = conditions(partitionings(arbitraryFrom(input, name), options), options.reorder ?? true);
  const bench = new Bench(subject, options.config);
  try {
    const examiner = new Examiner(bench, model && ((records) => model(records, bench.session)), options);
    await forAll(cases, options, (each) => examiner.examine(each));
  } finally {
    await bench.session.stop();
  }
}
