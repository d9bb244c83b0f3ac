import { DataFrame, type RowOf, type Session } from "../../../index.js";
import type { Codec } from "../../../tables/dataframe/schema/codec.js";
import { invalid } from "../../arguments.js";
import { type AnyArbitrary, isCodec, rowsFor } from "../arbitraries/arbitrary-of.js";
import { rddOf } from "../arbitraries/datasets.js";
import { asGiven, mapInputs, type Named, SOLE } from "./conditions.js";
import { type AnyCheck, inputsOf, type PipelineOptions, runCheck } from "./run-check.js";

type Examples = readonly (readonly unknown[])[];

/** What `checkDataFramePipeline` takes for a pipeline with one input. */
export interface DataFramePipelineCheck<A, R> extends PipelineOptions {
  /** The codec of a row, which gives the columns. */
  readonly input: Codec<A>;
  /** Single rows, in place of the codec's own. */
  readonly rows?: AnyArbitrary<unknown> | undefined;
  /** The computation under test. */
  readonly pipeline: (input: DataFrame<RowOf<A>>, session: Session) => DataFrame<R> | Promise<DataFrame<R>>;
  /** It gets the rows as `collect` would give them. */
  readonly model?: ((input: RowOf<A>[]) => Iterable<unknown> | Promise<Iterable<unknown>>) | undefined;
  /** Inputs to try first in every run, each an array of partitions, as a failure's `counterexample` is. */
  readonly examples?: readonly Examples[] | undefined;
}

/** What `checkDataFramePipeline` takes for a pipeline with several inputs. `I` has the type of each one's codec. */
export interface MultiDataFramePipelineCheck<I, R> extends PipelineOptions {
  /** By name, the codec of a row. */
  readonly inputs: { readonly [K in keyof I]: Codec<I[K]> };
  /** By name, single rows in place of the codec's own. */
  readonly rows?: NoInfer<{ readonly [K in keyof I]?: AnyArbitrary<unknown> }> | undefined;
  /** It gets a DataFrame under each name. */
  readonly pipeline: (
    inputs: { [K in keyof NoInfer<I>]: DataFrame<RowOf<I[K]>> },
    session: Session,
  ) => DataFrame<R> | Promise<DataFrame<R>>;
  /** It gets an array of rows under each name. */
  readonly model?:
    | ((inputs: { [K in keyof NoInfer<I>]: RowOf<I[K]>[] }) => Iterable<unknown> | Promise<Iterable<unknown>>)
    | undefined;
  /** Inputs to try first in every run, each with an array of partitions under each name. */
  readonly examples?: readonly NoInfer<{ readonly [K in keyof I]: Examples }>[] | undefined;
}

const NAME = "checkDataFramePipeline";

/** `checkPipeline` for DataFrames. A table's rows have no order, so here the input is reordered, unless `ordered` is set. */
export function checkDataFramePipeline<A, R>(check: DataFramePipelineCheck<A, R>): Promise<void>;
/** The same for a pipeline with several inputs, such as a join. */
export function checkDataFramePipeline<I, R>(check: MultiDataFramePipelineCheck<I, R>): Promise<void>;
export async function checkDataFramePipeline(check: AnyCheck & { readonly rows?: unknown }): Promise<void> {
  const codecs = mapInputs(inputsOf(NAME, check, ["rows"]), (input) => {
    if (isCodec(input)) return input;
    throw invalid(NAME, "the codec of a row as its input", input);
  });
  const { pipeline, model } = check;
  const rows = (SOLE in codecs ? { [SOLE]: check.rows } : (check.rows ?? {})) as Named<unknown>;
  if (Object.keys(rows).some((name) => !Object.hasOwn(codecs, name)))
    throw invalid(NAME, "its rows under the names of its inputs", check.rows);
  // Inputs this small would otherwise end in one partition after every shuffle.
  const config = { "sql.adaptive.coalescePartitions.enabled": false, ...check.config };
  // The overloads tie each function's argument to the form of the inputs, which `asGiven` keeps.
  await runCheck(
    NAME,
    { ...check, config, reorder: check.reorder ?? !check.ordered },
    {
      records: mapInputs(codecs, (codec, name) => rows[name] ?? rowsFor(codec)),
      async subject(rdds, session, { inputs, reordered }) {
        session.conf.set("sql.shuffle.partitions", Math.max(...Object.values(inputs).map(({ length }) => length)));
        const frames = mapInputs(rdds, (rdd, name) => {
          const source = reordered ? rddOf(session, inputs[name]!.map((part) => part.toReversed()).reverse()) : rdd;
          return session.createDataFrame(source, codecs[name]!);
        });
        const output = await pipeline(asGiven(frames) as never, session);
        if (output instanceof DataFrame) return output;
        throw invalid(NAME, "a pipeline that returns a DataFrame", output);
      },
      model: model && (async (records, session) => model(asGiven(await collected(records, codecs, session)) as never)),
    },
  );
}

async function collected(records: Named<unknown[]>, codecs: Named<Codec>, session: Session): Promise<Named<unknown[]>> {
  const rows: Record<string, unknown[]> = {};
  for (const [name, codec] of Object.entries(codecs))
    rows[name] = await session.createDataFrame(records[name]!, codec).collect();
  return rows;
}
