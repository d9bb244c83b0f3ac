import { UsageError } from "../../../base/errors/lineal-error.js";
import { deferred, fromSplits, transform } from "../../../core/rdd/primitives.js";
import type { RDD } from "../../../core/rdd/rdd.js";
import { type ActionOptions, concatenated, unpackingWithin } from "../../../core/rdd/run.js";
import type { ColumnBatch } from "../../columns/batch.js";
import { type TimeZone, timeZoneNamed } from "../../columns/time-zone.js";
import { batchToArrays, batchToObjects } from "../../columns/to-javascript.js";
import { batchesToNumbers, batchesToObjects, heldBatches } from "../border-tasks.js";
import { collectBatches, planned, Run } from "../execution.js";
import type { Query } from "../query.js";
import { uniqueNames } from "../schema/text.js";
import { alias, bound, call, STAR } from "../syntax.js";
import type { Untyped } from "../types/row.js";
import { limit } from "../verbs/rows.js";

export const zoneOf = ({ host }: Query): TimeZone => timeZoneNamed(host.context.conf.get("sql.session.timeZone"));

function rowsOf<R>({ host }: Query, batches: readonly ColumnBatch[], convert: (batch: ColumnBatch) => R[]): R[] {
  return concatenated(batches.map(unpackingWithin(host.context.conf.get("driver.maxResultSize") || Infinity, convert)));
}

export async function collectObjects(query: Query, options?: ActionOptions, action = "collect"): Promise<Untyped[]> {
  const zone = zoneOf(query);
  return objectsOf(query, await collectBatches(query, action, options), zone);
}

export function objectsOf(query: Query, batches: readonly ColumnBatch[], zone: TimeZone): Untyped[] {
  const schema = uniqueNames(query.schema);
  return rowsOf(query, batches, (batch) => batchToObjects(schema, batch, zone, query.isTyped));
}

export async function collectArrays(query: Query, options?: ActionOptions, action = "collect"): Promise<Untyped[][]> {
  const zone = zoneOf(query);
  const batches = await collectBatches(query, action, options);
  const { schema } = query;
  return rowsOf(query, batches, (batch) => batchToArrays(schema, batch, zone));
}

export const take = async (query: Query, count: number, options?: ActionOptions): Promise<Untyped[]> =>
  collectObjects(limit(query, count, "take"), options, "take");

export async function first(query: Query, options?: ActionOptions): Promise<Untyped> {
  const [row] = await collectObjects(limit(query, 1), options, "first");
  if (row !== undefined) return row;
  throw new UsageError(
    "EMPTY_COLLECTION",
    "This DataFrame has no rows, so none is first. take(1) gives an empty array.",
  );
}

export async function count(query: Query, options?: ActionOptions): Promise<number> {
  const counted = query.derive((child) => ({ kind: "select", child, columns: [call("count", [STAR])] }));
  return (await collectArrays(counted, options, "count"))[0]![0];
}

export async function isEmpty(query: Query, options?: ActionOptions): Promise<boolean> {
  const bare = query.derive((child) => ({ kind: "select", child, columns: [] }));
  return (await collectBatches(limit(bare, 1), "isEmpty", options)).every((batch) => batch.length === 0);
}

export async function* iterate(query: Query, options: ActionOptions = {}): AsyncIterableIterator<Untyped> {
  await query.ready(options);
  const [schema, zone, run] = [uniqueNames(query.schema), zoneOf(query), new Run(query, "iterate", options)];
  let failure: { error: unknown } | undefined;
  try {
    for await (const batch of run.execution.rdd.toLocalIterator({ signal: run.signal })) {
      yield* batchToObjects(schema, batch, zone, query.isTyped);
    }
  } catch (error) {
    failure = { error };
    throw error;
  } finally {
    await run.end(failure);
  }
}

export function toJson(query: Query): RDD<string> {
  const lines = query.derive((child) => ({
    kind: "select",
    child,
    columns: [alias(call("to_json", [call("struct", [STAR])]), "line")],
  }));
  return toRdd(lines).map((row) => (row as { line: string }).line); // That is its one column.
}

export const toRdd = (query: Query): RDD<unknown> =>
  whenRunnable(query, () =>
    transform(
      "rdd",
      [planned(query).execution.rdd],
      batchesToObjects(uniqueNames(query.schema), zoneOf(query).id, query.isTyped),
    ),
  );

export function toNumberBatches(given: Query): RDD<Float64Array[]> {
  const query = given.derive((child) => ({
    kind: "select",
    child,
    columns: given.columns.map((one) => ({
      kind: "cast",
      child: bound(one),
      type: { kind: "double" },
      lenient: false,
    })),
  }));
  const build = (): RDD<unknown> => transform("toNumberBatches", [planned(query).execution.rdd], batchesToNumbers());
  return whenRunnable(query, build) as RDD<Float64Array[]>;
}

function whenRunnable(query: Query, build: () => RDD<unknown>): RDD<unknown> {
  if (query.canRun) return build();
  const turn = query.host.commands.placeInLine();
  return deferred<unknown>("rdd", fromSplits(query.host.context, "pending", [], heldBatches()), async (options) => {
    await query.ready(await turn(options));
    return build();
  });
}
