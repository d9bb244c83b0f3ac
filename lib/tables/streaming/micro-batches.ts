import { DataError, TaskError } from "../../base/errors/lineal-error.js";
import type { Query } from "../dataframe/query.js";
import type { StreamingQueryProgress } from "../dataframe/streaming-query.js";
import { BatchRun } from "./batch-run.js";
import type { Checkpoint } from "./checkpoint/checkpoint.js";
import type { PlannedBatch } from "./checkpoint/records.js";
import { OPERATOR_NAMES } from "./operator-rdd.js";
import type { StreamPlan } from "./plan/stream-plan.js";
import type { StreamSink } from "./sinks/sink.js";
import type { SourceReader } from "./sources/source.js";

export type BatchProgress = Omit<StreamingQueryProgress, "id" | "runId" | "name">;

/** What a started query holds. */
export interface Parts {
  readonly query: Query;
  readonly plan: StreamPlan;
  readonly checkpoint: Checkpoint;
  readonly readers: readonly SourceReader[];
  readonly sink: StreamSink;
  readonly signal: AbortSignal;
  /** Set if the sink is a user's function: how many milliseconds a stopped query waits for it. */
  readonly patience: number | undefined;
}

/** The last moment that a Date can hold, in microseconds. */
const END_OF_TIME = 8.64e18;

const sum = (numbers: readonly number[]): number => numbers.reduce((a, b) => a + b, 0);
const dateOf = (micros: number | null): Date | null =>
  micros === null || !Number.isFinite(micros) ? null : new Date(micros / 1000);

/**
 * The batch to run now: one that was begun and never committed, or else a new one, which is noted in the checkpoint first.
 * With no new input there is a batch only if the watermark has moved, or a timeout came before `timersUntil`.
 */
export async function nextBatch(
  { plan, checkpoint, readers }: Parts,
  timersUntil: number,
): Promise<PlannedBatch | undefined> {
  const { planned, committed } = checkpoint;
  if (planned && planned.id !== committed?.batch.id) return planned;
  const ends = [];
  for (const [i, reader] of readers.entries()) ends.push(await reader.next(planned?.offsets[i] ?? undefined));

  const lateMark = planned?.watermark ?? null;
  const marks = marksOf(plan, checkpoint).map((mark) => mark ?? -Infinity);
  const isOver = readers.every((reader, i) => reader.isExhausted?.(planned?.offsets[i] ?? undefined));
  const least = isOver && marks.length > 0 ? END_OF_TIME : Math.min(...marks);
  const watermark = Number.isFinite(least) ? Math.max(least, lateMark ?? least) : lateMark;
  const timestamp = Date.now();
  const hasWork = plan.operators.some(({ spec, lag }, i) => {
    if (spec.kind === "stateFunction" && spec.timeout === "processingTime") {
      const until = Math.min(timestamp, timersUntil) * 1000;
      return committed?.states[i]!.some(({ nextTimer }) => nextTimer !== null && nextTimer < until);
    }
    const evicts = spec.kind === "stateFunction" ? spec.timeout : spec.kind !== "sessions" || spec.mode === "append";
    return evicts && lag !== undefined && watermark !== lateMark;
  });
  if (!hasWork && ends.every((end) => end === undefined)) return undefined;

  const offsets = ends.map((end, i) => end ?? planned?.offsets[i] ?? null);
  const batch = { id: (planned?.id ?? -1) + 1, timestamp, offsets, watermark, lateMark };
  await checkpoint.plan(batch);
  return batch;
}

/** If the query has gained or lost a watermark since the checkpoint, each starts again. The query's own never goes back. */
const marksOf = ({ watermarks }: StreamPlan, { committed }: Checkpoint): readonly (number | null)[] =>
  committed?.marks.length === watermarks.length ? committed.marks : watermarks.map(() => null);

/** A watermark is a whole number of milliseconds. As in Spark, times from 1970 on give none until it is after that moment. */
function advanced(mark: number | null, latest: number, delay: number): number | null {
  const next = (Math.floor(latest / 1000) - Math.floor(delay / 1000)) * 1000;
  return latest === -Infinity || (latest >= 0 && next <= 0) ? mark : Math.max(next, mark ?? next);
}

