import { onDemand } from "../base/on-demand.js";
import type { Context } from "../core/rdd/context.js";
import type { RDD } from "../core/rdd/rdd.js";
import type { Schema } from "../tables/columns/data-type.js";
import { type DataFrame, frame } from "../tables/dataframe/dataframe.js";
import type { DataFrameReader } from "../tables/dataframe/reader.js";
import type { Codec } from "../tables/dataframe/schema/codec.js";
import type { StreamingQueries } from "../tables/dataframe/streaming-query.js";
import type { Operand } from "../tables/dataframe/types/operands.js";
import type { RowOf } from "../tables/dataframe/types/row.js";
import type { SqlState } from "../tables/sql/sql-state.js";
import type { DataStreamReader } from "../tables/streaming/stream-reader.js";
import type { Catalog, UdfRegistry } from "./catalog.js";

const states = onDemand<typeof import("../tables/sql/sql-state.js")>(module, "../tables/sql/sql-state.js");
const statements = onDemand<typeof import("../tables/sql/statements.js")>(module, "../tables/sql/statements.js");
const readers = onDemand<typeof import("../tables/dataframe/reader.js")>(module, "../tables/dataframe/reader.js");
const sources = onDemand<typeof import("../tables/dataframe/sources.js")>(module, "../tables/dataframe/sources.js");
const streamReaders = onDemand<typeof import("../tables/streaming/stream-reader.js")>(
  module,
  "../tables/streaming/stream-reader.js",
);
const catalogs = onDemand<typeof import("./catalog.js")>(module, "./catalog.js");

/** Values for `?`, in order, or for `:name`. */
export type SqlParameters = readonly Operand[] | Readonly<Record<string, Operand>>;

/** The part of a session that makes DataFrames. A program that uses only RDDs never loads what is behind it. */
export abstract class DataFrameEntry {
  /** @internal */
  abstract readonly context: Context;
  #made: SqlState | undefined;

  get #state(): SqlState {
    return (this.#made ??= new (states().SqlState)(this.context));
  }

  /** @internal Ends when the statements that nobody has awaited have. There is nothing to wait for if there are none. */
  protected get unattended(): Promise<void> | undefined {
    return this.#made?.commands.hasUnattended ? this.#made.commands.before({}) : undefined;
  }

  /** A new reader of files and databases: `await session.read.csv("trips.csv")`. */
  get read(): DataFrameReader {
    return new (readers().DataFrameReader)(this.#state);
  }

  /** A new reader of data that keeps arriving: `await session.readStream.schema(Trip).json("incoming/")`. */
  get readStream(): DataStreamReader {
    return new (streamReaders().DataStreamReader)(this.#state);
  }

  /** The streaming queries that are running. */
  get streams(): StreamingQueries {
    return this.#state.streams;
  }

  /**
   * Makes a DataFrame of rows that an io-ts codec describes. An array is checked and copied now, and an RDD is checked
   * as it runs. A row is an object, or an array in the order of the codec's fields.
   *
   * @example
   * const City = t.type({ name: t.string, people: codecs.int });
   * await session.createDataFrame([["Oslo", 717_710]], City).collect(); // [{ name: "Oslo", people: 717_710 }]
   */
  createDataFrame<A>(rows: Iterable<unknown> | RDD<unknown>, codec: Codec<A>): DataFrame<RowOf<A>>;
  /** The same with DDL text such as `"id INT, name STRING"`, a schema, or just names for rows that are arrays. */
  createDataFrame(rows: Iterable<unknown> | RDD<unknown>, schema: string | Schema | readonly string[]): DataFrame;
  /**
   * A DataFrame of an Arrow table, from Flechette or from `apache-arrow`. The table is copied now, a column at a time.
   *
   * @example
   * await session.createDataFrame(await trips.toArrow()).count(); // 3
   */
  createDataFrame(table: {
    readonly schema: { readonly fields: readonly unknown[] };
    readonly numRows: number;
  }): DataFrame;
  /** A DataFrame whose column types are inferred from all the rows. */
  createDataFrame<A>(rows: Iterable<A>): DataFrame<RowOf<A>>;
  createDataFrame(rows: unknown, schema?: unknown): DataFrame<unknown> {
    return frame(sources().createQuery(this.#state, rows, schema));
  }

  /**
   * Runs one statement of Spark SQL. A query is checked now, and runs at its first action. Parameters are always
   * values, and are never pasted into the text. A statement that changes a table begins now: await its `collect()`.
   *
   * @example
   * await session.sql("SELECT id FROM range(5) WHERE id > :least", { least: 3 }).collect(); // [{ id: 4 }]
   */
  sql(text: string, parameters?: SqlParameters): DataFrame {
    return frame(statements().runSql(this.#state, text, parameters));
  }

  /** The view or the stored table of this name, as a DataFrame. Each action reads the table's rows of that moment. */
  table(name: string): DataFrame {
    return frame(this.#state.table(name));
  }

  /** Lists, caches and drops the tables and views that SQL can name. */
  get catalog(): Catalog {
    return new (catalogs().Catalog)(this.#state);
  }

  /**
   * Registers your own functions for SQL to call.
   *
   * @example
   * session.udf.register("shout", (text: string) => `${text}!`);
   * await session.sql("SELECT shout('hi') AS said").collect(); // [{ said: "hi!" }]
   */
  get udf(): UdfRegistry {
    return new (catalogs().UdfRegistry)(this.#state);
  }
}
