import { readdirSync, truncateSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { BlockCache, type BlockChange } from "#lib/core/storage/block-cache";
import { MemoryBudget, Workspace } from "#lib/core/storage/memory";
import { SpillBuffer } from "#lib/core/storage/spill-buffer";
import { StorageLevel } from "#lib/core/storage/storage-level";
import { flat, scratch, thrownBy, times } from "./scratch.js";

const { folder } = scratch();

/** About 40 KB, in memory or encoded. */
const block = (seed = 0) => times(5, (batch) => times(1000, (i) => Math.sqrt(2 + seed + batch * 1000 + i)));

function setUp(limit: number) {
  const dir = folder();
  const budget = new MemoryBudget(limit);
  const changes: BlockChange[] = [];
  const cache = new BlockCache(budget, dir, (change) => changes.push(change));
  const workspace = new Workspace(budget, dir);
  const put = async (name: string, level: StorageLevel, batches: Iterable<unknown[]> | AsyncIterable<unknown[]>) => {
    const records: unknown[] = [];
    for await (const batch of await cache.put(name, level, batches, workspace)) records.push(...batch);
    return records;
  };
  const log = () =>
    changes.map((change) => `${change.block} ${change.kind === "stored" ? change.where : change.reason}`);
  return { dir, budget, cache, workspace, put, log };
}

describe.each(Object.values(StorageLevel))("%s", (level) => {
  it("stores a block, and frees all of it", async () => {
    const { cache, put, budget, dir } = setUp(1 << 20);
    expect(await put("1.0", level, block())).toEqual(block().flat());
    expect(flat(cache.get("1.0")!)).toEqual(block().flat());
    cache.remove("1.0");
    expect([cache.get("1.0"), budget.used, readdirSync(dir)]).toEqual([undefined, 0, []]);
  });

  it("gives every record of a block that is too large for memory", async () => {
    const { put, budget, log } = setUp(20_000);
    expect(await put("1.0", level, block())).toEqual(block().flat());
    expect([budget.used, log()]).toEqual([0, level.includes("DISK") ? ["1.0 disk"] : []]);
  });

  it("keeps nothing of a partition that failed", async () => {
    const { put, budget, dir, log } = setUp(1 << 20);
    async function* failing() {
      yield* block();
      throw new Error("halfway");
    }
    await expect(put("1.0", level, failing())).rejects.toThrow("halfway");
    expect([budget.used, readdirSync(dir), log()]).toEqual([0, [], []]);
  });

  it("lets a reader finish a block that is removed", async () => {
    const { cache, put, dir } = setUp(1 << 20);
    await put("1.0", level, block());
    const reading = cache.get("1.0")!;
    cache.remove("1.0");
    expect(flat(reading)).toEqual(block().flat());
    expect(readdirSync(dir)).toEqual([]);
  });
});

describe("eviction", () => {
  it("takes the least recently used, to disk where the level allows", async () => {
    const { cache, put, log } = setUp(100_000);
    await put("1.0", "MEMORY_AND_DISK", block(1));
    await put("2.0", "MEMORY_ONLY", block());
    cache.get("1.0");
    await put("3.0", "MEMORY_ONLY", block());
    await put("4.0", "MEMORY_ONLY", block());
    expect(log().slice(2)).toEqual(["2.0 evicted", "3.0 memory", "1.0 disk", "4.0 memory"]);
    expect(flat(cache.get("1.0")!)).toEqual(block(1).flat());
  });

  it("spares the partitions of the RDD being stored", async () => {
    const { put, log } = setUp(100_000);
    for (const name of ["1.0", "1.1", "1.2"]) await put(name, "MEMORY_ONLY", block());
    expect(log()).toEqual(["1.0 memory", "1.1 memory"]);
  });

  it("yields to operators, down to half the budget", async () => {
    const { put, workspace, log } = setUp(130_000);
    for (const name of ["1.0", "1.1", "1.2"]) await put(name, "MEMORY_ONLY", block());
    expect([workspace.reserve(100_000), workspace.reserve(30_000)]).toEqual([false, true]);
    expect(log().slice(3)).toEqual(["1.0 evicted"]);
  });

  it("does not write a changed block to disk", async () => {
    const { put, log } = setUp(60_000);
    const batches = block();
    await put("1.0", "MEMORY_AND_DISK", batches);
    batches[0]![0] = -1;
    await put("2.0", "MEMORY_ONLY", block());
    expect(log()).toContain("1.0 mutated");
  });
});

describe("damage", () => {
  const LONG = "a".repeat(1000);
  const rows = (count: number, table = times(100_000, (i) => i)) =>
    times(count, (id) => ({
      id,
      tags: ["a"],
      seen: new Map([[1, 1]]),
      at: new Float64Array(3),
      text: id < 10 ? LONG : "",
      table,
    }));
  type Row = ReturnType<typeof rows>[number];

  it.each<[string, number, (rows: Row[]) => unknown]>([
    ["one field of a small block", 300, (all) => all[137]!.id++],
    ["a nested array", 300, (all) => all[201]!.tags.push("b")],
    ["a Map", 300, (all) => all[77]!.seen.set(1, 2)],
    ["a typed array", 300, (all) => all[5]!.at[1]!++],
    ["every record of a large block", 20_000, (all) => all.forEach((row) => row.at[2]!++)],
    ["a tenth of a large block", 20_000, (all) => all.forEach((row) => row.id % 10 === 3 && (row.tags[0] = "b"))],
    ["one record of a large block", 100_000, (all) => all[54_321]!.id++],
    ["one letter of a long text", 300, (all) => (all[9]!.text = `${LONG.slice(0, 501)}b${LONG.slice(502)}`)],
    ["a table that all records share", 20_000, (all) => (all[0]!.table[777] = -1)],
  ])("a change to %s drops the block", async (_, count, change) => {
    const { cache, put, log } = setUp(2 ** 50);
    await put("1.0", "MEMORY_ONLY", [rows(count)]);
    cache.verify();
    change(flat(cache.get("1.0")!) as Row[]);
    cache.verify();
    expect(log()).toEqual(["1.0 memory", "1.0 mutated"]);
  });

  it("a change at the end of a long chain drops the block, and a cycle alone does not", async () => {
    const { cache, put, log } = setUp(2 ** 50);
    const last: { next?: object; mark?: 1 } = {};
    last.next = times(20_000, () => 0).reduce<object>((next) => ({ next }), last);
    await put("1.0", "MEMORY_ONLY", [[last.next]]);
    cache.verify();
    expect([cache.get("1.0") !== undefined, log()]).toEqual([true, ["1.0 memory"]]);
    last.mark = 1;
    cache.verify();
    expect(log()).toEqual(["1.0 memory", "1.0 mutated"]);
  });

  it("a damaged disk block is dropped", async () => {
    const { cache, put, dir, log } = setUp(1 << 20);
    await put("1.0", "DISK_ONLY", block());
    truncateSync(join(dir, readdirSync(dir)[0]!), 100);
    expect(thrownBy(() => flat(cache.get("1.0")!))).toMatchObject({ code: "CORRUPT_BLOCK" });
    expect([log(), readdirSync(dir)]).toEqual([["1.0 disk", "1.0 corrupt"], []]);
  });
});

it("a spill buffer reads the same again and again, and its workspace cleans up", () => {
  const { workspace, budget, dir } = setUp(40_000);
  const buffer = new SpillBuffer<number>(workspace);
  for (const batch of block()) buffer.append(batch);
  const batches = buffer.batches();
  expect([flat(batches), flat(batches)]).toEqual([block().flat(), block().flat()]);
  expect(workspace.spilledBytes).toBeGreaterThan(0);
  workspace.close();
  expect([budget.used, readdirSync(dir)]).toEqual([0, []]);
});
