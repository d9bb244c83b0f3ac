import type { ColumnBatch } from "../../columns/batch.js";
import type { DataType } from "../../columns/data-type.js";
import { batchToRows, type Columns } from "../../columns/rows.js";
import { LONG } from "../../columns/types.js";
import type { Integer } from "../../columns/value.js";
import type { AggregateCall } from "../../expressions/aggregate-call.js";
import { groupsFor } from "../state/keys.js";
import { Folding } from "./folding.js";
import { dropsAsLate, ENTRIES, type Row, type Turn } from "./turn.js";

/**
 * Its input has been aggregated in part. A row has the keys, a start and an end, the number of rows that it stands for,
 * and the states. Its output has the keys, the session and the results.
 */
export interface SessionsSpec {
  readonly kind: "sessions";
  readonly mode: "append" | "complete";
  readonly keys: Columns;
  readonly calls: readonly AggregateCall[];
  readonly timeType: DataType;
  readonly sessionType: DataType;
  /** Whether the watermark applies to the sessions' times. */
  readonly isEventTime: boolean;
}

type Session = readonly [start: Integer, end: Integer, state: Row];
type Stored = readonly [keys: Row, sessions: readonly Session[]];

/** Stores one entry for each key, with its open sessions in order, and a timer for the end of the first. */
export async function* sessions(spec: SessionsSpec, turn: Turn): AsyncGenerator<ColumnBatch> {
  const { keys, mode } = spec;
  const { state } = turn;
  const folding = new Folding(spec.calls, turn.workspace.limit);
  const groupsOf = groupsFor(keys);
  const columns = [...keys, { type: spec.timeType }, { type: spec.timeType }, { type: LONG }, ...folding.stateColumns];
  const results = (groups: readonly Stored[]): ColumnBatch =>
    folding.results(
      [...keys, { type: spec.sessionType }],
      groups.flatMap(([own, list]) => list.map(([start, end, folded]) => [[...own, [start, end]], folded] as const)),
    );

  for await (const batch of turn.inputs[0]!) {
    const names = groupsOf(batch);
    const touched = new Map<string, { keys: Row; list: Session[]; before: Stored | undefined }>();
    for (const [i, row] of batchToRows(columns, batch).entries()) {
      const [start, end, count] = row.slice(keys.length) as [Integer, Integer, number];
      if (spec.isEventTime && dropsAsLate(turn, Number(end), count)) continue;
      const key = ENTRIES + names[i]!;
      if (!touched.has(key)) {
        const before = await state.get<Stored>(key);
        touched.set(key, { keys: row.slice(0, keys.length), list: [...(before?.[1] ?? [])], before });
      }
      touched.get(key)!.list.push([start, end, row.slice(keys.length + 3)]);
    }
    const lists = mergeTouching(
      folding,
      [...touched.values()].map(({ list }) => list),
    );
    for (const [i, [key, { keys: own, before }]] of [...touched].entries()) {
      state.put(key, [own, lists[i]!], !before);
      if (mode !== "append") continue;
      if (before) state.clearTimer(key, Number(before[1][0]![1]));
      state.setTimer(key, Number(lists[i]![0]![1]));
    }
    await state.relieve();
  }

  if (mode === "complete") {
    for await (const page of state.all(ENTRIES)) yield results(page.map(([, stored]) => stored as Stored));
    return;
  }
  const { watermark } = turn.clock;
  for await (const due of state.takeDue(watermark)) {
    const closed: Stored[] = [];
    for (const key of due) {
      const [own, list] = (await state.get<Stored>(key))!;
      const open = list.filter(([, end]) => Number(end) > watermark!);
      closed.push([own, list.slice(0, list.length - open.length)]);
      if (open.length === 0) state.delete(key);
      else {
        state.put(key, [own, open], false);
        state.setTimer(key, Number(open[0]![1]));
      }
    }
    if (closed.length > 0) yield results(closed);
    await state.relieve();
  }
}

/** Puts each list in order, and makes one session of those that overlap or touch. */
function mergeTouching(folding: Folding, lists: readonly Session[][]): Session[][] {
  const [states, numbers]: [Row[], number[]] = [[], []];
  let count = 0;
  const spans = lists.map((list) => {
    const own: { start: Integer; end: Integer; number: number }[] = [];
    for (const [start, end, state] of list.sort(([a], [b]) => (a < b ? -1 : a > b ? 1 : 0))) {
      const last = own.at(-1);
      if (!last || start > last.end) own.push({ start, end, number: count++ });
      else if (end > last.end) last.end = end;
      numbers[states.push(state) - 1] = count - 1;
    }
    return own;
  });
  const folded = count > 0 ? folding.merge(states, numbers, count) : [];
  return spans.map((own) => own.map(({ start, end, number }) => [start, end, folded[number]!]));
}
