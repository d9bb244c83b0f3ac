import type { ColumnBatch } from "../../columns/batch.js";
import { batchToRows, type Columns } from "../../columns/rows.js";
import { LONG } from "../../columns/types.js";
import type { OutputMode } from "../../dataframe/streaming-query.js";
import type { AggregateCall } from "../../expressions/aggregate-call.js";
import type { Entry } from "../state/segment.js";
import { groupsFor } from "../state/keys.js";
import { Folding } from "./folding.js";
import { dropsAsLate, ENTRIES, type Row, timeOf, type Turn } from "./turn.js";

/** Its input has been aggregated in part. A row has the keys, the number of rows that it stands for, and the states. */
export interface AggregateSpec {
  readonly kind: "aggregate";
  readonly mode: OutputMode;
  readonly keys: Columns;
  readonly calls: readonly AggregateCall[];
  /** The key by which the watermark closes a group, if one does. */
  readonly timeKey: number | undefined;
}

type Group = readonly [keys: Row, state: Row];

/** Stores one entry for each group. */
export async function* aggregate(spec: AggregateSpec, turn: Turn): AsyncGenerator<ColumnBatch> {
  const { keys, mode, timeKey } = spec;
  const { state } = turn;
  const folding = new Folding(spec.calls, turn.workspace.limit);
  const groupsOf = groupsFor(keys);
  const timeIn = (row: Row): number | null => (timeKey === undefined ? null : timeOf(row[timeKey]!));

  for await (const batch of turn.inputs[0]!) {
    const names = groupsOf(batch);
    const touched = new Map<string, { number: number; keys: Row; isNew: boolean }>();
    const [states, numbers]: [Row[], number[]] = [[], []];
    for (const [i, row] of batchToRows([...keys, { type: LONG }, ...folding.stateColumns], batch).entries()) {
      if (dropsAsLate(turn, timeIn(row), Number(row[keys.length]))) continue;
      const key = ENTRIES + names[i]!;
      let group = touched.get(key);
      if (!group) {
        const stored = await state.get<Group>(key);
        touched.set(key, (group = { number: touched.size, keys: row.slice(0, keys.length), isNew: !stored }));
        if (stored) numbers[states.push(stored[1]) - 1] = group.number;
      }
      numbers[states.push(row.slice(keys.length + 1)) - 1] = group.number;
    }
    if (touched.size === 0) continue;
    const folded = folding.merge(states, numbers, touched.size);
    for (const [key, group] of touched) {
      state.put(key, [group.keys, folded[group.number]!], group.isNew);
      const time = timeIn(group.keys);
      if (group.isNew && time !== null) state.setTimer(key, time);
    }
    await state.relieve();
  }

  const groupsIn = (page: readonly Entry[]): Group[] => page.map(([, group]) => group as Group);
  if (mode !== "append") {
    const pages = mode === "update" ? state.changed(ENTRIES) : state.all(ENTRIES);
    for await (const page of pages) yield folding.results(keys, groupsIn(page));
  }
  for await (const due of state.takeDue(turn.clock.watermark)) {
    const closed: Group[] = [];
    for (const key of due) {
      if (mode === "append") closed.push((await state.get<Group>(key))!);
      state.delete(key);
    }
    if (closed.length > 0) yield folding.results(keys, closed);
    await state.relieve();
  }
}
