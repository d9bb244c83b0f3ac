import fc from "fast-check";
import { expect, it } from "vitest";
import { ownSession } from "../spec/support/backends";
import { amidFaults, faultLists } from "./support/faults";
import { build, pipelines, runs } from "./support/pipelines";

it("random faults on real threads change neither the records nor their order", { timeout: 0 }, async () => {
  const [calm, stormy] = [ownSession("inline"), ownSession("local[2]")];
  await fc.assert(
    fc.asyncProperty(pipelines, faultLists, async (pipeline, faults) => {
      const expected = await build(calm, pipeline).at(-1)!.collect();
      const rdds = build(stormy, pipeline);
      const seen = stormy.counter();
      const counted = rdds.at(-1)!.map((pair) => (seen.add(), pair));
      await amidFaults(stormy, rdds, faults, async (strikeAll) => {
        expect(await counted.collect()).toStrictEqual(expected);
        strikeAll();
        expect(await counted.collect()).toStrictEqual(expected);
        expect(seen.value).toBe(expected.length);
      });
    }),
    runs(60),
  );
});
