import { AnalysisError, DataFrame, type OutputMode, type RowOf, Session } from "../../../index.js";
import type { Codec } from "../../../tables/dataframe/schema/codec.js";
import { invalid, wholeNumber } from "../../arguments.js";
import { type AnyArbitrary, arbitraryFrom, type Input, isCodec, rowsFor } from "../arbitraries/arbitrary-of.js";
import { difference, roundingAdvice } from "../comparison/difference.js";
import { equal } from "../comparison/equality.js";
import { show } from "../comparison/show.js";
import { examplesOf } from "../options.js";
import { asGiven, mapInputs, type Named, SOLE } from "../pipelines/conditions.js";
import { type AnyCheck, configured, inputsOf, type PipelineOptions } from "../pipelines/run-check.js";
import { type Finding, forAll } from "../property.js";
import { runStream, type Subject } from "./run-stream.js";
import {
  type Arrival,
  type Batch,
  batchesOf,
  byInput,
  type Ending,
  ENDINGS,
  inOrderOfTime,
  schedules,
  withoutCutBefore,
} from "./schedules.js";

interface StreamOptions<R, Rows> extends Pick<
  PipelineOptions,
  "numRuns" | "seed" | "tolerance" | "maxRecords" | "setup" | "config"
> {
  /** `"append"` by default. */
  readonly outputMode?: OutputMode | undefined;
  /** In the mode `"update"`, the columns that say which earlier row a row replaces. */
  readonly key?: readonly NoInfer<keyof R & string>[] | undefined;
  /** Lists of batches to try first in every run, as a failure's `counterexample` is. */
  readonly examples?: readonly (readonly { readonly rows: Rows; readonly ending?: Ending }[])[] | undefined;
}

/** What `checkStream` takes for a query with one input. */
export interface StreamCheck<A, R> extends StreamOptions<R, readonly unknown[]> {
  /** The codec of a row, which gives the columns. */
  readonly input: Codec<A>;
  /** Single rows, in place of the codec's own. */
  readonly rows?: AnyArbitrary<unknown> | undefined;
  /** The query under test. It is called with a stream, and also with an ordinary DataFrame. */
  readonly pipeline: (input: DataFrame<RowOf<A>>, session: Session) => DataFrame<R> | Promise<DataFrame<R>>;
}

/** What `checkStream` takes for a query with several inputs. `I` has the type of each one's codec. */
export interface MultiStreamCheck<I, R> extends StreamOptions<
  R,
  NoInfer<{ readonly [K in keyof I]: readonly unknown[] }>
> {
  /** By name, the codec of a row. */
  readonly inputs: { readonly [K in keyof I]: Codec<I[K]> };
  /** By name, single rows in place of the codec's own. */
  readonly rows?: NoInfer<{ readonly [K in keyof I]?: AnyArbitrary<unknown> }> | undefined;
  /** It gets a DataFrame under each name. */
  readonly pipeline: (
    inputs: { [K in keyof NoInfer<I>]: DataFrame<RowOf<I[K]>> },
    session: Session,
  ) => DataFrame<R> | Promise<DataFrame<R>>;
}

type AnyStreamCheck = AnyCheck & {
  rows?: unknown;
  outputMode?: OutputMode | undefined;
  key?: readonly string[] | undefined;
};

const NAME = "checkStream";

/**
 * Checks that a streaming query ends with the same rows as the batch query, however its input is cut into batches, and
 * with restarts and crashes between them. A failure is shrunk to the fewest rows and cuts. Rows are put in the order of
 * their time wherever the watermark would otherwise drop one, and at the end the watermark passes all of them.
 */
export function checkStream<A, R>(check: StreamCheck<A, R>): Promise<void>;
/** The same for a query with several inputs, such as a join of two streams. */
export function checkStream<I, R>(check: MultiStreamCheck<I, R>): Promise<void>;
export async function checkStream(check: AnyStreamCheck): Promise<void> {
  const codecs = mapInputs(inputsOf(NAME, check, ["rows", "outputMode", "key"]), (input) => {
    if (isCodec(input)) return input;
    throw invalid(NAME, "the codec of a row as its input", input);
  });
  const { outputMode = "append", key, maxRecords = 20, model, reorder, executorRuns } = check;
  if ((model ?? reorder ?? executorRuns) !== undefined) {
    throw invalid(NAME, "no model, reorder or executorRuns", { model, reorder, executorRuns });
  }
  if (outputMode === "update" ? !Array.isArray(key) : key !== undefined) {
    throw invalid(NAME, 'a key, such as ["zone"], in the mode "update" and in no other', key);
  }
  wholeNumber(NAME, "maxRecords", maxRecords, 1);
  const given = (SOLE in codecs ? { [SOLE]: check.rows } : (check.rows ?? {})) as Named<Input<unknown> | undefined>;
  if (Object.keys(given).some((name) => !Object.hasOwn(codecs, name))) {
    throw invalid(NAME, "its rows under the names of its inputs", check.rows);
  }
  const rows = mapInputs(codecs, (codec, name) => arbitraryFrom(given[name] ?? rowsFor(codec), NAME));
  const examples = pinned(check, Object.keys(codecs));

  const builder = Session.builder().master("inline").config("sql.shuffle.partitions", 2).config("ui.retainedJobs", 1);
  const session = configured(builder, check).create();
  const build: Subject["build"] = async (inputs) => {
    const output = await check.pipeline(asGiven(inputs) as never, session); // The overloads tie it to the inputs' form.
    if (output instanceof DataFrame) return output;
    throw invalid(NAME, "a pipeline that returns a DataFrame", output);
  };
  const subject: Subject = { session, codecs, outputMode, build };
  try {
    await runStream(subject, []); // A query that cannot be streamed fails here, with its own error.
    await forAll(schedules(rows, maxRecords), check, (arrivals) => examine(subject, check, arrivals), examples);
  } finally {
    await session.stop();
  }
}

