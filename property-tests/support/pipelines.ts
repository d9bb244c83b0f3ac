/** Random pipelines over pairs, each with a model on plain arrays. */
import { inspect } from "node:util";
import fc from "fast-check";
import { getOrElse } from "fp-ts/lib/Option.js";
import { type RDD, type Session, StorageLevel } from "lineal";

export type Pair = [unknown, number];

/** Every key is made from a small number, so the model can compare keys by that number. */
const KEYS: Record<string, (n: number) => unknown> = {
  number: (n) => (n === 1 ? NaN : n / 2),
  string: (n) => `ké\ud800${n}`,
  bigint: (n) => BigInt(n) << 70n,
  date: (n) => new Date(n),
  tuple: (n) => [n % 2, `${n >> 1}`],
  object: (n) => ({ odd: n % 2 === 1, half: { n: n >> 1 } }),
  mixed: (n) => [null, undefined, 1, "1", 1n, [1], { 1: 1 }, true][n],
};

type Model = [number, number][];
export interface Op {
  readonly name: string;
  readonly rdd: (rdd: RDD<Pair>, key: (n: number) => unknown, other: RDD<Pair>) => RDD<Pair>;
  readonly model: (pairs: Model, other: Model) => Model;
}

const groups = (pairs: Model): [number, number[]][] =>
  [...new Set(pairs.map(([k]) => k))].map((k) => [k, valuesOf(pairs, k)]);
const valuesOf = (pairs: Model, key: number): number[] => pairs.filter(([k]) => k === key).map(([, v]) => v);
const sum = (values: number[]): number => values.reduce((a, b) => a + b, 0);
const summed = (pairs: Model): Model => groups(pairs).map(([k, vs]) => [k, sum(vs)]);
const unique = (pairs: Model): Model => [...new Map(pairs.map((pair) => [pair.join(), pair])).values()];
const within = (pairs: Model, [k, v]: [number, number]): boolean => valuesOf(pairs, k).includes(v);
const same = (pairs: Model): Model => pairs;
const orMinusOne = getOrElse(() => -1);

