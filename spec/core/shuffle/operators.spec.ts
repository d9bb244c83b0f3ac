import { describe, expect, it } from "vitest";
import { combining } from "#lib/core/shuffle/combining";
import { grouping } from "#lib/core/shuffle/grouping";
import { joining } from "#lib/core/shuffle/joining";
import { sorting } from "#lib/core/shuffle/sorting";
import { flat, scratch, thrownBy, times } from "../storage/scratch.js";

const { workspace } = scratch();
const naming = (code: string) => ({ code, message: expect.stringContaining("executor.memory") });

describe("what cannot fit is an error that names the setting", () => {
  const hot = times(50_000, (i): [string, string] => ["hot", `value ${i}`]);

  it("a record", () => {
    const operator = sorting(undefined, false, workspace(100_000));
    expect(thrownBy(() => operator.add(0, [[1, "x".repeat(200_000)]]))).toMatchObject(naming("RECORD_TOO_LARGE"));
  });

  it("a group", () => {
    const operator = grouping(1, workspace(500_000));
    operator.add(0, hot);
    expect(thrownBy(() => flat(operator.finish()))).toMatchObject(naming("GROUP_TOO_LARGE"));
  });

  it("one growing result among many small ones", () => {
    const collect = { create: (v: string) => [v], add: (list: string[], v: string) => (list.push(v), list) };
    const operator = combining<string, string, string[]>(collect, workspace(500_000));
    operator.add(
      0,
      times(500, (i) => [`cold ${i}`, ""]),
    );
    operator.add(0, hot);
    expect(thrownBy(() => flat(operator.finish()))).toMatchObject(naming("GROUP_TOO_LARGE"));
  });
});

describe("a join streams a key that is larger than memory", () => {
  const run = (type: "inner" | "right", lefts: number, limit: number) => {
    const operator = joining<string>(type, workspace(limit));
    operator.add(
      1,
      times(20_000, (i) => ["hot", i]),
    );
    operator.add(
      0,
      times(lefts, (i) => ["hot", i]),
    );
    const batches = [...operator.finish()];
    expect(Math.max(...batches.map((batch) => batch.length))).toBeLessThan(10_000);
    return flat(batches)
      .map(([, sides]) => JSON.stringify(sides))
      .join();
  };

  it.each([50_000, 2 ** 30])("with a budget of %i", (limit) => {
    expect(run("inner", 3, limit)).toBe(times(60_000, (i) => `[${Math.floor(i / 20_000)},${i % 20_000}]`).join());
    expect(run("right", 0, limit)).toBe(times(20_000, (i) => `[{"_tag":"None"},${i}]`).join());
  });
});

it("a sort merges hundreds of runs in several passes, and stays stable", () => {
  const pairs = times(20_000, (i): [number, number] => [(i * 7919) % 101, i]);
  const operator = sorting<number, number>(undefined, true, workspace(8000));
  operator.add(0, pairs);
  expect(flat(operator.finish()).join()).toBe(pairs.toSorted((a, b) => b[0] - a[0]).join());
});
