import fc from "fast-check";
import type { RDD, Session } from "lineal";
import { expect, it } from "vitest";
import { ownSession } from "../spec/support/backends";
import { build, pipelines, runs } from "./support/pipelines";

const FAULTS = {
  dropPartition: ({ faults }: Session, rdd: RDD<unknown>, n: number) =>
    faults.dropPartition(rdd, n % rdd.getNumPartitions()),
  dropShuffle: ({ faults }: Session, rdd: RDD<unknown>) => faults.dropShuffle(rdd),
  dropOneOutput: ({ faults }: Session, rdd: RDD<unknown>, n: number) => faults.dropShuffle(rdd, n % 3),
  corruptShuffle: ({ faults }: Session, rdd: RDD<unknown>, n: number) => faults.corruptShuffle(rdd, n % 3),
  corruptSpills: ({ faults }: Session) => faults.corruptSpills(),
  killExecutor: ({ faults }: Session) => faults.killExecutor(),
};

const fault = fc.record({
  // A new thread takes a while to start, so kills are the rarer kind.
  kind: fc.oneof(
    {
      weight: 15,
      arbitrary: fc.constantFrom("dropPartition", "dropShuffle", "dropOneOutput", "corruptShuffle", "corruptSpills"),
    },
    { weight: 1, arbitrary: fc.constant("killExecutor") },
  ),
  afterEvents: fc.nat(40),
  target: fc.nat(6),
  n: fc.nat(4),
});

it("random faults on real threads change neither the records nor their order", { timeout: 0 }, async () => {
  const [calm, stormy] = [ownSession("inline"), ownSession("local[2]")];
  await fc.assert(
    fc.asyncProperty(pipelines, fc.array(fault, { minLength: 1, maxLength: 6 }), async (pipeline, faults) => {
      const expected = await build(calm, pipeline).at(-1)!.collect();
      const rdds = build(stormy, pipeline);
      const strikes: Promise<unknown>[] = [];
      const strike = ({ kind, target, n }: (typeof faults)[number]) =>
        strikes.push(FAULTS[kind](stormy, rdds[target % rdds.length]!, n));

      // Each fault strikes once in the middle of a job, if the job lasts that long, and again between two jobs.
      let events = 0;
      const tick = () => (faults.filter(({ afterEvents }) => afterEvents === events).forEach(strike), events++);
      const offs = [stormy.on("taskStart", tick), stormy.on("taskEnd", tick)];
      const seen = stormy.counter();
      const counted = rdds.at(-1)!.map((pair) => (seen.add(), pair));
      try {
        expect(await counted.collect()).toStrictEqual(expected);
        faults.forEach(strike);
        expect(await counted.collect()).toStrictEqual(expected);
        expect(seen.value).toBe(expected.length);
      } finally {
        offs.forEach((off) => off());
        await Promise.all(strikes);
        rdds.forEach((rdd) => rdd.unpersist());
      }
    }),
    runs(60),
  );
});