/** A signal remembers the jobs and the signals that follow it, so each batch has one of its own, or memory would grow. */
export async function runBatch(parts: Parts, batch: PlannedBatch): Promise<BatchProgress> {
  parts.signal.throwIfAborted();
  const own = new AbortController();
  const abort = (): void => own.abort(parts.signal.reason);
  parts.signal.addEventListener("abort", abort);
  try {
    return await runAndCommit({ ...parts, signal: own.signal }, batch);
  } finally {
    parts.signal.removeEventListener("abort", abort);
  }
}

async function runAndCommit(parts: Parts, batch: PlannedBatch): Promise<BatchProgress> {
  const { query, plan, checkpoint, readers, sink, signal } = parts;
  const started = performance.now();
  const starts = readers.map((_, i) => checkpoint.committed?.batch.offsets[i] ?? null);
  const ends = batch.offsets.map((end, i) => (JSON.stringify(end) === JSON.stringify(starts[i]) ? null : end));
  const inputs: (Query | undefined)[] = [];
  for (const [i, end] of ends.entries()) {
    inputs.push(end === null ? undefined : await readers[i]!.read(starts[i] ?? undefined, end));
    await inputs[i]?.ready({ signal });
  }

  const run = new BatchRun(query.host, plan, checkpoint, batch, inputs);
  try {
    await run.updateState(signal);
    signal.throwIfAborted();
    await checkpoint.check();
    await unlessStuck(sink.write({ id: batch.id, rows: run.result(query), signal }), signal, parts.patience);
    // A user's function may have ended early because of the signal, with its work half done.
    if (parts.patience !== undefined) signal.throwIfAborted();
  } catch (error) {
    const read = readers.flatMap((reader, i) => (inputs[i] && reader.describeInput?.()) || []);
    const isOfRow = error instanceof DataError || error instanceof TaskError;
    if (isOfRow && read.length > 0) error.message += `\nBatch ${batch.id} read ${read.join(", and ")}.`;
    throw error;
  } finally {
    await run.end();
  }
  const latest = run.latest.map(({ value }) => value);
  const marks = marksOf(plan, checkpoint).map((mark, i) => advanced(mark, latest[i]!, plan.watermarks[i]!.delay));
  await checkpoint.commit({ batch, marks, states: run.reports.map((reports) => reports.map(({ state }) => state)) });
  for (const [i, end] of ends.entries()) if (end !== null) await readers[i]!.commit?.(end);

  const [batchDuration, rows] = [performance.now() - started, run.inputRows];
  return {
    batchId: batch.id,
    timestamp: new Date(batch.timestamp),
    batchDuration,
    numInputRows: sum(rows),
    processedRowsPerSecond: (sum(rows) * 1000) / Math.max(batchDuration, 0.001),
    numLateRows: sum(run.reports.flat().map(({ late }) => late)),
    eventTime: { watermark: dateOf(batch.watermark), max: dateOf(Math.max(...latest)) },
    sources: plan.sources.map(({ description }, i) => ({
      description,
      startOffset: starts[i]!,
      endOffset: batch.offsets[i]!,
      numInputRows: rows[i]!,
    })),
    stateOperators: run.reports.map((reports, i) => ({
      operatorName: OPERATOR_NAMES[plan.operators[i]!.spec.kind],
      numRowsTotal: sum(reports.map(({ state }) => state.rows)),
      numRowsUpdated: sum(reports.map(({ updated }) => updated)),
      numRowsRemoved: sum(reports.map(({ removed }) => removed)),
      numRowsDroppedByWatermark: sum(reports.map(({ late }) => late)),
      storedBytes: sum(
        reports.flatMap(({ state }) => state.runs.flatMap(({ segments }) => segments.map(({ bytes }) => bytes))),
      ),
    })),
    sink: { description: sink.description },
  };
}

/** A user's function may never end, as when it awaits `query.stop()`. Its batch is then left uncommitted. */
function unlessStuck(work: Promise<void>, signal: AbortSignal, patience: number | undefined): Promise<void> {
  if (patience === undefined) return work;
  return new Promise((resolve, reject) => {
    let timer: NodeJS.Timeout | undefined;
    const giveUp = (): void => void (timer = setTimeout(() => reject(new Error("The query was stopped.")), patience));
    if (signal.aborted) giveUp();
    else signal.addEventListener("abort", giveUp);
    void work.then(resolve, reject).finally(() => (clearTimeout(timer), signal.removeEventListener("abort", giveUp)));
  });
}