async function examine(subject: Subject, check: AnyStreamCheck, given: Arrival[]): Promise<Finding | undefined> {
  const { session, codecs } = subject;
  const inputs = Object.keys(codecs);
  let arrivals = given;
  let written: unknown[][] | undefined;
  const finding = (code: string, meaning: string, lines: string[], cause?: unknown): Finding => {
    const batches = batchesOf(arrivals, inputs);
    const counterexample = batches.map(({ rows, ending }) => ({ rows: asGiven(rows), ending }));
    return { code, meaning, counterexample, evidence: [...batches.flatMap(describe), ...lines], cause };
  };

  let expected: unknown[];
  try {
    // Each round leaves fewer batches, and no row of a single batch is late.
    for (let round = 0; written === undefined; round++) {
      const streamed = await runStream(subject, batchesOf(arrivals, inputs));
      if ("written" in streamed) ({ written } = streamed);
      else if (round === 0) arrivals = inOrderOfTime(arrivals);
      else if (streamed.lateIn > 0) arrivals = withoutCutBefore(arrivals, streamed.lateIn);
      else return finding("DIFFERS_FROM_BATCH", "The query drops a row as late, even in its first batch.", []);
    }
    const whole = byInput(arrivals, inputs);
    const frames = mapInputs(codecs, (codec, name) => session.createDataFrame(whole[name]!, codec));
    expected = await (await subject.build(frames)).collect();
  } catch (error) {
    return finding("PIPELINE_THREW", "The pipeline throws on this input.", [String(error)], error);
  }

  const actual = outcome(written, subject.outputMode, check.key ?? []);
  const lines = difference(actual, expected, { tolerance: check.tolerance });
  if (lines.length === 0) return undefined;
  const advice = roundingAdvice((tolerance) => difference(actual, expected, { tolerance }).length === 0);
  const meaning = `The stream ends with other rows than the batch query gives. Look for a step that depends on the time, on the order of rows or on where a batch ends.${advice}`;
  return finding("DIFFERS_FROM_BATCH", meaning, ["- batch query, + stream", ...lines]);
}

/** What a table holds once it has taken every batch. */
function outcome(written: readonly unknown[][], mode: OutputMode, key: readonly string[]): unknown[] {
  if (mode !== "update") return mode === "append" ? written.flat() : (written.at(-1) ?? []);
  const keyOf = (row: unknown): unknown[] =>
    key.map((name) => {
      if (name in Object(row)) return (row as Record<string, unknown>)[name];
      throw new AnalysisError(
        "UNRESOLVED_COLUMN",
        `The key of ${NAME} names "${name}", which the result does not have.`,
      );
    });
  return written.reduce(
    (table, rows) => [...table.filter((old) => !rows.some((row) => equal(keyOf(old), keyOf(row), 0))), ...rows],
    [],
  );
}

const ENDED = { next: [], restart: ["restart"], crash: ["crash after the batch was written, and restart"] };

const describe = ({ rows, ending }: Batch, index: number): string[] => [
  `batch ${index}: ${show(asGiven(rows))}`,
  ...ENDED[ending],
];

function pinned({ examples }: AnyStreamCheck, inputs: readonly string[]): Arrival[][] {
  type Given = readonly { readonly rows: unknown; readonly ending?: Ending }[];
  const rowsOf = (rows: unknown, input: string): unknown[] => (input === SOLE ? Object(rows) : Object(rows)[input]); // `fits` checks it.
  const fits = (batches: Given): boolean =>
    Array.isArray(batches) &&
    batches.length > 0 &&
    batches.every(
      (batch: Given[number] | null) =>
        ENDINGS.includes(batch?.ending ?? "next") &&
        inputs.every((input) => Array.isArray(rowsOf(batch?.rows, input))) &&
        inputs.some((input) => rowsOf(batch?.rows, input).length > 0),
    );
  const form = 'an array of batches that have rows, such as [{ rows: […], ending: "restart" }]';
  return examplesOf(NAME, examples as Given[] | undefined, form, fits).map((batches) =>
    batches.flatMap(({ rows, ending = "next" }) =>
      inputs
        .flatMap((input) => rowsOf(rows, input).map((row) => ({ input, row })))
        .map((arrival, i, all) => ({ ...arrival, ending: i === all.length - 1 ? ending : undefined })),
    ),
  );
}
