import * as fc from "fast-check";
import type { ConfigKey, Session, SessionBuilder } from "../../../index.js";
import { invalid, wholeNumber } from "../../arguments.js";
import { arbitraryFrom, type Input } from "../arbitraries/arbitrary-of.js";
import { partitionings, type SizeOptions } from "../arbitraries/datasets.js";
import { type CompareOptions, toleranceOf } from "../comparison/difference.js";
import { checkOptions, examplesOf } from "../options.js";
import { forAll, type RunOptions } from "../property.js";
import { Bench, type Config, type Subject } from "./bench.js";
import { conditions, everyCondition, mapInputs, type Named, type Partitions, SOLE } from "./conditions.js";
import { Examiner } from "./examiner.js";

export interface PipelineOptions extends RunOptions, CompareOptions, SizeOptions {
  /** Pass false if the pipeline is meant to rely on the order in which records come out of a shuffle. */
  readonly reorder?: boolean | undefined;
  /** How many further cases to run on a real executor: a quarter of `numRuns` by default. */
  readonly executorRuns?: number | undefined;
  /** What the program passes to `builder.setup`. It runs on the calling thread, and in the real executors. */
  readonly setup?: (() => unknown) | undefined;
  /** Settings for the sessions in which the check runs. `master` chooses the real executors. */
  readonly config?: Config | undefined;
}

/** What the checks of one input and of several have in common. */
export interface AnyCheck extends PipelineOptions {
  readonly input?: unknown;
  readonly inputs?: unknown;
  readonly pipeline: (input: never, session: Session) => unknown;
  readonly model?: ((input: never) => Iterable<unknown> | Promise<Iterable<unknown>>) | undefined;
  readonly examples?: readonly unknown[] | undefined;
}

const OPTIONS = ["input", "inputs", "pipeline", "model", "examples", "reorder", "executorRuns", "setup", "config"];

/** Checks the form of a check, and gives its inputs. `name` is the public function's. */
export function inputsOf(name: string, check: AnyCheck, moreOptions: readonly string[] = []): Named<unknown> {
  checkOptions(name, check, [...OPTIONS, ...moreOptions]);
  const { input, inputs, pipeline, model, executorRuns } = check;
  if (typeof pipeline !== "function") throw invalid(name, "a function as its pipeline", pipeline);
  if (model !== undefined && typeof model !== "function") throw invalid(name, "a function as its model", model);
  if (executorRuns !== undefined) wholeNumber(name, "executorRuns", executorRuns, 0);
  toleranceOf(check);
  if (inputs === undefined) return { [SOLE]: input };
  if (input !== undefined) throw invalid(name, "either input or inputs", { input, inputs });
  const names = Object.keys(inputs ?? {});
  if (names.length > 0 && !names.includes(SOLE) && !Array.isArray(inputs)) return inputs as Named<unknown>;
  throw invalid(name, "its inputs by name, as in { orders: Order, users: User }", inputs);
}

interface Plan {
  /** For each input, a codec or an arbitrary of one record. */
  readonly records: Named<unknown>;
  readonly subject: Subject;
  readonly model: ((records: Named<unknown[]>, session: Session) => Promise<Iterable<unknown>>) | undefined;
}

/** What the checks of RDDs and of DataFrames share. */
export async function runCheck(name: string, check: AnyCheck, { records, subject, model }: Plan): Promise<void> {
  const { numRuns = 100, executorRuns = Math.ceil(numRuns / 4), reorder = true, maxRecords, maxPartitions } = check;
  const dealt = (input: unknown): fc.Arbitrary<Partitions> =>
    partitionings(arbitraryFrom(input as Input<unknown>, name), { maxRecords, maxPartitions });
  const inputs = fc.record(mapInputs(records, dealt), { noNullPrototype: true });
  const pinned = pinnedInputs(name, check, Object.keys(records));
  const bench = new Bench(subject, (builder) => configured(builder, check));
  const examining = (): Examiner["examine"] => {
    const examiner = new Examiner(bench, model && ((given) => model(given, bench.session)), check);
    return (each) => examiner.examine(each);
  };
  const onExecutors = (given: Named<Partitions>) => ({ inputs: given, onExecutors: true });
  try {
    const examples = pinned.flatMap((example) => everyCondition(example, reorder));
    await forAll(conditions(inputs, reorder), check, examining(), examples);
    if (executorRuns === 0) return;
    await forAll(inputs.map(onExecutors), { ...check, numRuns: executorRuns }, examining(), pinned.map(onExecutors));
  } finally {
    await bench.close();
  }
}

export function configured(builder: SessionBuilder, { config = {}, setup }: PipelineOptions): SessionBuilder {
  for (const [key, value] of Object.entries(config)) builder.config(key as ConfigKey, value as never);
  return setup === undefined ? builder : builder.setup(setup);
}

function pinnedInputs(name: string, { examples }: AnyCheck, names: readonly string[]): Named<Partitions>[] {
  const named = (example: unknown): Named<unknown> => (names.includes(SOLE) ? { [SOLE]: example } : Object(example));
  const arePartitions = (given: unknown): boolean =>
    Array.isArray(given) && given.length > 0 && given.every(Array.isArray);
  const fits = (example: Named<unknown>): boolean =>
    Object.keys(example).length === names.length && names.every((each) => arePartitions(example[each]));
  const partitions = "an array of partitions, such as [[1], [0, 0]]";
  const form = names.includes(SOLE) ? partitions : `an object that has, for each of ${names.join(", ")}, ${partitions}`;
  return examplesOf(name, examples, form, (example) => fits(named(example))).map(named) as Named<Partitions>[];
}
