import type { Schema } from "../columns/data-type.js";
import { text } from "../dataframe/arguments.js";
import { type DataFrame, frame } from "../dataframe/dataframe.js";
import type { QueryHost } from "../dataframe/query.js";
import type { Codec } from "../dataframe/schema/codec.js";
import { type RowShape, rowShapeOf, type SchemaSpec } from "../dataframe/schema/specification.js";
import { mergeOptions, type OptionValue, type SourceOptions } from "../dataframe/source-options.js";
import type { Row, RowOf } from "../dataframe/types/row.js";
import { MemorySource, type MemoryStream } from "./sources/memory.js";
import { sourceFor } from "./sources/registry.js";
import { streamOf } from "./sources/stream-scan.js";

/** What `session.readStream` gives. As in Spark, each setter changes this reader and returns it. */
export class DataStreamReader<out T = Row> {
  #format = "parquet";
  #options: SourceOptions = {};
  #shape: RowShape | undefined;

  /** @internal */
  constructor(private readonly host: QueryHost) {}

  /** Chooses the source that `load` reads: a file format (parquet by default), kafka or rate. */
  format(name: string): this {
    this.#format = text(name, "format").toLowerCase();
    return this;
  }

  /** Sets one of the source's options. An option that the source does not have is an error. */
  option(name: string, value: OptionValue): this {
    return this.options({ [name]: value });
  }

  /** Sets several options, as `option` does. */
  options(options: SourceOptions): this {
    this.#options = mergeOptions(this.#options, options);
    return this;
  }

  /** Gives the columns their types. A codec also types and validates the rows. */
  schema<A>(codec: Codec<A>): DataStreamReader<RowOf<A>>;
  schema(ddl: string | Schema): DataStreamReader;
  schema(given: SchemaSpec): DataStreamReader<unknown> {
    this.#shape = rowShapeOf(given, "schema");
    return this;
  }

  /** Opens the source that `format` chose. Nothing is read until a query starts. */
  load(path?: string): Promise<DataFrame<T>> {
    return this.#open(this.#format, path);
  }

  /** Reads each CSV file that appears in a folder. */
  csv(path: string, options?: SourceOptions): Promise<DataFrame<T>> {
    return this.#open("csv", path, options);
  }

  /** Reads each JSON file that appears in a folder. */
  json(path: string, options?: SourceOptions): Promise<DataFrame<T>> {
    return this.#open("json", path, options);
  }

  /** Reads each Parquet file that appears in a folder. */
  parquet(path: string, options?: SourceOptions): Promise<DataFrame<T>> {
    return this.#open("parquet", path, options);
  }

  /** Reads each Arrow file that appears in a folder. */
  arrow(path: string, options?: SourceOptions): Promise<DataFrame<T>> {
    return this.#open("arrow", path, options);
  }

  /** Reads each Avro file that appears in a folder. */
  avro(path: string, options?: SourceOptions): Promise<DataFrame<T>> {
    return this.#open("avro", path, options);
  }

  /** Reads each Excel file that appears in a folder. */
  excel(path: string, options?: SourceOptions): Promise<DataFrame<T>> {
    return this.#open("excel", path, options);
  }

  /** Reads each text file that appears in a folder. */
  text(path: string, options?: SourceOptions): Promise<DataFrame<T>> {
    return this.#open("text", path, options);
  }

  /**
   * Makes a stream of the rows that you add to it, for tests. It needs a `schema`, and keeps all its rows in memory. The
   * option `maxRowsPerTrigger` limits a batch.
   *
   * @example
   * const words = session.readStream.schema("word STRING").memory();
   * const query = await words.toDF().writeStream.format("memory").queryName("seen").start();
   * words.addData([{ word: "fig" }]);
   * await query.processAllAvailable();
   * await query.stop();
   * await session.table("seen").collect(); // [{ word: "fig" }]
   */
  memory(): MemoryStream<T> {
    const source = new MemorySource(this.host, this.#shape, this.#options);
    const query = streamOf(this.host, source);
    return { addData: (rows) => source.add(rows), end: () => void (source.hasEnded = true), toDF: () => frame(query) };
  }

  async #open(format: string, path: string | undefined, more?: SourceOptions): Promise<DataFrame<T>> {
    const paths = path === undefined ? [] : [text(path, format, "a path")];
    const request = { format, paths, options: mergeOptions(this.#options, more), shape: this.#shape };
    return frame(streamOf(this.host, await sourceFor(format)(this.host, request)));
  }
}
