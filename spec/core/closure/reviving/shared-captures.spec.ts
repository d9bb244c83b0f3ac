import { expect, it } from "vitest";
import { onEachBackend } from "../../../support/backends";

onEachBackend("an object that two functions of a stage capture", (session) => {
  const UNKNOWN = { name: "unknown" };
  const names = new Map([[1, { name: "one" }]]);
  const ids = session.parallelize([1, 2, 1, 3], 2);

  it("is one object", async () => {
    const found = ids.map((id) => names.get(id) ?? UNKNOWN);
    const defaults = { missing: UNKNOWN };
    expect(await found.filter((x) => x !== UNKNOWN).count()).toBe(2);
    expect(
      await found
        .coalesce(1)
        .filter((x) => x !== defaults.missing)
        .count(),
    ).toBe(2);
    expect(await found.mapPartitions((all) => [...all].filter((x) => x === names.get(1))).count()).toBe(2);
  });

  it("is two if it changed in between, however deep inside", async () => {
    const settings = { limits: [1], fallback: UNKNOWN };
    const first = ids.map(() => [settings]);
    settings.limits[0] = 2;
    const both = first.map(([old]) => [old === settings, old!.limits, settings.limits, old!.fallback === UNKNOWN]);
    expect(await both.first()).toEqual([false, [1], [2], true]);
  });

  it("starts afresh for each partition of a function that changes it", async () => {
    const seen = new Set<number>();
    const unseen = ids.filter((id) => !seen.has(id) && seen.add(id));
    expect(await unseen.coalesce(1).collect()).toEqual([1, 2, 1, 3]);
  });
});
