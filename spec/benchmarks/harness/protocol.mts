/**
 * How the harness talks to an engine, in any language. An engine is a process. It finds its `Job` as JSON in the
 * variable BENCHMARK_JOB, loads what the job needs, and prints `MARK` and an empty object. Then, for each line of its
 * input, it runs the case of that name and prints `MARK` and a `Reply`.
 */
export const MARK = "@benchmark ";

/** Numbers that sum up a result. All engines must agree on them. */
export type Answer = readonly number[];

/** A decimal is given as a number, and a date as text. */
export type Cell = number | string | null;

/** A whole result, for a query that gives few rows. */
export interface Rows {
  readonly rows: readonly (readonly Cell[])[];
}

export interface Reply {
  readonly seconds: number;
  readonly answer: Answer | Rows;
}

export interface Query {
  readonly sql: string;
  /** Gives the answer, from the result as the table `answer`. It is not timed. */
  readonly check: string;
}

export interface Table {
  readonly path: string;
  /**
   * `cached` is a Parquet file that is loaded before the clock starts, and `view` is one that is only given its name
   * then. Each run opens the others anew.
   */
  readonly source: "cached" | "view" | "parquet" | "csv";
  /** Names and SQL types. A CSV file without them has its types inferred. */
  readonly columns?: readonly (readonly [name: string, type: "string" | "int" | "double"])[];
  /** Text columns with few values, for the engines that want to be told. */
  readonly categories?: readonly string[];
}

export interface Job {
  /** The number of records, for a program that makes its own. */
  readonly size?: number;
  readonly file?: string;
  readonly tables?: Readonly<Record<string, Table>>;
  readonly queries?: Readonly<Record<string, Query>>;
  /** The paths of queries whose answer is their `Rows`. Fetching those is timed too. */
  readonly queryFiles?: Readonly<Record<string, string>>;
  readonly database?: { readonly url: string; readonly user: string; readonly password: string };
}

export const THREADS = 2;
