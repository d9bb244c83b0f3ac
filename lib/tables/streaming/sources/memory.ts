import { UsageError } from "../../../base/errors/lineal-error.js";
import { BATCH_ROWS, type ColumnBatch } from "../../columns/batch.js";
import type { Schema } from "../../columns/data-type.js";
import { sliceBatch } from "../../columns/rows.js";
import { wholeNumber } from "../../dataframe/arguments.js";
import type { DataFrame } from "../../dataframe/dataframe.js";
import { invalidArgument } from "../../dataframe/invalid-argument.js";
import { Query, type QueryHost } from "../../dataframe/query.js";
import type { RowShape } from "../../dataframe/schema/specification.js";
import { Validator } from "../../dataframe/schema/validation.js";
import type { SourceOptions } from "../../dataframe/source-options.js";
import { sourceOf } from "../../dataframe/sources.js";
import { scanRelation } from "../../planner/analysis/relations.js";
import type { SourceReader, SourceRun, StreamSource } from "./source.js";

/** What `session.readStream.memory()` gives. */
export interface MemoryStream<out T> {
  /** Checks and copies some rows now, as `createDataFrame` does. The next batch reads them. */
  addData(rows: Iterable<unknown>): void;
  /** @internal Says that no row will follow, so that the last windows close. */
  end(): void;
  /** The stream as a DataFrame. */
  toDF(): DataFrame<T>;
}

/** An offset is a number of rows. */
export class MemorySource implements StreamSource<number> {
  readonly description = "Memory";
  readonly identity = "memory";
  readonly schema: Schema;
  readonly isTyped: boolean;
  readonly #validator: Validator;
  readonly #limit: number = 1_000_000;
  readonly #added: { readonly start: number; readonly batch: ColumnBatch }[] = [];
  #rows = 0;
  hasEnded = false;

  constructor(
    private readonly host: QueryHost,
    shape: RowShape | undefined,
    options: SourceOptions,
  ) {
    if (!shape) throw new UsageError("CANNOT_INFER_SCHEMA", "A memory stream needs readStream.schema(...) first.");
    for (const [name, value] of Object.entries(options)) {
      if (name.toLowerCase() === "maxrowspertrigger") this.#limit = wholeNumber(Number(value), name, 1);
      else throw new UsageError("UNKNOWN_OPTION", `A memory stream has no option "${name}", only maxRowsPerTrigger.`);
    }
    this.schema = shape.schema;
    this.isTyped = shape.isTyped === true;
    this.#validator = new Validator(shape, host.environment().timeZone);
  }

  add(given: Iterable<unknown>): void {
    if (typeof given !== "object" || given === null || !(Symbol.iterator in given)) {
      throw invalidArgument("addData", "an array of rows", given);
    }
    const batch = this.#validator.convert([...given]);
    if (batch.length > 0) this.#added.push({ start: this.#rows, batch });
    this.#rows += batch.length;
  }

  async open({ planned = 0, availableNow }: SourceRun<number>): Promise<SourceReader<number>> {
    if (planned > this.#rows) {
      const message = `The checkpoint has read ${planned} rows of a memory stream, but this one has only ${this.#rows}.`;
      throw new UsageError(
        "CHECKPOINT_MISMATCH",
        `${message} Add the same rows again, or use a new checkpoint folder.`,
      );
    }
    const last = availableNow ? this.#rows : Infinity;
    return {
      next: async (from = 0) => {
        const to = Math.min(from + this.#limit, this.#rows, last);
        return to > from ? to : undefined;
      },
      isExhausted: (at = 0) => this.hasEnded && at === this.#rows,
      read: async (from = 0, to) => this.#between(from, to),
    };
  }

  #between(from: number, to: number): Query {
    const first = this.#added.findLastIndex(({ start }) => start <= from);
    const batches: ColumnBatch[] = [];
    for (const { start, batch } of this.#added.slice(first)) {
      const end = Math.min(batch.length, to - start);
      for (let at = Math.max(0, from - start); at < end; at += BATCH_ROWS) {
        batches.push(sliceBatch(batch, at, Math.min(end, at + BATCH_ROWS)));
      }
    }
    const { context } = this.host;
    const count = Math.min(context.defaultParallelism, Math.ceil((to - from) / BATCH_ROWS));
    const edge = (partition: number): number => Math.floor((partition * batches.length) / count);
    const partitions = Array.from({ length: count }, (_, i) => batches.slice(edge(i), edge(i + 1)));
    return Query.of(this.host, scanRelation(sourceOf(context, this.schema, partitions)), this.isTyped);
  }
}
