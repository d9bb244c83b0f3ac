import * as fc from "fast-check";
import * as t from "io-ts";
import { checkPipeline, PropertyError } from "lineal/testing";
import { describe, expect, it } from "vitest";

const failure = (check: Promise<void>): Promise<PropertyError> =>
  check.then(
    () => expect.unreachable("The check passed."),
    (error) => error,
  );
const quick = { input: fc.nat(9), seed: 1, numRuns: 30 };

describe("checkPipeline", () => {
  it("reports the smallest input, what came of it, and a seed that finds it again", async () => {
    const check = {
      input: fc.nat(9),
      pipeline: (rdd) => rdd.filter((n) => n > 5),
      model: (all) => all.filter((n) => n >= 5),
    };
    const first = await failure(checkPipeline(check));
    expect(first).toMatchObject({ code: "DIFFERS_FROM_MODEL", counterexample: [[5]] });
    expect(first.message).toContain("partition 0: [ 5 ]\n  result (- model, + pipeline):\n  - 5");
    expect(first.message).toContain(`{ seed: ${first.seed} }`);
    expect((await failure(checkPipeline({ ...check, seed: first.seed }))).message).toBe(first.message);
  });

  it("ignores the order of the result unless asked", async () => {
    const check = { ...quick, pipeline: (rdd) => rdd.sortBy((n) => n), model: (all) => all };
    await checkPipeline(check);
    expect((await failure(checkPipeline({ ...check, ordered: true }))).message).toContain("in another order");
  });

  it("lets a pipeline rely on a stable sort, and on the order of a shuffle if it says so", async () => {
    await checkPipeline({ ...quick, ordered: true, pipeline: (rdd) => rdd.sortBy((n) => n % 2).zipWithIndex() });
    const pipeline = (rdd) => rdd.groupBy((n) => n % 2);
    expect((await failure(checkPipeline({ ...quick, pipeline }))).code).toBe("DEPENDS_ON_ORDER");
    await checkPipeline({ ...quick, pipeline, reorder: false });
  });

  it("forgives rounding only within a tolerance, and suggests one", async () => {
    const check = {
      ...quick,
      maxRecords: 6,
      pipeline: (rdd) => rdd.map((n) => [0, n / 10]).reduceByKey((a, b) => a + b),
    };
    expect((await failure(checkPipeline(check))).message).toContain("{ tolerance: 1e-9 }");
    await checkPipeline({ ...check, tolerance: 1e-9 });
  });

  it("injects faults", async () => {
    const pipeline = (rdd) => rdd.mapPartitions((items, { attempt }) => (attempt === 0 ? items : []));
    const error = await failure(checkPipeline({ ...quick, pipeline }));
    expect(error.code).toBe("DEPENDS_ON_FAULTS");
    expect(error.message).toMatch(/fault: .*task 0/);
  });

  it("persists the input", async () => {
    const levels = new Set();
    await checkPipeline({
      ...quick,
      pipeline: (rdd, session) => {
        if (levels.size === 0) session.on("partitionCached", ({ where }) => levels.add(where));
        return rdd;
      },
    });
    expect(levels).toEqual(new Set(["memory", "disk"]));
  });

  it("sees a mutation that happens after the whole partition was read", async () => {
    const pipeline = (rdd) => rdd.glom().flatMap((lists) => lists.map((list) => list.sort()));
    const error = await failure(checkPipeline({ ...quick, input: fc.array(fc.nat(9)), pipeline }));
    expect(error).toMatchObject({ code: "MUTATES_INPUT", counterexample: [[[1, 0]]] });
  });

  it("shrinks an input on which the pipeline or the model throws", async () => {
    const fussy = (n) => BigInt(n < 3 ? n : 0.5);
    const thrown = await failure(checkPipeline({ ...quick, pipeline: (rdd) => rdd.map(fussy) }));
    expect(thrown).toMatchObject({ code: "PIPELINE_THREW", counterexample: [[3]], cause: { code: "TASK_FAILED" } });
    const model = await failure(
      checkPipeline({ ...quick, pipeline: (rdd) => rdd, model: (all) => all.filter((n) => fussy(n) >= 0) }),
    );
    expect(model).toMatchObject({ code: "MODEL_THREW", counterexample: [[3]] });
  });

  it("gives the pipeline a session for its broadcasts, joins and actions, and stops it", async () => {
    let used;
    await checkPipeline({
      ...quick,
      config: { "task.maxFailures": 3 },
      async pipeline(rdd, session) {
        used = session;
        const total = session.broadcast(await rdd.cache().sum());
        return rdd
          .keyBy((n) => n)
          .join(session.parallelize([[1, "one"]]))
          .map(() => total.value);
      },
      model: (all) => all.filter((n) => n === 1).map(() => all.reduce((a, b) => a + b)),
    });
    expect([used.isStopped, used.conf.get("task.maxFailures")]).toEqual([true, 3]);
  });

  it("fails a pipeline that changes its own cached records, with no flood of warnings", async () => {
    let [used, warnings] = [undefined, 0];
    const pipeline = (rdd, session) => {
      if (used !== session) (used = session).on("warning", () => warnings++);
      return rdd
        .map((n) => ({ n }))
        .cache()
        .map((record) => ++record.n);
    };
    const error = await failure(checkPipeline({ ...quick, pipeline }));
    expect([error.code, error.counterexample, warnings]).toEqual(["MUTATES_CACHE", [[0]], 0]);
    expect(error.message).toMatch(/cached: map at \S*pipelines\.slow\.ts/);
  });

  it("runs some cases on a real executor", async () => {
    const place = (n) => (n < 4 ? 0 : process.getBuiltinModule("worker_threads").threadId);
    const check = { ...quick, pipeline: (rdd) => rdd.map(place) };
    expect(await failure(checkPipeline(check))).toMatchObject({ code: "DIFFERS_ON_EXECUTORS", counterexample: [[4]] });
    await checkPipeline({ ...check, numRuns: 3, executorRuns: 0 });
  });

  it("runs the program's setup on that executor too", async () => {
    const setup = () => Reflect.set(process, Symbol.for("spec.unit"), "km");
    const pipeline = (rdd) => rdd.map(() => Reflect.get(process, Symbol.for("spec.unit")));
    await checkPipeline({ ...quick, numRuns: 4, setup, pipeline, model: (all) => all.map(() => "km") });
  });

  it("tries pinned examples under every condition", async () => {
    const rare = { ...quick, numRuns: 1, executorRuns: 0 };
    const pipeline = (rdd) => rdd.mapPartitions((items, { attempt }) => [...items].filter((n) => n < 99 || !attempt));
    await checkPipeline({ ...rare, pipeline });
    const error = await failure(checkPipeline({ ...rare, pipeline, examples: [[[1], [99]]] }));
    expect([error.code, error.counterexample.flat()]).toEqual(["DEPENDS_ON_FAULTS", expect.arrayContaining([99])]);
    expect(error.message).toContain("one of the given examples");
  });

  it("gives a join both its inputs, and shrinks both", async () => {
    const pair = fc.tuple(fc.nat(2), fc.nat(9));
    const check = {
      seed: 1,
      numRuns: 15,
      maxRecords: 5,
      inputs: { orders: pair, users: pair },
      pipeline: ({ orders, users }) => orders.join(users).keys(),
      model: ({ orders, users }) => orders.flatMap(([id]) => users.filter(([user]) => user === id).map(() => id)),
    };
    await checkPipeline(check);
    const model = ({ orders, users }) => orders.filter(([id]) => users.some(([user]) => user === id)).map(([id]) => id);
    const { counterexample, message } = await failure(checkPipeline({ ...check, model }));
    expect([counterexample.orders.flat().length, counterexample.users.flat().length]).toEqual([1, 2]);
    expect(message).toContain("users, partition 0:");
    const pinned = await failure(checkPipeline({ ...check, model, maxRecords: 0, examples: [counterexample] }));
    expect(pinned.counterexample).toEqual(counterexample);
  });

  it("compares records by the state that their class hides", async () => {
    const amounts = new WeakMap();
    // eslint-disable-next-line @typescript-eslint/no-extraneous-class -- its only state is hidden.
    class Purse {
      constructor(amount) {
        amounts.set(this, amount);
      }
    }
    const pipeline = (rdd) => rdd.map((n) => new Purse(n));
    const error = await failure(checkPipeline({ ...quick, pipeline, model: (all) => all.map(() => new Purse(0)) }));
    expect(error).toMatchObject({ code: "DIFFERS_FROM_MODEL", counterexample: [[1]] });
  });

  it("passes the identity on every kind of edge value", () =>
    checkPipeline({ ...quick, input: t.unknown, pipeline: (rdd) => rdd.repartition(2), model: (all) => all }));

  it.each([
    [{ input: [1] }, "an io-ts codec or a fast-check arbitrary"],
    [{ pipeline: undefined }, "a function as its pipeline"],
    [{ pipeline: (rdd) => rdd.count() }, "a pipeline that returns an RDD"],
    [{ model: 1 }, "a function as its model"],
    [{ tolerance: -1 }, "a tolerance of 0 or more"],
    [{ modle: () => [] }, 'no option "modle". Did you mean "model"?'],
    [{ model: null }, "a function as its model"],
    [{ examples: [[1, 2]] }, "an array of partitions"],
    [{ inputs: { a: fc.nat() } }, "either input or inputs"],
    [{ executorRuns: -1 }, "executorRuns"],
    [{ numRuns: 0 }, "numRuns"],
  ])("refuses %o", (wrong, words) =>
    expect(checkPipeline({ ...quick, pipeline: (rdd) => rdd, ...wrong } as never)).rejects.toThrow(words),
  );
});
