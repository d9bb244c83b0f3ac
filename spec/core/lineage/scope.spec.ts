import { expect, test } from "vitest";
import { Scope } from "#lib/core/lineage/scope";

const endOf = (scope: Scope) => scope.share("a", async (ended) => ended);

test("what is shared lasts until the last hold is released, and is then opened anew", async () => {
  const scope = new Scope();
  const release = scope.hold();
  const first = await scope.during(() => endOf(scope));
  expect(await endOf(scope)).toBe(first);
  expect(first.aborted).toBe(false);
  release();
  expect(first.aborted).toBe(true);
  expect(await scope.during(async () => (await endOf(scope)).aborted)).toBe(false);
});

test("a failure to open is not kept", () => {
  const scope = new Scope();
  return scope.during(async () => {
    await expect(scope.share("a", () => Promise.reject(new Error("down")))).rejects.toThrow("down");
    expect(await scope.share("a", async () => 1)).toBe(1);
  });
});
