import type { Schema } from "../columns/data-type.js";
import { text } from "./arguments.js";
import { type DataFrame, frame } from "./dataframe.js";
import { openSource } from "./open-source.js";
import type { QueryHost } from "./query.js";
import type { Codec } from "./schema/codec.js";
import { type RowShape, rowShapeOf, type SchemaSpec } from "./schema/specification.js";
import { mergeOptions, type OptionValue, type SourceOptions } from "./source-options.js";
import type { Row, RowOf } from "./types/row.js";

/** A file, a folder or a glob, or a list of them. */
export type Paths = string | readonly string[];

/** What `session.read` gives. As in Spark, each setter changes this reader and returns it. */
export class DataFrameReader<out T = Row> {
  #format = "parquet";
  #options: SourceOptions = {};
  #shape: RowShape | undefined;

  /** @internal */
  constructor(private readonly host: QueryHost) {}

  /** Chooses the format that `load` reads: csv, json, text, arrow, avro, excel, delta, jdbc or, by default, parquet. */
  format(name: string): this {
    this.#format = text(name, "format");
    return this;
  }

  /** Sets one of the format's options. An option that the format does not have is an error. */
  option(name: string, value: OptionValue): this {
    return this.options({ [name]: value });
  }

  /** Sets several options, as `option` does. */
  options(options: SourceOptions): this {
    this.#options = mergeOptions(this.#options, options);
    return this;
  }

  /** Gives the columns their types, so that no job has to infer them. A codec also types and validates the rows. */
  schema<A>(codec: Codec<A>): DataFrameReader<RowOf<A>>;
  schema(ddl: string | Schema): DataFrameReader;
  schema(given: SchemaSpec): DataFrameReader<unknown> {
    this.#shape = rowShapeOf(given, "schema");
    return this;
  }

  /**
   * Opens files or a database table, in the format that `format` chose. The rows are read when an action needs them.
   */
  load(...paths: Paths[]): Promise<DataFrame<T>> {
    return this.#open(this.#format, paths.flat());
  }

  /**
   * Opens CSV files. It finds the header, the delimiter, the encoding and the types by itself. Without a `schema`, a job
   * reads every row now to find the types.
   */
  csv(paths: Paths, options?: SourceOptions): Promise<DataFrame<T>> {
    return this.#open("csv", paths, options);
  }

  /** Opens files of JSON Lines, or of an array of objects. Without a `schema`, a job reads them now for the types. */
  json(paths: Paths, options?: SourceOptions): Promise<DataFrame<T>> {
    return this.#open("json", paths, options);
  }

  /** Opens Parquet files. A query then reads only the columns and row groups that it needs. */
  parquet(paths: Paths, options?: SourceOptions): Promise<DataFrame<T>>;
  parquet(...paths: string[]): Promise<DataFrame<T>>;
  parquet(...given: (Paths | SourceOptions | undefined)[]): Promise<DataFrame<T>> {
    const isPaths = (one: unknown): one is Paths => typeof one === "string" || Array.isArray(one);
    return this.#open(
      "parquet",
      given.filter(isPaths).flat(),
      given.find((one): one is SourceOptions => !isPaths(one)),
    );
  }

  /** Opens Arrow IPC files, which are also called Feather files, and Arrow streams. */
  arrow(paths: Paths, options?: SourceOptions): Promise<DataFrame<T>> {
    return this.#open("arrow", paths, options);
  }

  /** Opens Avro container files. A query passes over every field of a record, even those that it does not use. */
  avro(paths: Paths, options?: SourceOptions): Promise<DataFrame<T>> {
    return this.#open("avro", paths, options);
  }

  /**
   * Opens one sheet of each .xlsx workbook: the first, unless the option `sheet` names another. The option `range`
   * picks cells, such as `"A3:D20"`. It reads the sheet once now, to find the header and the types.
   */
  excel(paths: Paths, options?: SourceOptions): Promise<DataFrame<T>> {
    return this.#open("excel", paths, options);
  }

  /**
   * Opens a Delta Lake table, at its latest version or at `versionAsOf`. It reads the table's log now, so later commits
   * do not change the rows.
   */
  delta(path: string, options?: SourceOptions): Promise<DataFrame<T>> {
    return this.#open("delta", path, options);
  }

  /** Opens text files, with a row for each line in the column `value`. */
  text(paths: Paths, options?: SourceOptions): Promise<DataFrame<T>> {
    return this.#open("text", paths, options);
  }

  /** Opens a PostgreSQL table, or a query in parentheses. `properties` holds `user`, `password` and other options. */
  jdbc(url: string, table: string, properties: SourceOptions = {}): Promise<DataFrame<T>> {
    return this.#open("jdbc", [], { ...properties, url, dbtable: table });
  }

  async #open(format: string, given: Paths, more?: SourceOptions): Promise<DataFrame<T>> {
    const paths = [given].flat().map((path) => text(path, format, "a path"));
    return frame(
      await openSource(this.host, { format, paths, options: mergeOptions(this.#options, more), shape: this.#shape }),
    );
  }
}
