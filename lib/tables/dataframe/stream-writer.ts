import { UsageError } from "../../base/errors/lineal-error.js";
import { choice, nameList, text } from "./arguments.js";
import type { DataFrame } from "./dataframe.js";
import { invalidArgument } from "./invalid-argument.js";
import type { Query } from "./query.js";
import { mergeOptions, type OptionValue, type SourceOptions, splitPath } from "./source-options.js";
import { streamedRows } from "./streamed-rows.js";
import type { AllColumns } from "./types/checks.js";
import type { ColumnName, Many } from "./types/operands.js";
import type { Row } from "./types/row.js";
import { columnsNamed } from "./verbs/columns.js";
import type { OutputMode, StreamingQuery, StreamRequest, Trigger } from "./streaming-query.js";

const MODES = { append: "append", update: "update", complete: "complete" } as const;

/** What `df.writeStream` gives. As in Spark, each setter changes this writer and returns it. */
export class DataStreamWriter<out T = Row> {
  declare protected readonly row?: T;
  #request: StreamRequest = { format: "parquet", outputMode: "append", options: {}, partitionBy: [], upsertBy: [] };

  /** @internal */
  constructor(private readonly query: Query) {}

  /** Chooses the sink: a file format (parquet by default), jdbc, kafka, console or memory. */
  format(name: string): this {
    return this.#with({ format: text(name, "format").toLowerCase(), eachBatch: undefined });
  }

  /** Says which rows a batch writes: final ones (`"append"`, the default), changed ones (`"update"`) or all (`"complete"`). */
  outputMode(mode: OutputMode): this {
    return this.#with({ outputMode: choice(mode, MODES, "an output mode") });
  }

  /** Says when batches run. By default, each begins as soon as the last has ended and there is new input. */
  trigger(trigger: Trigger): this {
    return this.#with({ trigger });
  }

  /** Names the query. The memory sink makes a view of this name. */
  queryName(name: string): this {
    return this.option("queryName", text(name, "queryName"));
  }

  /** Sets one of the sink's options, or `checkpointLocation`: the folder from which the query resumes after a restart. */
  option(name: string, value: OptionValue): this {
    return this.options({ [name]: value });
  }

  /** Sets several options, as `option` does. */
  options(options: SourceOptions): this {
    return this.#with({ options: mergeOptions(this.#request.options, options) });
  }

  /** Writes a folder for each value of these columns, such as `year=2024/month=1`. */
  partitionBy<R, const C extends Many<ColumnName<R>>>(
    this: DataStreamWriter<R>,
    ...names: AllColumns<R, C>
  ): DataStreamWriter<R> {
    return this.#with({ partitionBy: this.#columns(names, "partitionBy") });
  }

  /** Makes a write to PostgreSQL an upsert: a row whose key is in the table updates the row there. */
  upsertBy<R, const C extends Many<ColumnName<R>>>(
    this: DataStreamWriter<R>,
    ...names: AllColumns<R, C>
  ): DataStreamWriter<R> {
    const upsertBy = this.#columns(names, "upsertBy");
    if (upsertBy.length > 0) return this.#with({ upsertBy });
    throw new UsageError("INVALID_ARGUMENT", "upsertBy needs the name of at least one column.");
  }

  /**
   * Hands each batch to a function on the driver, as an ordinary DataFrame that lasts until the function has finished.
   * After a crash, the last batch may come again with the same id. The `signal` aborts when the query is stopped.
   */
  foreachBatch<R>(
    this: DataStreamWriter<R>,
    f: (rows: DataFrame<R>, batchId: number, options: { readonly signal: AbortSignal }) => unknown,
  ): DataStreamWriter<R> {
    if (typeof f !== "function") throw invalidArgument("foreachBatch", "a function", f);
    return this.#with({ format: "foreachbatch", eachBatch: f });
  }

  /** Checks that the query can be streamed, opens its checkpoint, and starts it. A file format takes a folder as `path`. */
  async start(path?: string): Promise<StreamingQuery> {
    const [option, options] = splitPath(this.#request.options);
    const target = path === undefined ? option : text(path, "start", "a path");
    return this.query.host.streams.start(this.query, { ...this.#request, options, path: target });
  }

  /**
   * Starts the query, and gives the rows that it writes. The query waits for the loop, and leaving the loop stops it.
   * A batch counts as done when the loop asks for more after its last row, so a restart gives an unfinished batch again.
   *
   * @example
   * const words = session.readStream.schema("word STRING").memory();
   * words.addData([{ word: "fig" }]);
   * for await (const { word } of words.toDF().writeStream.trigger({ availableNow: true })) console.log(word);
   */
  [Symbol.asyncIterator](): AsyncIterableIterator<T> {
    return streamedRows(this.query, this.#request);
  }

  #with(change: Partial<StreamRequest>): this {
    this.#request = { ...this.#request, ...change };
    return this;
  }

  #columns(given: readonly unknown[], user: string): string[] {
    const names = nameList(given, user);
    if (this.query.isReady) for (const name of names) columnsNamed(this.query, name);
    return names;
  }
}
