import { randomUUID } from "node:crypto";
import { AnalysisError } from "../../base/errors/lineal-error.js";
import { text } from "../dataframe/arguments.js";
import { invalidArgument } from "../dataframe/invalid-argument.js";
import { readsStream } from "../dataframe/plan-sources.js";
import type { Query } from "../dataframe/query.js";
import { mergeOptions, type SourceOptions } from "../dataframe/source-options.js";
import type { StreamRequest } from "../dataframe/streaming-query.js";
import { resultPlan } from "../planner/analysis/relations.js";
import { withinStack } from "../planner/logical/limits.js";
import { Checkpoint } from "./checkpoint/checkpoint.js";
import { microsIn } from "./duration.js";
import type { Parts } from "./micro-batches.js";
import { cutPlan } from "./plan/cut.js";
import type { Pace } from "./running-query.js";
import { openMemorySink } from "./sinks/memory.js";
import { sinkFor } from "./sinks/registry.js";
import type { SourceReader } from "./sources/source.js";

const EACH_BATCH_PATIENCE_MS = 5000;

export function paceOf(trigger: unknown = { processingTime: 0 }): Pace {
  const entries = typeof trigger === "object" && trigger !== null ? Object.entries(trigger) : [];
  const [kind, value] = entries.length === 1 ? entries[0]! : [];
  if (kind === "availableNow" && value === true) return { interval: 0, availableNow: true };
  if (kind === "processingTime") return { interval: microsIn(value, kind) / 1000, availableNow: false };
  throw invalidArgument("trigger", '{ processingTime: "5 seconds" } or { availableNow: true }', trigger);
}

export function textOption(options: SourceOptions, name: string): string | undefined {
  const value = Object.entries(options).find(([key]) => key.toLowerCase() === name.toLowerCase())?.[1];
  return value === undefined ? undefined : text(value, name, "text");
}

/** Opens what a query needs. It adds to `closers`, in order, what must be closed, even if it fails. */
export async function openParts(
  query: Query,
  { trigger, ...request }: StreamRequest,
  signal: AbortSignal,
  closers: (() => Promise<void> | undefined)[],
): Promise<Parts> {
  const { host } = query;
  const { context } = host;
  const { availableNow } = paceOf(trigger);
  await query.ready({ signal });
  if (!readsStream(query.relation.plan)) {
    throw new AnalysisError(
      "NOT_A_STREAM",
      "writeStream needs a DataFrame from session.readStream. Save this one with write.",
    );
  }
  const timeZone = context.conf.get("sql.session.timeZone");
  const plan = withinStack(() => cutPlan(resultPlan(query.relation), request.outputMode, timeZone));
  const openSink = request.format === "memory" ? undefined : sinkFor(request.format);

  const location = textOption(request.options, "checkpointLocation");
  const path = location ?? `${context.scheduler.shared.path}/stream-${randomUUID()}`;
  const checkpoint = new Checkpoint({ path, isDurable: location !== undefined });
  closers.push(() => checkpoint.close());
  await checkpoint.open({
    partitions: context.conf.get("sql.shuffle.partitions") ?? context.defaultParallelism,
    sources: plan.sources.map(({ identity }) => identity),
    operators: plan.operators.map(({ signature }) => signature),
  });

  const readers: SourceReader[] = [];
  for (const [i, source] of plan.sources.entries()) {
    const planned = checkpoint.planned?.offsets[i] ?? undefined;
    const reader = await source.open({
      store: checkpoint.storeOf(i),
      checkpointPath: checkpoint.path,
      planned,
      availableNow,
      signal,
    });
    readers.push(reader);
    closers.push(() => reader.close?.());
  }

  const wanted = {
    ...request,
    options: mergeOptions(request.options, { checkpointLocation: undefined, queryName: undefined }),
    schema: query.schema,
    queryId: checkpoint.query.id,
    checkpointPath: checkpoint.path,
    firstBatchId: (checkpoint.committed?.batch.id ?? -1) + 1,
  };
  const sink = await (openSink?.(host, wanted) ??
    openMemorySink(host, wanted, textOption(request.options, "queryName") ?? null));
  closers.push(() => sink.close?.());
  return { query, plan, checkpoint, readers, sink, signal, patience: request.eachBatch && EACH_BATCH_PATIENCE_MS };
}
