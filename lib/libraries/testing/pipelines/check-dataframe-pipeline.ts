import { invalid } from "../../../core/rdd/arguments.js";
import type { Session } from "../../../session/session.js";
import { DataFrame } from "../../../tables/dataframe/dataframe.js";
import { type Codec, isCodec } from "../../../tables/dataframe/schema/codec.js";
import type { RowOf } from "../../../tables/dataframe/types/row.js";
import type { AnyArbitrary } from "../arbitraries/arbitrary-of.js";
import { rddOf } from "../arbitraries/datasets.js";
import { type PipelineOptions, runCheck } from "./run-check.js";

export interface DataFramePipelineCheck<A, R> extends PipelineOptions {
  /** The codec of a row, which gives the columns. */
  readonly input: Codec<A>;
  /** Single rows, in place of the codec's own. */
  readonly rows?: AnyArbitrary<unknown> | undefined;
  readonly pipeline: (input: DataFrame<RowOf<A>>, session: Session) => DataFrame<R> | Promise<DataFrame<R>>;
  /** It gets the rows as `collect` would give them. */
  readonly model?: ((input: RowOf<A>[]) => Iterable<unknown> | Promise<Iterable<unknown>>) | undefined;
}

/** `checkPipeline` for DataFrames. A table's rows have no order, so here the input is reordered, unless `ordered` is set. */
export async function checkDataFramePipeline<A, R>(check: DataFramePipelineCheck<A, R>): Promise<void> {
  const { input, rows, pipeline, model } = check;
  if (!isCodec(input)) throw invalid("checkDataFramePipeline", "the codec of a row as its input", input);
  // Inputs this small would otherwise end in one partition after every shuffle.
  const config = { "sql.adaptive.coalescePartitions.enabled": false, ...check.config };
  await runCheck<unknown>(
    "checkDataFramePipeline",
    { ...check, config, reorder: check.reorder ?? !check.ordered },
    {
      input: rows ?? input,
      async subject(rdd, session, { partitions, reordered }) {
        session.conf.set("sql.shuffle.partitions", partitions.length);
        const source = reordered ? rddOf(session, partitions.map((part) => part.toReversed()).reverse()) : rdd;
        const output = await pipeline(session.createDataFrame(source, input), session);
        if (output instanceof DataFrame) return output;
        throw invalid("checkDataFramePipeline", "a pipeline that returns a DataFrame", output);
      },
      model: model && (async (records, session) => model(await session.createDataFrame(records, input).collect())),
    },
  );
}
