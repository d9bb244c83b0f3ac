import { UsageError } from "../../base/errors/lineal-error.js";
import { onDemand } from "../../base/on-demand.js";
import type { ActionOptions } from "../../core/rdd/run.js";
import { declaredSchema } from "../columns/marks.js";
import { choice, nameList, text } from "./arguments.js";
import { execute } from "./execution.js";
import type { Query, TableLayout } from "./query.js";
import { asText, isDatabase, mergeOptions, type OptionValue, type SourceOptions, splitPath } from "./source-options.js";
import type { AllColumns } from "./types/checks.js";
import type { ColumnName, Many } from "./types/operands.js";
import type { Row } from "./types/row.js";
import { asDeclared } from "./verbs/as-declared.js";
import { columnsNamed } from "./verbs/columns.js";

const files = onDemand<typeof import("../formats/write-table.js")>(module, "../formats/write-table.js");
const postgres = onDemand<typeof import("../formats/postgres/sink.js")>(module, "../formats/postgres/sink.js");

const MODES = {
  error: "error",
  errorifexists: "error",
  overwrite: "overwrite",
  append: "append",
  ignore: "ignore",
} as const;

/** What to do when the target exists already. */
export type SaveMode = keyof typeof MODES;

/** A format's options, with the action's `signal` among them if you like. */
export type WriteOptions = ActionOptions & Readonly<Record<string, OptionValue | AbortSignal | undefined>>;

/** What `df.write` gives. As in Spark, each setter changes this writer and returns it. A write is all or nothing. */
export class DataFrameWriter<out T = Row> {
  declare protected readonly row?: T;
  #format: string | undefined;
  #mode: (typeof MODES)[SaveMode] = "error";
  #options: SourceOptions = {};
  #partitionBy: readonly string[] = [];
  #upsertBy: readonly string[] = [];

  /** @internal */
  constructor(private readonly query: Query) {}

  /** Chooses the format that `save` writes: csv, json, text, arrow, avro, jdbc or, by default, parquet. */
  format(name: string): this {
    this.#format = text(name, "format");
    return this;
  }

