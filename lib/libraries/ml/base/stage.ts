import { UsageError } from "../../../index.js";
import { invalid } from "../../arguments.js";
import { kindOf } from "../stored/kinds.js";
import { loadStage, saveStage } from "../stored/model-file.js";
import type { Flow } from "./flow.js";
import { choice, type ParamTable, settle } from "./params.js";

export interface SaveModelOptions {
  /** What to do if the folder exists: by default, `"error"`. */
  readonly mode?: "error" | "overwrite" | "ignore" | undefined;
}

/** New values for the parameters of some stages. */
export type Changes = ReadonlyMap<Stage, object>;

const DISTINCT = new Set(["featuresCol", "rawPredictionCol", "probabilityCol", "predictionCol"]);

declare const flow: unique symbol;

/**
 * One step of a pipeline: a transformer, or an estimator that learns one. A stage never changes.
 * `F` says which columns it needs and adds, and `S` is its parameters.
 */
export abstract class Stage<out F extends Flow = Flow, out S extends object = object> {
  declare readonly [flow]: F;
  /** The parameters, with the defaults filled in. */
  readonly params: S;

  /** @internal Every class of stage is constructed from its parameters and what it has learned, and stored as those. */
  constructor(
    table: ParamTable<S>,
    params: unknown,
    /** @internal Plain data, typed arrays and other stages. */
    readonly learned?: unknown,
  ) {
    this.params = settle(this.kind, table, params);
    const names = Object.entries(this.params).flatMap(([key, name]) => (DISTINCT.has(key) ? [name as string] : []));
    if (new Set(names).size < names.length) throw invalid(this.kind, "a different name for each of its columns", names);
  }

  /** @internal The name of its class. */
  get kind(): string {
    return kindOf(this) ?? this.constructor.name;
  }

  /**
   * Reads what `save` wrote, with no session. The compiler cannot know the columns of what is loaded, so those are
   * checked when it is used.
   */
  static async load<T extends Stage>(this: { readonly prototype: T; readonly name: string }, path: string): Promise<T> {
    const stage = await loadStage(path);
    if (Object.prototype.isPrototypeOf.call(this.prototype, stage as object)) return stage as T;
    const { kind } = stage as Stage;
    throw new UsageError("WRONG_MODEL", `${path} holds a ${kind}, not a ${this.name}. Use ${kind}.load.`);
  }

  /** Writes the stage to a folder, on disk or on S3, all or nothing. It needs no session. */
  async save(path: string, options?: SaveModelOptions): Promise<void> {
    await saveStage(this, path, settle("save", { mode: choice("error", "overwrite", "ignore") }, options).mode);
  }

  /** A stage like this one, with other values for some parameters. The names of its columns stay as they are. */
  copy(params: { readonly [K in keyof S as K extends `${string}Col${"" | "s"}` ? never : K]?: S[K] } = {}): this {
    const renamed = Object.keys(params).find((name) => /Cols?$/.test(name));
    if (renamed) throw invalid("copy", "parameters other than the names of columns", renamed);
    return this.rebuilt({ ...this.params, ...params }, this.learned);
  }

  /** @internal A copy with the changes made, to this stage or to those within it. */
  changed(changes: Changes): this {
    return changes.has(this) ? this.rebuilt({ ...this.params, ...changes.get(this) }, this.learned) : this;
  }

  /** @internal */
  protected rebuilt(params: object, learned: unknown): this {
    return new (this.constructor as new (params: object, learned: unknown) => this)(params, learned);
  }
}

export type FlowOf<T extends Stage> = T[typeof flow];
