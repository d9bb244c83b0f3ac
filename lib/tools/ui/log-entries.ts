/** The lines of an event log, as codecs. A log may come from anyone, so nothing in it is taken on trust. */
import * as t from "io-ts";
import type { EventDetails, EventName, PlanNodeInfo } from "../../core/scheduler/events.js";

const optional = <C extends t.Mixed>(codec: C): t.UnionC<[C, t.UndefinedC]> => t.union([codec, t.undefined]);
const whole = t.refinement(t.number, (n) => Number.isSafeInteger(n) && n >= 0, "a whole number");
const wholes = t.array(whole);
const pairs = t.array(t.tuple([whole, whole]));
const text = t.string;

const operator = t.type({
  id: whole,
  name: text,
  callSite: optional(text),
  partitions: whole,
  partitioner: optional(text),
  storageLevel: optional(text),
  parents: wholes,
  parentStages: wholes,
  broadcasts: optional(wholes),
  reads: optional(t.record(text, t.array(t.tuple([whole, whole, whole])))),
});

const some = <C extends t.Mixed>(codec: C): t.Type<t.TypeOf<C>[], unknown> =>
  t.refinement(t.array(codec), (items) => items.length > 0, "a list that is not empty");

const stage = t.type({
  id: whole,
  name: text,
  callSite: optional(text),
  partitions: whole,
  writesShuffle: t.boolean,
  parents: wholes,
  operators: some(operator),
});

const task = t.type({ id: whole, partition: whole, attempt: whole, executor: text, cachedInputs: pairs });

const metrics = t.type({
  inputBytes: t.number,
  shuffleReadRecords: t.number,
  shuffleReadBytes: t.number,
  shuffleWriteRecords: t.number,
  shuffleWriteBytes: t.number,
  spilledBytes: t.number,
});

const plan: t.Type<PlanNodeInfo> = t.recursion("plan", () =>
  t.intersection([
    t.type({ name: text, detail: text, children: t.readonlyArray(plan) }),
    t.partial({ rows: t.number, estimate: t.number, time: t.number }),
  ]),
);

const outcomes = { succeeded: null, failed: null, cancelled: null };
const block = { rdd: whole, partition: whole, executor: text };

export const EVENTS: { readonly [K in EventName]: t.Decoder<unknown, EventDetails[K]> } = {
  jobStart: t.type({ job: whole, action: optional(whole), name: text, callSite: optional(text), stages: some(stage) }),
  jobEnd: t.type({ job: whole, state: t.keyof(outcomes), error: optional(text) }),
  stageStart: t.type({ job: whole, stage, tasks: whole }),
  stageEnd: t.type({ job: whole, stage: whole }),
  taskStart: t.type({ job: whole, stage: whole, task }),
  taskEnd: t.type({
    job: whole,
    stage: whole,
    task,
    state: t.keyof({ ...outcomes, lost: null }),
    metrics,
    error: optional(text),
  }),
  executorAdded: t.type({ executor: text }),
  executorLost: t.type({ executor: text, reason: text }),
  partitionCached: t.type({
    ...block,
    where: t.keyof({ memory: null, disk: null }),
    bytes: t.number,
    records: t.number,
  }),
  partitionDropped: t.type({ ...block, reason: text }),
  shuffleDropped: t.type({ stage: whole, partition: whole }),
  query: t.type({
    id: whole,
    action: text,
    text: optional(text),
    state: t.keyof(outcomes),
    error: optional(text),
    duration: t.number,
    jobs: wholes,
    plans: t.type({ analyzed: text, optimized: text, physical: text }),
    execution: t.type({ plan, adaptations: t.array(text) }),
  }),
  warning: t.type({ code: text, message: text }),
};

export const HEADER = t.type({ format: text, version: whole });
export const ENTRY = t.type({ kind: text });
export const TIMED = t.type({ time: t.number });
export const SETTINGS = t.type({ settings: t.record(text, t.union([text, t.number, t.boolean, t.null])) });
