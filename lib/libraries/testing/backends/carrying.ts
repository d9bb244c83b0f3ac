/** The clauses on carrying requests and replies while all goes well. */
import * as fc from "fast-check";
import { TaskError } from "../../../index.js";
import { partitionings, rddOf, skewedPairs } from "../arbitraries/datasets.js";
import { doubles, strings } from "../arbitraries/edges.js";
import { difference } from "../comparison/difference.js";
import { show } from "../comparison/show.js";
import { forAll } from "../property.js";
import { type Clause, expectRecords, type Hearing } from "./clause.js";

export const CARRYING: readonly Clause[] = [
  {
    duty: "announce its executors, and carry requests and replies unchanged, as structuredClone does and JSON does not",
    async verify({ session }: Hearing): Promise<void> {
      const records = [
        -0,
        NaN,
        undefined,
        2n ** 70n,
        new Date(0),
        new Map([[1, new Set("a")]]),
        Uint8Array.of(1),
        "\ud800",
      ];
      const echoed = await session
        .parallelize(records, 2)
        .map((record) => record)
        .collect();
      expectRecords([...echoed, Object.is(echoed[0], -0)], [...records, true]);
    },
  },
  {
    duty: "carry messages of several megabytes",
    async verify({ session }: Hearing): Promise<void> {
      const numbers = Float64Array.from({ length: 500_000 }, (_, i) => Math.sin(i));
      const [echoed] = await session.parallelize([numbers], 1).collect();
      expectRecords([echoed], [numbers]);
    },
  },
  {
    duty: "let every executor read the shuffle files that the others write",
    verify: ({ session, options }) =>
      forAll(partitionings(skewedPairs(strings, fc.oneof(doubles, strings))), options, async (partitions) => {
        const groups = new Map<string, unknown[]>();
        for (const [key, value] of partitions.flat()) groups.set(key, [...(groups.get(key) ?? []), value]);
        const lines = difference(await rddOf(session, partitions).groupByKey(2).collect(), [...groups], {});
        if (lines.length === 0) return undefined;
        const evidence = [`partitions: ${show(partitions)}`, ...lines];
        return {
          code: "WRONG_RESULT",
          meaning: "groupByKey gives a wrong result.",
          counterexample: partitions,
          evidence,
        };
      }),
  },
  {
    duty: "give each reply to the request that it answers, when several jobs run at once",
    async verify({ session }: Hearing): Promise<void> {
      const sums = await Promise.all([0, 1, 2, 3].map((job) => session.parallelize([job, 10 * job], 2).sum()));
      expectRecords(sums, [0, 11, 22, 33]);
    },
  },
  {
    duty: "keep an executor, and so its cache, from one task to the next, and send each task to the one that is named",
    async verify({ session }: Hearing): Promise<void> {
      const computed = session.counter();
      const cached = session
        .range(0, 4, 1, 4)
        .map((n) => (computed.add(1), n))
        .cache();
      await cached.count();
      expectRecords(await cached.coalesce(1).collect(), [0, 1, 2, 3]);
      const tasks = session.status
        .jobs()
        .at(-1)!
        .stages.flatMap((stage) => stage.tasks);
      expectRecords([computed.value, tasks.length, tasks[0]!.cachedInputs.length], [4, 1, 4]);
      cached.unpersist();
    },
  },
  {
    duty: "let executors read the broadcasts that the driver writes",
    async verify({ session }: Hearing): Promise<void> {
      const names = session.broadcast(["zero", "one"]);
      expectRecords(
        await session
          .range(0, 2, 1, 2)
          .map((n) => names.value[n])
          .collect(),
        ["zero", "one"],
      );
    },
  },
  {
    duty: "carry a task's failure back like any reply, and leave retrying to the scheduler",
    async verify({ session }: Hearing): Promise<void> {
      const failing = (times: number): Promise<number[]> =>
        session
          .range(0, 1, 1, 1)
          .mapPartitions((_, { attempt }) => {
            if (attempt < times) throw new RangeError("planned");
            return [attempt];
          })
          .collect();
      expectRecords(await failing(1), [1]);
      const error = await failing(Infinity).catch((thrown: unknown) => thrown);
      expectRecords([error instanceof TaskError ? String(error.cause) : error], ["RangeError: planned"]);
    },
  },
];