const operators = (n: number): Op[] => [
  {
    name: "rekey",
    rdd: (r, key) => r.map(([, v]) => [key(Math.abs(v) % 8), v]),
    model: (m) => m.map(([, v]) => [Math.abs(v) % 8, v]),
  },
  { name: "mapValues", rdd: (r) => r.mapValues((v) => v + n), model: (m) => m.map(([k, v]) => [k, v + n]) },
  { name: "filter", rdd: (r) => r.filter(([, v]) => v % 3 !== 0), model: (m) => m.filter(([, v]) => v % 3 !== 0) },
  {
    name: "flatMapValues",
    rdd: (r) => r.flatMapValues((v) => (v % 2 ? [v, v + 1] : [])),
    model: (m) =>
      m.flatMap(([k, v]): Model =>
        v % 2
          ? [
              [k, v],
              [k, v + 1],
            ]
          : [],
      ),
  },
  { name: "mapPartitions", rdd: (r) => r.mapPartitions((items) => [...items].reverse()), model: same },
  { name: "mapAsync", rdd: (r) => r.mapAsync(async (pair) => pair), model: same },
  { name: "zipWithIndex", rdd: (r) => r.zipWithIndex().keys(), model: same },
  { name: "zip", rdd: (r) => r.keys().zip(r.values()), model: same },
  { name: "coalesce", rdd: (r) => r.coalesce(n), model: same },
  { name: "repartition", rdd: (r) => r.repartition(n), model: same },
  { name: "partitionBy", rdd: (r) => r.partitionBy(n), model: same },
  { name: "sortByKey", rdd: (r) => r.sortByKey(n % 2 === 0, n), model: same },
  { name: "persist", rdd: (r) => r.persist(r.getStorageLevel() ?? Object.values(StorageLevel)[n - 1]), model: same },
  { name: "cache", rdd: (r) => r.cache(), model: same },
  { name: "union", rdd: (r, _, o) => r.union(o), model: (m, o) => [...m, ...o] },
  { name: "reduceByKey", rdd: (r) => r.reduceByKey((a, b) => a + b), model: summed },
  {
    name: "aggregateByKey",
    rdd: (r) =>
      r
        .aggregateByKey(
          [0],
          (z, v) => ((z[0]! += v), z),
          (a, b) => [a[0]! + b[0]!],
          n,
        )
        .mapValues(([v]) => v!),
    model: summed,
  },
  { name: "groupByKey", rdd: (r) => r.groupByKey(n).mapValues(sum), model: summed },
  { name: "distinct", rdd: (r) => r.distinct(n), model: unique },
  { name: "subtract", rdd: (r, _, o) => r.subtract(o), model: (m, o) => m.filter((pair) => !within(o, pair)) },
  {
    name: "intersection",
    rdd: (r, _, o) => r.intersection(o),
    model: (m, o) => unique(m).filter((pair) => within(o, pair)),
  },
  {
    name: "subtractByKey",
    rdd: (r, _, o) => r.subtractByKey(o),
    model: (m, o) => m.filter(([k]) => valuesOf(o, k).length === 0),
  },
  {
    name: "join",
    rdd: (r, _, o) => r.join(o).mapValues(([a, b]) => a - b),
    model: (m, o) => m.flatMap(([k, a]) => valuesOf(o, k).map((b): [number, number] => [k, a - b])),
  },
  {
    name: "fullOuterJoin",
    rdd: (r, _, o) => r.fullOuterJoin(o, n).mapValues(([a, b]) => orMinusOne(a) - 2 * orMinusOne(b)),
    model: (m, o) =>
      groups([...m, ...o]).flatMap(([k]) => {
        const [as, bs] = [m, o].map((side) => (valuesOf(side, k).length > 0 ? valuesOf(side, k) : [-1]));
        return as!.flatMap((a) => bs!.map((b): [number, number] => [k, a - 2 * b]));
      }),
  },
  {
    name: "cogroup with itself",
    rdd: (r) => r.cogroup(r.mapValues(() => 1)).mapValues(([a, b]) => sum(a) + sum(b)),
    model: (m) => groups(m).map(([k, vs]) => [k, sum(vs) + vs.length]),
  },
];

const count = fc.integer({ min: 1, max: 5 });
const records = (maxLength: number) =>
  fc.array(fc.tuple(fc.nat(7), fc.integer({ min: -9, max: 9 })), { maxLength, size: "max" });
const op = fc
  .tuple(count, fc.nat(operators(1).length - 1))
  .map(([n, i]) => ({ ...operators(n)[i]!, [fc.toStringMethod]: () => `${operators(n)[i]!.name}(${n})` }));

export const pipelines = fc.record({
  keys: fc.constantFrom(...Object.keys(KEYS)),
  input: records(30),
  other: records(8),
  partitions: fc.tuple(count, count),
  ops: fc.array(op, { minLength: 1, maxLength: 6 }),
});
export type Pipeline = typeof pipelines extends fc.Arbitrary<infer P> ? P : never;

/** The RDD after each operator. */
export function build(session: Session, { keys, input, other, partitions, ops }: Pipeline): RDD<Pair>[] {
  const key = KEYS[keys]!;
  const [first, second] = [input, other].map((pairs, i) =>
    session.parallelize(
      pairs.map(([k, v]): Pair => [key(k), v]),
      partitions[i],
    ),
  );
  return ops.reduce((rdds, { rdd }) => [...rdds, rdd(rdds.at(-1)!, key, second!)], [first!]);
}

export const modelOf = ({ keys, input, other, ops }: Pipeline): Pair[] =>
  ops.reduce((pairs, { model }) => model(pairs, other), input).map(([k, v]) => [KEYS[keys]!(k), v]);

/** Pairs as text, in an order of their own, for comparing with the model. */
export const asBag = (pairs: readonly Pair[]): string[] =>
  pairs.map(([key, value]) => `${inspect(key)} ${value}`).sort();

/** Runs are seeded. `LINEAL_SEED` and `LINEAL_RUNS` choose others, or more. */
export const runs = (quick: number) => ({
  seed: Number(process.env["LINEAL_SEED"] ?? 1),
  numRuns: Number(process.env["LINEAL_RUNS"] ?? quick),
});
