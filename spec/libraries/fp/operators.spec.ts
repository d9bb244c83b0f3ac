import * as E from "fp-ts/lib/Either.js";
import { flow, pipe } from "fp-ts/lib/function.js";
import * as M from "fp-ts/lib/Monoid.js";
import * as N from "fp-ts/lib/number.js";
import * as O from "fp-ts/lib/Option.js";
import * as Ord from "fp-ts/lib/Ord.js";
import * as Semigroup from "fp-ts/lib/Semigroup.js";
import * as S from "fp-ts/lib/string.js";
import * as t from "io-ts";
import { StorageLevel } from "lineal";
import * as L from "lineal/fp";
import { expect, it } from "vitest";
import { onEachBackend, sorted } from "../../support/backends.js";

const add = (a: number, b: number) => a + b;

onEachBackend("lineal/fp", (session, master) => {
  const numbers = session.parallelize([3, 1, 2, 1], 2);
  const pairs = session.parallelize(
    [
      ["a", 1],
      ["b", 2],
      ["a", 3],
    ],
    2,
  );
  const others = session.parallelize(
    [
      ["a", 9],
      ["c", 8],
    ],
    2,
  );

  if (master === "inline") {
    const onNumbers = {
      map: [(n) => n + 1],
      filter: [(n) => n > 1],
      flatMap: [(n) => [n, n]],
      keyBy: [(n) => -n],
      mapAsync: [async (n) => -n, { concurrency: 2 }],
      groupBy: [(n) => n % 2, 3],
      distinct: [3],
      sample: [true, 2, 7],
      sortBy: [(n) => n, false, 3],
      sortWith: [(a, b) => b - a, 3],
      coalesce: [3, true],
      repartition: [3],
      mapPartitions: [(items) => [[...items]]],
      mapPartitionsWithIndex: [(index) => [index]],
      mapBatches: [1, (items) => [items]],
      union: [pairs],
      zip: [numbers],
      cartesian: [pairs],
      zipPartitions: [pairs, (items, others) => [...items, ...others]],
      pipe: [["cat"]],
      setName: ["digits"],
      subtract: [session.parallelize([1]), 3],
      intersection: [numbers, 3],
    };
    const onPairs = {
      mapValues: [(n) => -n],
      flatMapValues: [(n) => [n, n]],
      partitionBy: [3],
      groupByKey: [3],
      repartitionAndSortWithinPartitions: [1, false],
      sampleByKey: [
        true,
        new Map([
          ["a", 2],
          ["b", 1],
        ]),
        7,
      ],
      sortByKey: [false, 3],
      reduceByKey: [add, 3],
      foldByKey: [0, add, 3],
      aggregateByKey: [0, (count) => count + 1, add, 3],
      combineByKey: [(n) => -n, add, add, 3],
      cogroup: [others, 3],
      join: [others, 3],
      leftOuterJoin: [others, 3],
      rightOuterJoin: [others, 3],
      fullOuterJoin: [others, 3],
      subtractByKey: [others, 3],
    };
    it.each([
      ...Object.entries(onNumbers).map(([name, args]) => [name, numbers, args]),
      ...Object.entries(onPairs).map(([name, args]) => [name, pairs, args]),
      ...["keys", "values", "glom", "zipWithIndex", "zipWithUniqueId"].map((name) => [name, pairs, undefined]),
    ])("%s does what the method does", async (name, rdd, args) => {
      const operator = args ? L[name](...args) : L[name];
      expect(await operator(rdd).glom().collect()).toEqual(
        await rdd[name](...(args ?? []))
          .glom()
          .collect(),
      );
    });

    it.each([
      ...["collect", "count", "isEmpty", "first", "countByValue", "sum", "mean", "stats", "variance", "stdev"].map(
        (name) => [name, numbers, undefined],
      ),
      ...Object.entries({
        take: [3],
        takeSample: [true, 5, 7],
        takeOrdered: [2],
        top: [2],
        min: [],
        max: [],
        reduce: [add],
        treeReduce: [add, 3],
        histogram: [2],
        countApproxDistinct: [0.01],
        aggregate: [0, (count) => count + 1, add],
        treeAggregate: [0, (count) => count + 1, add, 3],
      }).map(([name, args]) => [name, numbers, args]),
      ["countByKey", pairs, undefined],
      ["reduceByKeyLocally", pairs, [add]],
      ["lookup", pairs, ["a"]],
    ])("%s gives what the method gives", async (name, rdd, args) => {
      const action = args ? L[name](...args) : L[name];
      expect(await action(rdd)()).toEqual(E.right(await rdd[name](...(args ?? []))));
    });

    it("marks RDDs for storage, and splits them", async () => {
      const rdd = pipe(session.range(20), L.persist(StorageLevel.DISK_ONLY), L.checkpoint);
      const parts = await Promise.all(pipe(rdd, L.randomSplit([1, 1], 7)).map((part) => part.count()));
      expect([parts[0]! + parts[1]!, rdd.getStorageLevel(), rdd.isCheckpointed()]).toEqual([20, "DISK_ONLY", true]);
      expect(pipe(rdd, L.unpersist, L.cache).getStorageLevel()).toBe("MEMORY_ONLY");
    });
  }

  it("reuses a pipeline, and puts the user's line in its lineage", async () => {
    const wordCount = flow(
      L.flatMap((line: string) => line.split(" ")),
      L.map((word) => [word, 1]),
      L.reduceByKey(N.SemigroupSum),
    );
    expect(sorted(await wordCount(session.parallelize(["a b", "a"])).collect())).toEqual([
      ["a", 2],
      ["b", 1],
    ]);
    expect(await wordCount(session.parallelize(["c"])).collect()).toEqual([["c", 1]]);
    expect(wordCount(session.parallelize(["c"])).toDebugString()).toMatch(/reduceByKey #\d+ at \S*operators\.spec\.ts/);
  });

  it("ships composed semigroups, monoids and orders", async () => {
    const Range = Semigroup.struct({ low: Semigroup.min(N.Ord), high: Semigroup.max(N.Ord) });
    const ranges = pipe(
      pairs,
      L.mapValues((n) => ({ low: n, high: n })),
      L.reduceByKey(Range),
      L.lookup("a"),
    );
    expect(await ranges()).toEqual(E.right([{ low: 1, high: 3 }]));
    expect(await pipe(pairs, L.foldByKey(N.MonoidProduct, 3), L.lookup("a"))()).toEqual(E.right([3]));
    const both = M.tuple(N.MonoidSum, S.Monoid);
    expect(
      await pipe(
        numbers,
        L.foldMap(both)((n) => [n, String(n)]),
      )(),
    ).toEqual(E.right([7, "3121"]));
    expect(await pipe(session.range(0), L.fold(N.MonoidProduct))()).toEqual(E.right(1));
    const byParity = pipe(
      N.Ord,
      Ord.contramap((n: number) => n % 2),
    );
    expect(await pipe(numbers, L.sortBy(byParity)).collect()).toEqual([2, 3, 1, 1]);
    expect(await pipe(numbers, L.sortBy(byParity, false)).collect()).toEqual([3, 1, 1, 2]);
    expect(await pipe(numbers, L.top(1, Ord.reverse(N.Ord)))()).toEqual(E.right([1]));
    expect(await pipe(numbers, L.min(byParity))()).toEqual(E.right(2));
  });

  it("calls a semigroup's concat as a method", async () => {
    const joining = {
      glue: "-",
      concat(a: string, b: string) {
        return a + this.glue + b;
      },
    };
    expect(await pipe(numbers, L.map(String), L.reduce(joining))()).toEqual(E.right("3-1-2-1"));
  });

  it("filters with Option and Either", async () => {
    const both = async ({ left, right }) => [await left.collect(), await right.collect()];
    const big = O.fromPredicate((n: number) => n > 1);
    const judged = E.fromPredicate(
      (n: number) => n > 1,
      (n) => `${n} is small`,
    );
    expect(await pipe(numbers, L.filterMap(big)).collect()).toEqual([3, 2]);
    expect(await pipe(numbers, L.map(big), L.compact).collect()).toEqual([3, 2]);
    expect(await both(pipe(numbers, L.partitionMap(judged)))).toEqual([
      ["1 is small", "1 is small"],
      [3, 2],
    ]);
    expect(await both(pipe(numbers, L.map(judged), L.separate))).toEqual([
      ["1 is small", "1 is small"],
      [3, 2],
    ]);
    expect(
      await both(
        pipe(
          numbers,
          L.partition((n) => n > 1),
        ),
      ),
    ).toEqual([
      [1, 1],
      [3, 2],
    ]);
  });

  it("refuses what is not an Option, an Either or an instance", async () => {
    await expect(
      pipe(
        numbers,
        L.filterMap(() => null as never),
      ).count(),
    ).rejects.toThrow("filterMap needs an Option for each record, but got null");
    await expect(L.separate(numbers as never).left.count()).rejects.toThrow("separate needs an Either");
    expect(() => pipe(pairs, L.reduceByKey({} as never))).toThrow("a Semigroup or a function");
    expect(() => pipe(pairs, L.sortBy({} as never))).toThrow("an Ord");
    expect(() => L.foldByKey(N.SemigroupSum as never)).toThrow("a Monoid");
    expect(() => pipe(numbers, L.decode({} as never))).toThrow("an io-ts codec");
  });

  it("decodes each record into the valid ones or the rejects", async () => {
    const Age = new t.Type(
      "Age",
      t.number.is,
      (text, context) => (Number(text) >= 0 ? t.success(Number(text)) : t.failure(text, context, "not an age")),
      String,
    );
    const Person = t.intersection([
      t.type({ age: Age, pets: t.array(t.type({ name: t.string })) }),
      t.partial({ note: t.union([t.string, t.null]) }),
    ]);
    const bad = { age: "old", pets: [{ name: "Rex" }, {}], note: 5 };
    const { valid, rejects } = pipe(
      session.parallelize<unknown>([{ age: "7", pets: [] }, bad, null]),
      L.decode(Person),
    );
    expect(await valid.collect()).toEqual([{ age: 7, pets: [] }]);
    expect(await rejects.collect()).toEqual([
      {
        input: bad,
        problems: [
          "pets[1].name: expected string, but got undefined",
          "note: expected string or null, but got 5",
          "age: not an age",
        ],
      },
      { input: null, problems: [expect.stringMatching(/^expected .*, but got null$/)] },
    ]);
  });
});