  /** Says what to do if the target exists: `"error"` (the default), `"overwrite"`, `"append"` or `"ignore"`. */
  mode(mode: SaveMode): this {
    this.#mode = choice(mode, MODES, "a save mode");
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

  /** Writes a folder for each value of these columns, such as `year=2024/month=1`. */
  partitionBy<R, const C extends Many<ColumnName<R>>>(
    this: DataFrameWriter<R>,
    ...names: AllColumns<R, C>
  ): DataFrameWriter<R> {
    this.#partitionBy = nameList(names, "partitionBy");
    if (this.query.isReady) for (const name of this.#partitionBy) columnsNamed(this.query, name);
    return this;
  }

  /**
   * Makes a write to PostgreSQL an upsert: a row whose key is in the table updates the row there, and any other is
   * inserted, all in one transaction. It needs no mode. It is quickest with a unique index on the key;
   * without one, other writers of the table wait while the rows are merged.
   */
  upsertBy<R, const C extends Many<ColumnName<R>>>(
    this: DataFrameWriter<R>,
    ...names: AllColumns<R, C>
  ): DataFrameWriter<R> {
    const keys = nameList(names, "upsertBy");
    if (keys.length === 0) throw new UsageError("INVALID_ARGUMENT", "upsertBy needs the name of at least one column.");
    if (this.query.isReady) for (const name of keys) columnsNamed(this.query, name);
    this.#upsertBy = keys;
    if (this.#mode === "error") this.#mode = "append";
    return this;
  }

  /** Runs the query and writes it in the format that `format` chose. For a file format, `path` becomes a folder. */
  save(path?: string, options?: WriteOptions): Promise<void> {
    return this.#write(this.#format ?? "parquet", path, options);
  }

  /**
   * Runs the query and stores it as a table that SQL can name, in this session and in later ones. The table is a folder
   * under `sql.warehouse.dir`, unless the option `path` names another. The mode `"append"` matches columns by name, and
   * `"overwrite"` replaces the columns too.
   *
   * @example
   * await trips.write.mode("overwrite").partitionBy("zone").saveAsTable("saved_trips");
   * await session.table("saved_trips").count(); // 3
   */
  async saveAsTable(name: string, { signal, ...more }: WriteOptions = {}): Promise<void> {
    await this.query.host.tables.save(text(name, "saveAsTable"), this.query, this.#layout(more), this.#mode, {
      signal,
    });
  }

  /**
   * Runs the query and adds its rows to a table that exists, or replaces the table's rows in the mode `"overwrite"`. As
   * in SQL's INSERT, columns are matched by position, and a table's partition columns come last.
   *
   * @example
   * await trips.write.mode("overwrite").saveAsTable("more_trips");
   * await trips.write.insertInto("more_trips");
   * await session.table("more_trips").count(); // 6
   */
  async insertInto(name: string, { signal, ...more }: WriteOptions = {}): Promise<void> {
    if (this.#partitionBy.length > 0 || this.#mode === "ignore") {
      const message = 'insertInto writes to a table as it is, so it takes neither partitionBy nor the mode "ignore".';
      throw new UsageError("INVALID_ARGUMENT", message);
    }
    const [layout, overwrite] = [this.#layout(more), this.#mode === "overwrite"];
    await this.query.host.tables.insertInto(text(name, "insertInto"), this.query, overwrite, layout, { signal });
  }

  /** Runs the query and writes a folder of CSV files, one for each partition. */
  csv(path: string, options?: WriteOptions): Promise<void> {
    return this.#write("csv", path, options);
  }

  /** Runs the query and writes a folder of JSON Lines files, one for each partition. */
  json(path: string, options?: WriteOptions): Promise<void> {
    return this.#write("json", path, options);
  }

  /** Runs the query and writes a folder of Parquet files, one for each partition. */
  parquet(path: string, options?: WriteOptions): Promise<void> {
    return this.#write("parquet", path, options);
  }

  /** Writes a folder of Arrow IPC files, or of Arrow streams with the option `stream`. They are not compressed. */
  arrow(path: string, options?: WriteOptions): Promise<void> {
    return this.#write("arrow", path, options);
  }

  /** Runs the query and writes a folder of Avro container files, one for each partition. */
  avro(path: string, options?: WriteOptions): Promise<void> {
    return this.#write("avro", path, options);
  }

  /** Runs the query and writes a folder of text files, with a line for each row. There must be one column, of text. */
  text(path: string, options?: WriteOptions): Promise<void> {
    return this.#write("text", path, options);
  }

  /** Runs the query and writes it to a PostgreSQL table. `properties` holds `user`, `password` and other options. */
  jdbc(url: string, table: string, properties: WriteOptions = {}): Promise<void> {
    return this.#write("jdbc", undefined, { ...properties, url, dbtable: table } as WriteOptions);
  }

  #layout(more: WriteOptions): TableLayout {
    this.#refuseUpsert();
    const options = mergeOptions(this.#options, more as SourceOptions); // The signal is out.
    return { format: this.#format?.toLowerCase(), options, partitionBy: this.#partitionBy };
  }

  #refuseUpsert(): void {
    if (this.#upsertBy.length === 0) return;
    throw new UsageError("INVALID_ARGUMENT", 'upsertBy applies only to a database table, in the mode "append".');
  }

  async #write(format: string, target: string | undefined, { signal, ...more }: WriteOptions = {}): Promise<void> {
    const [mode, partitionBy, keys] = [this.#mode, this.#partitionBy, this.#upsertBy];
    const [option, options] = splitPath(mergeOptions(this.#options, more as SourceOptions)); // The signal is out.
    if (isDatabase(format) && partitionBy.length > 0) {
      throw new UsageError("INVALID_ARGUMENT", "partitionBy makes folders, so it does not apply to a database table.");
    }
    if (!isDatabase(format) || mode !== "append") this.#refuseUpsert();
    const path = isDatabase(format) ? undefined : text(target ?? option, format, "a path");
    if (!this.query.isReady) await this.query.ready({ signal });
    const query = asDeclared(this.query);
    const schema = declaredSchema(query.schema);
    const written = execute(query, format, { signal }, ({ execution: { rdd }, signal }) =>
      path === undefined
        ? postgres().writePostgres(rdd, schema, { mode, keys, options: asText(options), signal })
        : files().writeTable(rdd, schema, { format, path, mode, options, partitionBy, signal }),
    );
    this.query.lastRun = query.lastRun;
    await written;
  }
}
