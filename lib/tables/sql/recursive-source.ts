import { randomUUID } from "node:crypto";
import { LimitError } from "../../base/errors/lineal-error.js";
import { deferred } from "../../core/rdd/primitives.js";
import type { RDD } from "../../core/rdd/rdd.js";
import { actionOf, type ActionOptions } from "../../core/rdd/run.js";
import { StorageLevel } from "../../core/storage/storage-level.js";
import type { ColumnBatch } from "../columns/batch.js";
import { concatBatches } from "../columns/rows.js";
import { planned } from "../dataframe/execution.js";
import { running } from "../dataframe/plan-sources.js";
import { Query, type QueryHost } from "../dataframe/query.js";
import { sourceOf } from "../dataframe/sources.js";
import { coalesce } from "../dataframe/verbs/layout.js";
import { distinct, limit } from "../dataframe/verbs/rows.js";
import type { TableSource } from "../formats/table-source.js";
import { rowCount } from "../operators/batches/views.js";
import { cachedTable } from "../operators/cached-table.js";
import type { Recursion } from "../planner/analysis/environment.js";
import { rowsRelation, scanRelation } from "../planner/analysis/relations.js";

/** A round of at most this many rows comes to the driver, so that many small rounds do not make as many partitions. */
const SMALL_ROUND = 1000;

/** Some rows that have been computed: in the executors' cache, or as a `batch` on the driver. */
interface Piece {
  readonly source: TableSource;
  readonly rows: number;
  readonly batch?: ColumnBatch;
}

/** A table of WITH RECURSIVE. Each action computes it once, however many times its query reads it. */
export function recursiveSource(host: QueryHost, recursion: Recursion): TableSource {
  const { name, schema } = recursion;
  const id = randomUUID();
  const source: TableSource = {
    description: `RecursiveTable ${name}`,
    schema,
    sizeInBytes: Infinity,
    scan(request) {
      const read = (rows: TableSource): RDD<ColumnBatch> => rows.scan({ columns: request.columns, filters: [] });
      return deferred("RecursiveTable", read(sourceOf(host.context, schema, [[]])), async (options) => {
        const wanted = request.limit ?? Infinity;
        const compute = (): Promise<TableSource> => new Rounds(host, recursion, options).run(wanted);
        return read(await actionOf(name, options).scope.share(`${id} ${wanted}`, compute));
      });
    },
  };
  return running(source, [recursion.anchor.plan, recursion.step(rowsRelation(schema, [])).plan]);
}

/** One computation of a recursive table. Each round is a query over the rows of the round before. */
class Rounds {
  readonly #pieces: Piece[] = [];
  readonly #now = Date.now() * 1000;

  constructor(
    private readonly host: QueryHost,
    private readonly recursion: Recursion,
    private readonly options: ActionOptions,
  ) {}

  /** Goes on until a round gives no rows, or until there are `wanted` rows in all. */
  async run(wanted: number): Promise<TableSource> {
    const { anchor, step } = this.recursion;
    let [round, total] = [await this.#compute(Query.of(this.host, anchor), 0), 0];
    for (let level = 0; round.rows > 0; level++) {
      this.#keep(round);
      if ((total += round.rows) >= wanted) break;
      this.#check("sql.cteRecursionLevelLimit", "RECURSION_LEVEL_LIMIT_EXCEEDED", level, "rounds");
      if (level > 0) this.#check("sql.cteRecursionRowLimit", "RECURSION_ROW_LIMIT_EXCEEDED", total, "rows");
      round = await this.#compute(Query.of(this.host, step(scanRelation(round.source))), round.rows);
    }
    return this.#whole();
  }

  /** A round that follows a small one is likely to be small too, and then one job is enough. */
  async #compute(rows: Query, rowsBefore: number): Promise<Piece> {
    const query = this.recursion.isDistinct ? this.#unseen(rows) : rows;
    const { context } = this.host;
    if (rowsBefore <= SMALL_ROUND) {
      const { execution } = planned(limit(query, SMALL_ROUND + 1), this.#now);
      const batches = await execution.collect({ ...this.options, name: "recurse" }).finally(() => execution.release());
      if (rowCount(batches) <= SMALL_ROUND) return this.#held(batches);
    }
    const { execution } = planned(coalesce(query, context.defaultParallelism), this.#now);
    const source = cachedTable(execution, StorageLevel.MEMORY_AND_DISK);
    return { source, rows: await source.fill(this.options) };
  }

  #unseen(rows: Query): Query {
    if (this.#pieces.length === 0) return distinct(rows, []);
    const seen = Query.of(this.host, scanRelation(this.#whole()));
    return rows.combine(seen, (left, right) => ({ kind: "setOperation", operator: "except", all: false, left, right }));
  }

  #held(batches: readonly ColumnBatch[]): Piece {
    const { schema } = this.recursion;
    const batch = concatBatches(schema, batches);
    return { source: sourceOf(this.host.context, schema, [[batch]]), rows: batch.length, batch };
  }

  #keep(round: Piece): void {
    const last = this.#pieces.at(-1)?.batch;
    if (last && round.batch && last.length <= SMALL_ROUND) this.#pieces.splice(-1, 1, this.#held([last, round.batch]));
    else this.#pieces.push(round);
  }

  /** The rows of all the rounds so far, in order. */
  #whole(): TableSource {
    const sources = (this.#pieces.length > 0 ? this.#pieces : [this.#held([])]).map(({ source }) => source);
    return {
      description: `the rounds of ${this.recursion.name}`,
      schema: this.recursion.schema,
      sizeInBytes: sources.reduce((bytes, source) => bytes + source.sizeInBytes, 0),
      scan({ columns }) {
        const [first, ...others] = sources.map((source) => source.scan({ columns, filters: [] }));
        return first!.union(...others);
      },
    };
  }

  #check(key: `sql.cteRecursion${"Level" | "Row"}Limit`, code: string, reached: number, unit: string): void {
    const most = this.host.context.conf.get(key);
    if (reached <= most) return;
    throw new LimitError(
      code,
      `The recursion of "${this.recursion.name}" has not ended after ${most} ${unit}. Give it a condition that stops ` +
        `it, or use UNION without ALL if the data has cycles. If it does end later, raise ${key}.`,
    );
  }
}
