/*
 * A checkpoint is kept for good, so its layout has a version. Version 1:
 *
 *   query.json       what the query is, written once
 *   planned.json     the latest batch that was begun, written before it runs
 *   committed.json   the latest batch that the sink has taken, and the state after it
 *   state/           the files that committed.json names (state/segment.ts)
 *   sources/N/       whatever source N keeps
 *   owners/          the claim of the running query (lock.ts)
 *
 * The keys of the state (state/keys.ts) and what each operator stores under them are part of the layout.
 */
import * as t from "io-ts";
import type { Offset } from "../../dataframe/streaming-query.js";

export const FORMAT = "lineal-stream";
export const VERSION = 1;

export const Versioned = t.type({ format: t.literal(FORMAT), version: t.number });

export const QueryRecord = t.type({
  id: t.string,
  /** How many parts each operator's state has. */
  partitions: t.number,
  sources: t.array(t.string),
  operators: t.array(t.string),
});
export type QueryRecord = t.TypeOf<typeof QueryRecord>;

const Segment = t.type({ name: t.string, first: t.string, last: t.string, indexAt: t.number, bytes: t.number });
/** One file of a run, with its least and greatest key. */
export type Segment = t.TypeOf<typeof Segment>;

const Run = t.type({ entries: t.number, segments: t.array(Segment) });
/** Entries in order of their keys. */
export type Run = t.TypeOf<typeof Run>;

/** In microseconds since 1970. */
const Time = t.union([t.number, t.null]);

const PartitionState = t.type({
  /** Newest first. */
  runs: t.array(Run),
  rows: t.number,
  /** No timer is earlier than this. */
  nextTimer: Time,
});
export type PartitionState = t.TypeOf<typeof PartitionState>;

const isOffset = (value: unknown): value is Offset | null => value !== undefined; // It was parsed from JSON.
const offset = new t.Type("Offset", isOffset, (value) => t.success(value as Offset | null), t.identity);

export const PlannedBatch = t.type({
  id: t.number,
  /** In milliseconds since 1970. */
  timestamp: t.number,
  /** Where it ends in each source. */
  offsets: t.array(offset),
  /** State up to this time is evicted. */
  watermark: Time,
  /** The watermark of the batch before. Rows up to this time are late. */
  lateMark: Time,
});
export type PlannedBatch = t.TypeOf<typeof PlannedBatch>;

export const CommittedBatch = t.type({
  batch: PlannedBatch,
  /** How far each `withWatermark` has come. */
  marks: t.array(Time),
  /** By operator and partition. */
  states: t.array(t.array(PartitionState)),
});
export type CommittedBatch = t.TypeOf<typeof CommittedBatch>;
