import type { Option } from "fp-ts/lib/Option.js";
import { type RDD, Session } from "lineal";
import { expectTypeOf } from "vitest";

const session = Session.builder().getOrCreate();
const words = session.textFile("books").flatMap((line) => line.split(" "));
const counts = words.map((word) => [word, 1]).reduceByKey((a, b) => a + b);
const flags = session.parallelize([["a", true]]);

expectTypeOf(words).toEqualTypeOf<RDD<string>>();
expectTypeOf(counts).toEqualTypeOf<RDD<[string, number]>>();
expectTypeOf(flags).toEqualTypeOf<RDD<[string, boolean]>>();
expectTypeOf(words.flatMap((word) => [[word, 1]])).toEqualTypeOf<RDD<[string, number]>>();
expectTypeOf(words.map(() => 1)).toEqualTypeOf<RDD<number>>();
expectTypeOf(words.map((word): unknown => word)).toEqualTypeOf<RDD<unknown>>();
expectTypeOf(words.mapAsync(async (word) => [word, 1])).toEqualTypeOf<RDD<[string, number]>>();
expectTypeOf(words.mapPartitions(async (items) => [[...items].length])).toEqualTypeOf<RDD<number>>();
expectTypeOf(session.parallelize([1, "a", null]).filter((x) => typeof x === "string")).toEqualTypeOf<RDD<string>>();
expectTypeOf(counts.join(flags)).toEqualTypeOf<RDD<[string, [number, boolean]]>>();
expectTypeOf(counts.leftOuterJoin(flags)).toEqualTypeOf<RDD<[string, [number, Option<boolean>]]>>();
expectTypeOf(counts.cogroup(flags)).toEqualTypeOf<RDD<[string, [number[], boolean[]]]>>();
expectTypeOf(counts.groupByKey()).toEqualTypeOf<RDD<[string, number[]]>>();
expectTypeOf(counts.foldByKey(0, (a, b) => a + b)).toEqualTypeOf<RDD<[string, number]>>();
expectTypeOf(counts.mapValues((n) => [n, 1]).reduceByKey((a, b) => [a[0] + b[0], a[1] + b[1]])).toEqualTypeOf<
  RDD<[string, [number, number]]>
>();
expectTypeOf(
  counts.aggregateByKey(
    0,
    (total, n) => total + n,
    (a, b) => a + b,
  ),
).toEqualTypeOf<RDD<[string, number]>>();
expectTypeOf(
  counts.combineByKey(
    (n) => [n, 1],
    ([sum, k], n) => [sum + n, k + 1],
    (a, b) => [a[0] + b[0], a[1] + b[1]],
  ),
).toEqualTypeOf<RDD<[string, [number, number]]>>();
expectTypeOf(words.groupBy((word) => [word.length, word])).toEqualTypeOf<RDD<[[number, string], string[]]>>();
expectTypeOf(words.randomSplit([0.8, 0.2])).toEqualTypeOf<[RDD<string>, RDD<string>]>();
expectTypeOf(counts.countByKey()).toEqualTypeOf<Promise<[string, number][]>>();
expectTypeOf(counts.values().sum()).toEqualTypeOf<Promise<number>>();
expectTypeOf(session.conf.get("spark.task.maxFailures")).toEqualTypeOf<number>();

const pair: [number, number] = [0, 0];
expectTypeOf(
  counts.aggregateByKey(
    pair,
    ([sum, k], n) => [sum + n, k + 1],
    (a, b) => [a[0] + b[0], a[1] + b[1]],
  ),
).toEqualTypeOf<RDD<[string, [number, number]]>>();
expectTypeOf(
  words.aggregate(
    pair,
    ([sum, k], word) => [sum + word.length, k + 1],
    (a, b) => [a[0] + b[0], a[1] + b[1]],
  ),
).toEqualTypeOf<Promise<[number, number]>>();

export const generic = <T>(rdd: RDD<T>): RDD<[T, number]> => rdd.map((x) => x).map((x) => [x, 1]);

// @ts-expect-error Strings are not pairs.
words.reduceByKey((a) => a);
// @ts-expect-error Triples are not pairs.
words.map((word) => [word, 1, 2]).groupByKey();
// @ts-expect-error The keys differ in type.
counts.join(session.range(3).keyBy((x) => x));
// @ts-expect-error Strings cannot be summed.
void words.sum();
// @ts-expect-error Nor pairs measured.
void counts.stats();
// @ts-expect-error The reducer changes the type.
counts.reduceByKey((a, b) => `${a}${b}`);
// @ts-expect-error The key is a string.
void counts.lookup(1);
// @ts-expect-error There is no such setting.
session.conf.set("executor.memroy", "1g");
expectTypeOf(
  counts.values().aggregate(
    [0, 0],
    ([sum, k], n) => [sum + n, k + 1],
    (a, b) => [a[0] + b[0], a[1] + b[1]],
  ),
).toEqualTypeOf<Promise<[number, number]>>();
expectTypeOf(
  words.aggregate(
    [] as string[],
    (list, word) => [...list, word],
    (a, b) => [...a, ...b],
  ),
).toEqualTypeOf<Promise<string[]>>();
expectTypeOf(
  words.aggregate(
    "",
    (text, word) => text + word,
    (a, b) => a + b,
  ),
).toEqualTypeOf<Promise<string>>();
expectTypeOf(
  words.aggregate(
    false,
    (any, word) => any || word === "",
    (a, b) => a || b,
  ),
).toEqualTypeOf<Promise<boolean>>();
expectTypeOf(
  words.aggregate(
    null as string | null,
    (_, word) => word,
    (a, b) => b ?? a,
  ),
).toEqualTypeOf<Promise<string | null>>();
expectTypeOf(session.parallelize([1, 2, 3])).toEqualTypeOf<RDD<number>>();
expectTypeOf(
  counts.combineByKey(
    () => 1,
    (k) => k + 1,
    (a, b) => a + b,
  ),
).toEqualTypeOf<RDD<[string, number]>>();
expectTypeOf(counts.mapValues(() => 1.5).reduceByKey((a, b) => a + b)).toEqualTypeOf<RDD<[string, number]>>();
