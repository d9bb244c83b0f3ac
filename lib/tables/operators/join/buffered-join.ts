import { Reservation, type Workspace } from "../../../core/storage/memory.js";
import type { ColumnBatch } from "../../columns/batch.js";
import { DOUBLE } from "../../columns/types.js";
import type { Environment } from "../../expressions/environment.js";
import type { Attribute } from "../../expressions/expression.js";
import { batchBytes, type BatchFile } from "../batches/batch-file.js";
import { concat, merged } from "../batches/concat.js";
import { holder } from "../batches/holding.js";
import { pieceBytes } from "../batches/pieces.js";
import { SpillParts } from "../batches/scatter.js";
import { sequence, type Stream, withColumns } from "../batches/views.js";
import { mergeRuns, writeRun } from "../sort/merge-runs.js";
import type { Indexer, Join, Side } from "./join-index.js";
import { Prober } from "./prober.js";

export interface JoinTask {
  readonly join: Join;
  readonly indexer: Indexer;
  readonly environment: Environment;
  readonly workspace: Workspace;
}

const PARTS = 32;
const INDEX_BYTES_PER_ROW = 40;

const heldBytes = (batch: ColumnBatch): number => batchBytes(batch) * 2 + batch.length * INDEX_BYTES_PER_ROW;

/** Joins two streams by holding the build side. If that does not fit, the same rows still come in the same order. */
export async function* bufferedJoin(task: JoinTask, probe: Stream, build: Stream): AsyncGenerator<ColumnBatch> {
  const { join, indexer, environment, workspace } = task;
  const memory = new Reservation(workspace);
  const held: ColumnBatch[] = [];
  const hold = holder();
  let bytes = 0;
  let spilled: NumberedParts | undefined;
  try {
    for await (const batch of build) {
      held.push(hold(batch));
      if (spilled === undefined && memory.covers((bytes += heldBytes(batch)))) continue;
      spilled ??= new NumberedParts(workspace, join.build);
      for (const waiting of held.splice(0)) spilled.add(waiting);
      memory.release();
    }
    if (spilled) return yield* spilledJoin(task, probe, spilled.parts.files, memory);
    const prober = new Prober(join, indexer(join, concat(join.build.columns, held.splice(0))), environment);
    for await (const batch of probe) yield* prober.probe(batch);
    yield* prober.finish();
  } finally {
    memory.release();
  }
}

/** One side on disk, divided by key, with each row's arrival number as a last column. */
class NumberedParts {
  readonly parts: SpillParts;
  private rows = 0;

  constructor(workspace: Workspace, { keys }: Side) {
    this.parts = new SpillParts(workspace, keys.length === 0 ? 1 : PARTS, keys, 1);
  }

  add(batch: ColumnBatch): void {
    this.parts.append(withColumns(batch, [sequence(this.rows, batch.length)]));
    this.rows += batch.length;
  }
}

const arrival = (id: number): Attribute => ({ kind: "attribute", id, name: "arrival", type: DOUBLE, nullable: true });
const [PROBE_ARRIVAL, BUILD_ARRIVAL] = [arrival(-1), arrival(-2)];

/**
 * A Grace join. A part that is still too large, as a hot key makes it, is taken a block at a time, with one pass over
 * its probe rows for each. Merging the outputs by arrival number restores the order.
 */
async function* spilledJoin(task: JoinTask, probe: Stream, builds: readonly BatchFile[], memory: Reservation) {
  const { join: plain, indexer, environment, workspace } = task;
  const probes = new NumberedParts(workspace, plain.probe);
  for await (const batch of probe) probes.add(batch);

  const arrivals = [...(plain.build.asked ? [] : [PROBE_ARRIVAL]), ...(plain.probe.asked ? [] : [BUILD_ARRIVAL])];
  const join: Join = {
    ...plain,
    probe: { ...plain.probe, columns: [...plain.probe.columns, PROBE_ARRIVAL] },
    build: { ...plain.build, columns: [...plain.build.columns, BUILD_ARRIVAL] },
    output: [...plain.output, ...arrivals],
  };
  const runs: BatchFile[] = [];
  builds.forEach((build, part) => {
    const probeFile = probes.parts.files[part]!;
    const matched = new Uint8Array(probeFile.rows);
    for (const { batches, isLast } of blocksOf(build, memory)) {
      const prober = new Prober(join, indexer(join, concat(join.build.columns, batches)), environment);
      runs.push(writeRun(workspace, probeAll(prober, merged(probeFile, pieceBytes(workspace.limit)), matched, isLast)));
    }
    build.remove();
    probeFile.remove();
  });
  memory.release();

  const width = plain.output.length;
  const order = arrivals.map((_, i) => ({ column: width + i, type: DOUBLE, descending: false, nullsFirst: false }));
  for (const { length, columns } of mergeRuns(workspace, runs, join.output, order)) {
    yield { length, columns: columns.slice(0, width) };
  }
}

function* blocksOf(file: BatchFile, memory: Reservation): Generator<{ batches: ColumnBatch[]; isLast: boolean }> {
  let batches: ColumnBatch[] = [];
  let bytes = 0;
  for (const batch of file) {
    if (!memory.covers((bytes += heldBytes(batch))) && batches.length > 0) {
      yield { batches, isLast: false };
      [batches, bytes] = [[], heldBytes(batch)];
    }
    batches.push(batch);
  }
  yield { batches, isLast: true };
}

function* probeAll(
  prober: Prober,
  batches: Iterable<ColumnBatch>,
  matched: Uint8Array,
  isLast: boolean,
): Generator<ColumnBatch> {
  let start = 0;
  for (const batch of batches) yield* prober.probe(batch, matched.subarray(start, (start += batch.length)), isLast);
  yield* prober.finish();
}
