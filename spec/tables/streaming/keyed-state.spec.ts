import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { MemoryBudget, Workspace } from "#lib/core/storage/memory";
import { EMPTY_STATE, KeyedState } from "#lib/tables/streaming/state/keyed-state";
import { hashOf, sortable } from "#lib/tables/streaming/state/keys";
import { afterAll, expect, it } from "vitest";

const place = { path: mkdtempSync(path.join(tmpdir(), "lineal-keyed-state-")), isDurable: false };
afterAll(() => rmSync(place.path, { recursive: true }));

const open = (before: typeof EMPTY_STATE, memory: number) =>
  new KeyedState(place, "0/0", before, new Workspace(new MemoryBudget(memory), place.path));

async function flat<T>(pages: AsyncIterable<T[]>): Promise<T[]> {
  const all: T[] = [];
  for await (const page of pages) all.push(...page);
  return all;
}

it("behaves as a map with timers, however often it spills and merges", async () => {
  let seed = 7;
  const draw = (below: number) => (seed = (seed * 48271) % 2147483647) % below;
  const model = new Map<string, number>();
  const inOrder = (test: (key: string) => boolean) =>
    [...model].filter(([key]) => test(key)).sort(([a], [b]) => (a < b ? -1 : 1));
  let stored = EMPTY_STATE;
  for (let batch = -10; batch < 10; batch++) {
    const state = open(stored, 200_000);
    const changed = new Set<string>();
    for (let steps = draw(4) === 0 ? 600 : 20; steps > 0; steps--) {
      const [key, time] = [`e${draw(300)},\n${draw(4)}`, batch + draw(8)];
      const old = await state.get<number>(key);
      expect(old).toBe(model.get(key));
      if (old !== undefined) state.clearTimer(key, old);
      state.put(key, time, old === undefined);
      state.setTimer(key, time);
      model.set(key, time);
      changed.add(key);
      await state.relieve();
    }
    const group = `e${draw(300)},\n`;
    expect(await flat(state.members(group))).toEqual(inOrder((key) => key.startsWith(group)));
    expect(await flat(state.changed("e"))).toEqual(inOrder((key) => changed.has(key)));
    const due = await flat(state.takeDue(batch));
    expect(due.toSorted()).toEqual(inOrder((key) => model.get(key)! <= batch).map(([key]) => key));
    for (const key of due) if (model.delete(key)) state.delete(key);
    expect(await flat(state.all("e"))).toEqual(inOrder(() => true));
    stored = await state.finish();
    expect(stored.rows).toBe(model.size);
  }
});

it("writes in proportion to a batch's changes, and not to the state", async () => {
  const first = open(EMPTY_STATE, 2 ** 28);
  for (let i = 0; i < 5000; i++) first.put(`e${i},\n`, i, true);
  const large = await first.finish();
  const second = open(large, 2 ** 28);
  second.put("e1,\n", -1, false);
  expect((await second.finish()).runs).toEqual([expect.objectContaining({ entries: 1 }), large.runs[0]]);
});

it("sorts times as text", () => {
  const times = [-Number.MAX_VALUE, -1.5, -1, 0, 1, 1e15, 8.64e18];
  expect(times.map(sortable).sort()).toEqual(times.map(sortable));
  expect([sortable(-0), hashOf("a,\nmember")]).toEqual([sortable(0), hashOf("a,\n")]);
});
