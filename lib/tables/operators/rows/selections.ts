/** Operators that keep, drop or repeat rows, and hold none. */
import { randomStream } from "../../../core/rdd/kernels/random.js";
import { BATCH_ROWS, type ColumnBatch } from "../../columns/batch.js";
import { gatherBatch } from "../../columns/gather.js";
import type { Environment } from "../../expressions/environment.js";
import type { Attribute, Expression } from "../../expressions/expression.js";
import { type KeyFilter, selectKeys } from "../../formats/key-filter.js";
import { compilePredicate } from "../../functions/codegen/compile.js";
import type { Sample } from "../../planner/logical/plan.js";
import { inSizedRuns } from "../batches/runs.js";
import { mapBatches, pick, positionsIn, type Stream, viewOf } from "../batches/views.js";
import { projector } from "./project.js";

type Columns = readonly Attribute[];

export function filter(
  stream: Stream,
  condition: Expression,
  input: Columns,
  output: Columns,
  environment: Environment,
): Stream {
  const [test, kept] = [compilePredicate(condition, input, environment), positionsIn(input, output)];
  return mapBatches(stream, (batch) => {
    const rows = test(batch);
    return rows.length === batch.length ? pick(batch, kept) : gatherBatch(pick(batch, kept), rows);
  });
}

/** Drops the rows whose value in a column cannot be among a join's keys. */
export const keyFilter = (stream: Stream, keys: KeyFilter, column: number): Stream =>
  mapBatches(stream, (batch) => {
    const rows = selectKeys(keys, batch.columns[column]!);
    return rows.length === batch.length ? batch : gatherBatch(batch, rows);
  });

const EXPAND_RUN = { rows: 8192, bytes: 2 ** 23 };

/** One projection after another, over runs that the rows alone decide, so that the order does not depend on the batches. */
export async function* expand(
  stream: Stream,
  projections: readonly (readonly Expression[])[],
  input: Columns,
  environment: Environment,
): AsyncGenerator<ColumnBatch> {
  const compiled = projections.map((projection) => projector(projection, input, environment));
  for await (const run of inSizedRuns(stream, input, EXPAND_RUN)) {
    for (const compute of compiled) for (const batch of run) yield* compute(batch);
  }
}

export async function* limit(stream: Stream, count: number, offset: number): AsyncGenerator<ColumnBatch> {
  let [skipped, wanted] = [offset, count];
  if (wanted === 0) return;
  for await (const batch of stream) {
    const start = Math.min(skipped, batch.length);
    const piece = viewOf(batch, start, start + wanted);
    skipped -= start;
    wanted -= piece.length;
    yield piece;
    if (wanted === 0) return;
  }
}

/** With replacement, a row comes once for each arrival of a Poisson process that falls in its stretch of time. */
export async function* sample(
  stream: Stream,
  { fraction, withReplacement, seed }: Omit<Sample, "child">,
  { partitionId }: Environment,
): AsyncGenerator<ColumnBatch> {
  const random = randomStream(seed, partitionId);
  const gap = (): number => (fraction === 0 ? Infinity : -Math.log(1 - random()) / fraction);
  let arrival = withReplacement ? gap() : 0;
  for await (const batch of stream) {
    const rows: number[] = [];
    for (let row = 0; row < batch.length; row++) {
      if (withReplacement) {
        for (arrival -= 1; arrival < 0; arrival += gap()) {
          if (rows.push(row) === BATCH_ROWS) yield gatherBatch(batch, rows.splice(0));
        }
      } else if (random() < fraction) rows.push(row);
    }
    yield gatherBatch(batch, rows);
  }
}
