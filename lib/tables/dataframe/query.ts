import { AnalysisError, UsageError } from "../../base/errors/lineal-error.js";
import type { SaveMode } from "../../base/files/contract.js";
import type { Context } from "../../core/rdd/context.js";
import type { ActionOptions } from "../../core/rdd/run.js";
import type { StorageLevel } from "../../core/storage/storage-level.js";
import type { Schema } from "../columns/data-type.js";
import { QueryExecution } from "../operators/query-execution.js";
import { analyze } from "../planner/analysis/analyze.js";
import type { Environment } from "../planner/analysis/environment.js";
import { schemaOf } from "../planner/analysis/relations.js";
import type { LogicalPlan } from "../planner/logical/plan.js";
import type { AnalyzedPlan, Relation, RelationColumn } from "../planner/logical/relation.js";
import type { ParsedPlan, Syntax } from "../planner/syntax/tree.js";
import type { Commands } from "./commands.js";
import { SchemaPendingError } from "./later.js";
import type { SourceOptions } from "./source-options.js";
import type { StreamingQuery, StreamRequest } from "./streaming-query.js";

export type Analyzed = Extract<ParsedPlan, { kind: "analyzed" }>;

/**
 * What a DataFrame or a view stands for. It is analysed at once, so that a mistake fails at the call that made it,
 * unless `build` needs a look at the data: then it waits for `ready`, and so does every query made from it.
 */
export class Query {
  /** The latest run of the whole query, which `explain` reports on. */
  lastRun: Planned | undefined;
  /** The SQL that it began as, if it did. The UI shows it. */
  text: string | undefined;
  #analyzed: Analyzed | undefined;
  #onReady: (() => void)[] = [];

  constructor(
    readonly host: QueryHost,
    private readonly build: () => ParsedPlan,
    private readonly environment: Environment = host.environment(),
  ) {
    this.#attempt();
  }

  static of(host: QueryHost, relation: Relation, isTyped = false): Query {
    return Query.typedIf(isTyped, host, () => ({ kind: "analyzed", relation }));
  }

  static typedIf(isTyped: boolean, host: QueryHost, build: () => ParsedPlan): Query {
    return new Query(host, build, { ...host.environment(), isTyped });
  }

  /** Whether the compiler knows the type of the rows: they came with a codec or as objects, and no SQL has made them anew. */
  get isTyped(): boolean {
    return this.environment.isTyped === true;
  }

  /** Throws a SchemaPendingError while the query is waiting. */
  get plan(): Analyzed {
    if (this.#analyzed) return this.#analyzed;
    const parsed = this.build();
    this.#analyzed =
      parsed.kind === "analyzed" ? parsed : { kind: "analyzed", relation: analyze(parsed, this.environment), parsed };
    for (const listener of this.#onReady.splice(0)) listener();
    return this.#analyzed;
  }

  /** The query as a part of another. One that reads an `outer()` column is analysed only there. */
  get part(): ParsedPlan {
    try {
      return this.plan;
    } catch (error) {
      if (needsOuterQuery(error)) return this.build();
      throw error;
    }
  }

  get isReady(): boolean {
    return this.#attempt() === undefined;
  }

  get relation(): Relation {
    return this.plan.relation;
  }

  get columns(): RelationColumn[] {
    return this.relation.columns.filter((column) => !column.hidden);
  }

  get schema(): Schema {
    return schemaOf(this.relation);
  }

  derive(step: (child: ParsedPlan) => ParsedPlan, isTyped = this.isTyped): Query {
    return Object.assign(
      Query.typedIf(isTyped, this.host, () => step(this.part)),
      { text: this.text },
    );
  }

  combine(
    other: Query,
    step: (left: ParsedPlan, right: ParsedPlan) => ParsedPlan,
    isTyped = this.isTyped && other.isTyped,
  ): Query {
    if (other.host !== this.host) {
      throw new UsageError("DIFFERENT_SESSIONS", "These DataFrames belong to different sessions, so they cannot meet.");
    }
    return this.derive((left) => step(left, other.part), isTyped);
  }

  async ready(options: ActionOptions = {}): Promise<void> {
    for (let pending = this.#attempt(); pending; pending = this.#attempt()) await pending.wait(options);
    await this.host.commands.before(options);
  }

  /** Whether an action need not wait for `ready`. */
  get canRun(): boolean {
    return this.isReady && !this.host.commands.hasUnattended;
  }

  /** Calls `listener` as soon as the query is analysed, which is usually now. */
  whenReady(listener: () => void): void {
    if (this.#analyzed) listener();
    else this.#onReady.push(listener);
  }

  #attempt(): Pick<SchemaPendingError, "wait"> | undefined {
    try {
      void this.plan;
      return undefined;
    } catch (error) {
      if (error instanceof SchemaPendingError) return error;
      if (needsOuterQuery(error)) return { wait: () => Promise.reject(error) };
      throw error;
    }
  }
}

const needsOuterQuery = (error: unknown): error is AnalysisError =>
  error instanceof AnalysisError && error.code === "UNRESOLVED_OUTER_REFERENCE";

/** The plans whose rows a session has been asked to keep. */
export interface CachedPlans {
  /** Another object after each change. */
  readonly version: object;
  add(query: Query, level: StorageLevel): void;
  remove(query: Query): void;
  levelOf(query: Query): StorageLevel | undefined;
  /** The plan, reading from the cache wherever a part of it is there. */
  substitute(plan: AnalyzedPlan): AnalyzedPlan;
}

/** What a writer asks of the tables in the warehouse. */
export interface TableWrites {
  save(name: string, query: Query, layout: TableLayout, mode: SaveMode, options: ActionOptions): Promise<void>;
  insertInto(
    name: string,
    query: Query,
    overwrite: boolean,
    layout: TableLayout,
    options: ActionOptions,
  ): Promise<void>;
}

/** What a DataFrame asks of the streaming engine, which is built on DataFrames. */
export interface StreamHost {
  readonly verbs: {
    withWatermark(query: Query, name: unknown, delay: unknown): Query;
    /** Only for a query that reads a stream. */
    dropDuplicates(query: Query, names: readonly unknown[], isWithinWatermark: boolean): Query;
    flatMapGroupsWithState(query: Query, keys: readonly Syntax[], options: unknown, f: unknown): Query;
  };
  start(query: Query, request: StreamRequest): Promise<StreamingQuery>;
}

export interface TableLayout {
  /** Missing if the user has not chosen one. */
  readonly format: string | undefined;
  /** The option `path` keeps the rows outside the warehouse. */
  readonly options: SourceOptions;
  readonly partitionBy: readonly string[];
}

/** What DataFrames need of their session. */
export interface QueryHost {
  readonly context: Context;
  readonly cache: CachedPlans;
  readonly commands: Commands;
  readonly tables: TableWrites;
  readonly streams: StreamHost;
  /** The views, functions and time zone of this moment. Later changes do not reach it. */
  environment(): Environment;
  parseExpression(text: string): Syntax;
  createView(name: string, query: Query, ifExists: "error" | "replace" | "ignore"): void;
}

/** A query in each of its later phases. */
export interface Planned {
  readonly analyzed: AnalyzedPlan;
  readonly optimized: LogicalPlan;
  readonly execution: QueryExecution;
  /** Whether the settings and the caches are still those that it was planned under. */
  isCurrent(): boolean;
}
